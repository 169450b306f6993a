namespace Headroom.Numerics;

/// <summary>Gaussian elimination with partial pivoting, for a few unknowns. It gives the same bits everywhere.</summary>
internal static class LinearSystem
{
    /// <param name="matrix">Square, row by row. It is spoilt.</param>
    /// <param name="values">The right-hand side, and afterwards the solution.</param>
    public static void Solve(Span<double> matrix, Span<double> values)
    {
        int count = values.Length;
        for (int column = 0; column < count; column++)
        {
            int pivot = column;
            for (int row = column + 1; row < count; row++)
                pivot = Math.Abs(matrix[(row * count) + column]) > Math.Abs(matrix[(pivot * count) + column]) ? row : pivot;
            for (int at = column; at < count; at++)
                (matrix[(column * count) + at], matrix[(pivot * count) + at]) =
                    (matrix[(pivot * count) + at], matrix[(column * count) + at]);
            (values[column], values[pivot]) = (values[pivot], values[column]);
            for (int row = column + 1; row < count; row++)
            {
                double factor = matrix[(row * count) + column] / matrix[(column * count) + column];
                for (int at = column; at < count && factor != 0; at++)
                    matrix[(row * count) + at] -= factor * matrix[(column * count) + at];
                values[row] -= factor * values[column];
            }
        }
        for (int row = count - 1; row >= 0; row--)
        {
            for (int at = row + 1; at < count; at++)
                values[row] -= matrix[(row * count) + at] * values[at];
            values[row] /= matrix[(row * count) + row];
        }
    }
}
