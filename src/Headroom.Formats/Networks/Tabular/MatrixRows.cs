using System.Numerics;
using Headroom.Formats.Tables;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>A matrix as rows of a table, an entry in each. What is left out is its mirror image, or else 0.</summary>
internal sealed class MatrixRows
{
    private readonly Dictionary<(int Own, int Other), TableRow> entries = [];
    private readonly NetworkTable table;
    private readonly int size;

    /// <param name="table">That has the rows.</param>
    /// <param name="rows">One or more.</param>
    /// <param name="own">The column that names an entry's row.</param>
    /// <param name="other">The one that names its column; blank on the diagonal.</param>
    /// <param name="names">What they may hold, in the matrix's order.</param>
    public MatrixRows(NetworkTable table, TableRow[] rows, Column own, Column other, int[] names)
    {
        (this.table, size) = (table, names.Length);
        int IndexOf(TableRow row, Column column)
        {
            double name = table.Number(row, column);
            int index = Array.FindIndex(names, each => each == name);
            if (index < 0 && !double.IsNaN(name))
                table.Refuse(row, column, $"there is no {own.Name} {name} here", $"Give one of {string.Join(", ", names)}");
            return index;
        }

        foreach (TableRow row in rows)
        {
            int first = IndexOf(row, own), second = table.Optional(row, other) is null ? first : IndexOf(row, other);
            if (first >= 0 && second >= 0 && !entries.TryAdd((first, second), row))
                table.Refuse(row, own, "this entry is given twice", "Keep one");
        }
        foreach (int name in names.Where((_, at) => !entries.ContainsKey((at, at))).Take(1))
            table.Refuse(rows[0], own, $"{own.Name} {name} has no row of its own", $"Add one, with {other.Name} left blank");
    }

    /// <summary>The entries that say all of some matrices of one size.</summary>
    public static IEnumerable<(int Own, int Other)> Needed(params ComplexMatrix[] matrices) =>
        from own in Enumerable.Range(0, matrices[0].Size)
        from other in Enumerable.Range(0, matrices[0].Size).OrderBy(other => other != own)
        where own == other || matrices.Any(each => each[own, other] != each[other, own] || (other < own && each[own, other] != 0))
        select (own, other);

    /// <summary>Null after a fault.</summary>
    public TableRow? Diagonal(int index) => entries.TryGetValue((index, index), out TableRow? row) ? row : null;

    public ComplexMatrix Read(Column real, Column imaginary)
    {
        Dictionary<(int, int), Complex> values = entries.ToDictionary(
            entry => entry.Key, entry =>
                new Complex(table.Optional(entry.Value, real) ?? 0, table.Optional(entry.Value, imaginary) ?? 0));
        return new(size, (row, column) =>
            values.TryGetValue((row, column), out Complex own) ? own : values.GetValueOrDefault((column, row)));
    }

    /// <summary>The same of impedances, whose own resistances cannot be negative.</summary>
    public ComplexMatrix ReadOhms()
    {
        ComplexMatrix ohm = Read(Column.ROhm, Column.XOhm);
        foreach (int at in Enumerable.Range(0, size).Where(at => ohm[at, at].Real < 0))
            table.Refuse(entries[(at, at)], Column.ROhm, "the resistance is negative", "Check the value");
        return ohm;
    }
}
