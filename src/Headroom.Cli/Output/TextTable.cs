namespace Headroom.Cli.Output;

/// <summary>
/// Aligned columns of plain text. A row is always one line, whatever the terminal's width, so that it can be piped.
/// </summary>
/// <param name="headers">A leading '&gt;' aligns that column to the right.</param>
internal sealed class TextTable(params string[] headers)
{
    private readonly List<string[]> rows = [[.. headers.Select(header => header.TrimStart('>'))]];

    /// <summary>Users' names may hold line breaks or a terminal's escape codes.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public void Add(params string?[] cells) => rows.Add([.. cells.Select(cell => Printable(cell ?? ""))]);

    /// <summary>Columns that no row fills are left out.</summary>
    public void Write(TextWriter output)
    {
        (int Column, int Width)[] shown =
        [
            .. Enumerable.Range(0, headers.Length)
                .Where(column => rows.Skip(1).Any(row => row[column].Length > 0))
                .Select(column => (column, rows.Max(row => row[column].Length))),
        ];
        foreach (string[] row in rows)
        {
            IEnumerable<string> cells = shown.Select(each =>
                headers[each.Column].StartsWith('>')
                    ? row[each.Column].PadLeft(each.Width)
                    : row[each.Column].PadRight(each.Width));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }
}
