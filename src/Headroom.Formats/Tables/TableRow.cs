using System.Text;

namespace Headroom.Formats.Tables;

/// <summary>
/// A row that is not empty. Cells are trimmed; a workbook's dates read as yyyy-MM-dd HH:mm:ss, and its errors as #N/A or the
/// like. A row of a text file points into the file's bytes, since a string for each cell would take eight times their size.
/// </summary>
internal sealed class TableRow
{
    private readonly ReadOnlyMemory<byte> utf8;
    private readonly int[]? ends;
    private string[]? cells;

    /// <param name="number">The row of a sheet, from 1.</param>
    /// <param name="cells">May be fewer than the table's columns.</param>
    /// <param name="stored">In a workbook, the cells that hold a number rather than text.</param>
    public TableRow(int number, string[] cells, double?[]? stored = null) =>
        (Number, this.cells, Stored) = (number, cells, stored);

    /// <param name="number">The line of a text file, from 1.</param>
    /// <param name="utf8">The cells, with one byte between each and the next.</param>
    /// <param name="ends">Where each cell ends.</param>
    public TableRow(int number, ReadOnlyMemory<byte> utf8, int[] ends) => (Number, this.utf8, this.ends) = (number, utf8, ends);

    public int Number { get; }

    public int Count => ends?.Length ?? cells!.Length;

    /// <summary>Every cell as a string. In a large table, ask for single cells instead.</summary>
    public string[] Cells => cells ??= [.. Enumerable.Range(0, Count).Select(column => this[column])];

    public double?[]? Stored { get; }

    /// <summary>Empty for a cell that the row lacks, and for the column -1.</summary>
    public string this[int column] => (uint)column >= (uint)Count ? ""
        : cells?[column] ?? FormulaEscape.Undo(Encoding.UTF8.GetString(Bytes(column)).Trim());

    public double? StoredNumber(int column) => Stored is not null && (uint)column < (uint)Stored.Length ? Stored[column] : null;

    /// <summary>What the cell's text is as a number, under each decimal mark.</summary>
    public NumberReading Reading(int column) =>
        ends is not null && (uint)column < (uint)ends.Length && NumberText.ReadPlain(Bytes(column)) is { } plain
            ? plain
            : NumberText.Read(this[column]);

    public bool HoldsNumber(int column) => Reading(column).Marks != DecimalMarks.None;

    /// <summary>Whether any cell from this column on is filled.</summary>
    public bool IsFilledFrom(int column) => Enumerable.Range(column, Math.Max(0, Count - column)).Any(at => this[at].Length > 0);

    private ReadOnlySpan<byte> Bytes(int column) => utf8.Span[(column == 0 ? 0 : ends![column - 1] + 1)..ends![column]];
}
