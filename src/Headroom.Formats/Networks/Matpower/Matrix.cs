namespace Headroom.Formats.Networks.Matpower;

/// <summary>A MATLAB value: a matrix of numbers stored by rows, or some texts.</summary>
internal sealed record Matrix(int Rows, int Columns, double[] Cells)
{
    /// <summary>A string, or the entries of a cell array; such a value has no numbers.</summary>
    public string[]? Texts { get; init; }

    /// <summary>The line of the file on which each row was written, where it was written out.</summary>
    public int[]? Lines { get; init; }

    public bool IsScalar => Cells.Length == 1;

    public ref double this[int row, int column] => ref Cells[(row * Columns) + column];

    public static Matrix Scalar(double value) => new(1, 1, [value]);

    public static Matrix OfTexts(params string[] texts) => new(0, 0, []) { Texts = texts };
}
