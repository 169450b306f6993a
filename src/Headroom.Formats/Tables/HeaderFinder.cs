namespace Headroom.Formats.Tables;

/// <summary>Tells a table's header from the titles and notes above it.</summary>
internal static class HeaderFinder
{
    /// <summary>The header lies within this many rows that are not empty.</summary>
    public const int Reach = 100;

    /// <summary>A table of facts above the header has at most this many rows.</summary>
    private const int BlockRows = 20;

    private static readonly HashSet<string> UnitKeys =
        [.. " w kw mw gw kwh mwh var kvar mvar kva mva v kv a ka ohm us pu utc".Split(' ')];

    /// <summary>The header's index among the first rows, and a score that is higher the surer it is; -1 and 0 for none.</summary>
    public static (int Index, int Score) Find(IReadOnlyList<TableRow> rows, IReadOnlySet<string> expectedKeys)
    {
        TableRow[] top = [.. rows.Take(2 * Reach)];
        int[] matches = [.. top.Take(Reach).Select(row => row.Cells.Select(Table.Key).Distinct().Count(expectedKeys.Contains))];
        if (matches.Length > 0 && matches.Max() is >= 2 and int most)
            return (Array.IndexOf(matches, most), 2 + most);
        int index = ByShape(top);
        // A mark that splits the header alone is part of a name.
        int below = top.Skip(index + 1).Select(Width).DefaultIfEmpty(2).Max();
        return (index, index < 0 ? 0 : Math.Min(Math.Min(Width(top[index]), below), 2));
    }

    public static bool IsUnits(TableRow row) => row.Cells.All(cell => UnitKeys.Contains(Table.Key(cell)));

    /// <summary>The last row of words, as wide as the data, before the data starts.</summary>
    private static int ByShape(TableRow[] rows)
    {
        int width = rows.Where(HasFigures).CountBy(Width).OrderBy(count => (count.Value, count.Key)).LastOrDefault().Key;
        int header = -1;
        for (int index = 0; index < Math.Min(rows.Length, Reach); index++)
        {
            TableRow row = rows[index];
            if (HasFigures(row))
            {
                if (header >= 0 && (Width(row) >= width || index == header + 1) && !IsNote(rows, index)
                    && !IsInBlock(rows, header, index, width))
                    break;
                // Columns may be named by numbers, such as meters or years.
                if (header < 0 && Width(row) >= width && !IsFigure(row[0])
                    && rows.Skip(index + 1).Take(1).Any(next => IsFigure(next[0])))
                    header = index;
            }
            else if (Width(row) >= width && (header < 0 || !IsUnits(row)))
            {
                header = index;
            }
        }
        return header;
    }

    /// <summary>Whether a row such as "Year;2024" is followed closely by a full row of words, and so is not yet data.</summary>
    private static bool IsNote(TableRow[] rows, int index) =>
        !IsFigure(rows[index][0])
        && rows.Skip(index + 1).Take(10).SkipLast(1)
        .Any(row => !HasFigures(row) && !row.Cells.All(MissingWords.Contain)
            && Width(row) >= Math.Max(2, Width(rows[index])));

    /// <summary>Whether a row belongs to a small table of facts, which the true header and a longer table follow.</summary>
    private static bool IsInBlock(TableRow[] rows, int header, int index, int width)
    {
        int next = Array.FindIndex(rows, index, row => !HasFigures(row));
        while (next >= 0 && next + 1 < rows.Length && !HasFigures(rows[next + 1]) && !IsUnits(rows[next + 1]))
            next++;
        if (next < 0 || next - header > BlockRows || Width(rows[next]) < width || Width(rows[next]) < 2)
            return false;
        string[] names = [.. rows[next].Cells.Where(cell => cell.Length > 0)];
        return !names.Any(MissingWords.Contain) && names.Except(rows[header].Cells).Any()
            && rows.Skip(next + 1).Count(HasFigures) > rows[header..next].Count(HasFigures)
            // Rows above that look just like those below are data, with a remark in their midst.
            && !rows[index].Cells.Select(Pattern).SequenceEqual(rows[next..].First(HasFigures).Cells.Select(Pattern));

        static int Pattern(string cell) => NumberText.Readings(cell) != DecimalMarks.None ? 0 : IsFigure(cell) ? 1 : 2;
    }

    private static int Width(TableRow row) => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;

    private static bool HasFigures(TableRow row) => row.Cells.Any(IsFigure);

    /// <summary>A number, date or time: it has digits, and at most the few letters of an exponent, a month or a zone.</summary>
    public static bool IsFigure(string cell) =>
        NumberText.Readings(cell) != DecimalMarks.None
        || (cell.Length > 0 && char.IsAsciiDigit(cell[0]) && cell.Count(char.IsAsciiDigit) > 2 * cell.Count(char.IsLetter));
}
