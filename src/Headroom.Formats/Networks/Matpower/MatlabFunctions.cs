namespace Headroom.Formats.Networks.Matpower;

/// <summary>MATLAB's operations on matrices. What MATLAB would refuse, or make complex, is refused or becomes NaN.</summary>
internal sealed class MatlabFunctions(MatlabText text)
{
    private static readonly Dictionary<string, double> Constants = new()
    {
        ["pi"] = Math.PI,
        ["Inf"] = double.PositiveInfinity,
        ["inf"] = double.PositiveInfinity,
        ["NaN"] = double.NaN,
        ["nan"] = double.NaN,
        ["true"] = 1,
        ["false"] = 0,
    };

    private static readonly Dictionary<string, Func<double, double>> Elementwise = new()
    {
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = value => LibraryMath.Steady(Math.Sin(value)),
        ["cos"] = value => LibraryMath.Steady(Math.Cos(value)),
        ["tan"] = value => LibraryMath.Steady(Math.Tan(value)),
        ["asin"] = value => LibraryMath.Steady(Math.Asin(value)),
        ["acos"] = value => LibraryMath.Steady(Math.Acos(value)),
        ["atan"] = value => LibraryMath.Steady(Math.Atan(value)),
    };

    public static bool Knows(string name) =>
        Constants.ContainsKey(name) || Elementwise.ContainsKey(name) || name is "zeros" or "ones" or "size" or "length";

    public Matrix Call(string name, List<Matrix> arguments) => (name, arguments) switch
    {
        (_, []) when Constants.TryGetValue(name, out double constant) => Matrix.Scalar(constant),
        (_, [Matrix value]) when Elementwise.TryGetValue(name, out Func<double, double>? function) => Map(value, function),
        ("zeros" or "ones", [{ Cells: [double rows] }, { Cells: [double columns] }]) =>
            Map(text.Allocate(rows, columns), _ => name == "ones" ? 1 : 0),
        ("size", [{ Texts: null } value, { Cells: [(1 or 2) and double along] }]) =>
            Matrix.Scalar(along == 1 ? value.Rows : value.Columns),
        ("length", [{ Texts: null } value]) => Matrix.Scalar(Math.Max(value.Rows, value.Columns)),
        _ => throw text.NotUnderstood($"Headroom does not know '{name}' with these arguments"),
    };

    public Matrix Copy(Matrix value) => Map(value, cell => cell);

    public Matrix Map(Matrix value, Func<double, double> function) =>
        Build(Numeric(value).Rows, value.Columns, (row, column) => function(value[row, column])) with { Lines = value.Lines };

    public Matrix Transpose(Matrix value) => Build(Numeric(value).Columns, value.Rows, (row, column) => value[column, row]);

    public Matrix Select(Matrix value, (int[] Rows, int[] Columns) at) =>
        at.Rows.Any(row => row >= value.Rows) || at.Columns.Any(column => column >= value.Columns)
            ? throw text.NotUnderstood($"an index is outside the {value.Rows} by {value.Columns} matrix")
            : Build(at.Rows.Length, at.Columns.Length, (row, column) => value[at.Rows[row], at.Columns[column]]);

    /// <summary>Writes into <paramref name="target"/>, or into a larger copy where the subscripts reach past it.</summary>
    public Matrix Assign(Matrix target, (int[] Rows, int[] Columns) at, Matrix value)
    {
        Matrix cells = Copy(value);
        bool isVector = Math.Min(at.Rows.Length, at.Columns.Length) == 1 && Math.Min(cells.Rows, cells.Columns) == 1;
        if (!cells.IsScalar
            && (cells.Cells.Length != (long)at.Rows.Length * at.Columns.Length || (!isVector && cells.Rows != at.Rows.Length)))
            throw text.NotUnderstood("its two sides differ in size");
        int rows = at.Rows.Append(Numeric(target).Rows - 1).Max() + 1, columns = at.Columns.Append(target.Columns - 1).Max() + 1;
        Matrix result = rows == target.Rows && columns == target.Columns ? target
            : Build(
                rows,
                columns,
                (row, column) =>
                    row < target.Rows && column < target.Columns ? target[row, column] : 0) with
            { Lines = target.Lines };
        Build(at.Rows.Length, at.Columns.Length, (row, column) =>
            result[at.Rows[row], at.Columns[column]] = cells.Cells[cells.IsScalar ? 0 : (row * at.Columns.Length) + column]);
        return result;
    }

    public Matrix Range(Matrix first, Matrix step, Matrix last) =>
        (first.Cells, step.Cells, last.Cells) is ([double from], [double by], [double to])
        ? Build(1, by == 0 ? 0 : Math.Max(0, Math.Floor(((to - from) / by) + 1e-10) + 1), (_, column) => from + (column * by))
        : throw text.NotUnderstood("a range needs single numbers");

    public Matrix Combine(char symbol, bool elementwise, Matrix left, Matrix right)
    {
        bool scales =
            symbol switch { '*' => left.IsScalar || right.IsScalar, '/' => right.IsScalar, _ => left.IsScalar && right.IsScalar };
        if (!elementwise && !scales)
            throw text.NotUnderstood($"'{symbol}' between matrices is not evaluated");
        Matrix shape = Numeric(left).IsScalar ? right : left;
        if (!Numeric(right).IsScalar && (right.Rows, right.Columns) != (shape.Rows, shape.Columns))
            throw text.NotUnderstood($"the matrices on either side of '{symbol}' differ in size");
        return Build(shape.Rows, shape.Columns, (row, column) =>
        {
            double a = left.IsScalar ? left[0, 0] : left[row, column], b = right.IsScalar ? right[0, 0] : right[row, column];
            return symbol switch { '+' => a + b, '-' => a - b, '*' => a * b, '/' => a / b, _ => LibraryMath.Power(a, b) };
        });
    }

    public Matrix Concatenate(List<(int Line, List<Matrix> Elements)> rows)
    {
        foreach ((_, List<Matrix> elements) in rows)
            elements.RemoveAll(element => Numeric(element).Cells.Length == 0);
        rows.RemoveAll(row => row.Elements.Count == 0);
        long Width(List<Matrix> elements) => elements.Sum(element => (long)element.Columns);
        Matrix result = text.Allocate(rows.Sum(row => (long)row.Elements[0].Rows), rows.Count == 0 ? 0 : Width(rows[0].Elements));
        int[] lines = new int[result.Rows];
        int top = 0;
        foreach ((int line, List<Matrix> elements) in rows)
        {
            if (Width(elements) != result.Columns || elements.Any(element => element.Rows != elements[0].Rows))
                throw text.Misshapen(
                    line, $"this row has {Width(elements)} numbers, and the first of its matrix {result.Columns}");
            for (int row = 0; row < elements[0].Rows; row++, top++)
            {
                lines[top] = elements[0].Lines?.ElementAtOrDefault(row) is > 0 and int own ? own : line;
                int column = 0;
                foreach (Matrix element in elements)
                {
                    Array.Copy(
                        element.Cells, row * element.Columns, result.Cells, (top * result.Columns) + column, element.Columns);
                    column += element.Columns;
                }
            }
        }
        return result with { Lines = lines };
    }

    private Matrix Numeric(Matrix value) =>
        value.Texts is null ? value : throw text.NotUnderstood("text stands where numbers are needed");

    private Matrix Build(double rows, double columns, Func<int, int, double> cell)
    {
        Matrix result = text.Allocate(rows, columns);
        for (int row = 0; row < result.Rows; row++)
        {
            for (int column = 0; column < result.Columns; column++)
                result[row, column] = cell(row, column);
        }
        return result;
    }
}
