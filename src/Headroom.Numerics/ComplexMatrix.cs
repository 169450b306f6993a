using System.Numerics;

namespace Headroom.Numerics;

/// <summary>A small square matrix, immutable. Its arithmetic gives the same bits everywhere.</summary>
internal sealed class ComplexMatrix : IEquatable<ComplexMatrix>
{
    private readonly Complex[] values;

    public ComplexMatrix(int size, Func<int, int, Complex> at)
    {
        (Size, values) = (size, new Complex[size * size]);
        for (int index = 0; index < values.Length; index++)
            values[index] = at(index / size, index % size);
    }

    public int Size { get; }

    public bool IsFinite => Array.TrueForAll(values, Complex.IsFinite);

    public bool IsZero => Array.TrueForAll(values, value => value == 0);

    public Complex this[int row, int column] => values[(row * Size) + column];

    public static ComplexMatrix operator *(Complex factor, ComplexMatrix matrix) =>
        new(matrix.Size, (row, column) => factor * matrix[row, column]);

    public static ComplexMatrix operator +(ComplexMatrix a, ComplexMatrix b) =>
        new(a.Size, (row, column) => a[row, column] + b[row, column]);

    /// <summary>Of transposed conductors, from its positive- and zero-sequence values.</summary>
    public static ComplexMatrix FromSequences(int size, Complex positive, Complex zero) =>
        new(size, (row, column) => ((zero - positive) / 3) + (row == column ? positive : 0));

    /// <summary>It is not finite where the matrix is singular.</summary>
    public ComplexMatrix Inverse()
    {
        Complex[][] rows =
        [
            .. Enumerable.Range(0, Size).Select(row => Enumerable.Range(0, 2 * Size)
                .Select(column => column < Size ? this[row, column] : column - Size == row ? 1 : 0).ToArray()),
        ];
        for (int column = 0; column < Size; column++)
        {
            int largest = Enumerable.Range(column, Size - column).MaxBy(row => rows[row][column].Norm());
            (rows[column], rows[largest]) = (rows[largest], rows[column]);
            (Complex[] pivot, Complex inverse) = (rows[column], rows[column][column].Inverse());
            for (int at = column; at < pivot.Length; at++)
                pivot[at] *= inverse;
            foreach (Complex[] row in rows.Where(row => row != pivot))
            {
                Complex factor = row[column];
                for (int at = column; at < pivot.Length && factor != 0; at++)
                    row[at] -= factor * pivot[at];
            }
        }

        return new(Size, (row, column) => rows[row][Size + column]);
    }

    /// <summary>Kron's reduction to its first rows and columns.</summary>
    public ComplexMatrix ReducedTo(int kept)
    {
        ComplexMatrix reduced = this;
        for (int last = Size - 1; last >= kept; last--)
        {
            (ComplexMatrix before, int gone) = (reduced, last);
            Complex inverse = before[gone, gone] == 0 ? 0 : before[gone, gone].Inverse();
            reduced = new(gone, (row, column) => before[row, column] - (before[row, gone] * before[gone, column] * inverse));
        }

        return reduced;
    }

    /// <summary>The quadratic form of a vector: its conjugate, times the matrix, times itself.</summary>
    public Complex Form(ReadOnlySpan<Complex> vector)
    {
        Complex sum = 0;
        for (int index = 0; index < values.Length; index++)
            sum += Complex.Conjugate(vector[index / Size]) * values[index] * vector[index % Size];
        return sum;
    }

    public bool Equals(ComplexMatrix? other) => other is not null && values.AsSpan().SequenceEqual(other.values);

    public override bool Equals(object? obj) => Equals(obj as ComplexMatrix);

    public override int GetHashCode() => values.Aggregate(Size, HashCode.Combine);
}
