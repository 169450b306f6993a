using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Writes one of a network's tables.</summary>
internal static class TableWriter
{
    public static double? Unless(double usual, double? value) => value == usual ? null : value;

    public static string? Yes(bool holds) => holds ? "yes" : null;

    /// <summary>Past the required ones, a column is left out unless a row fills it.</summary>
    public static (string, byte[]) Write<TRow>(
        TableKind kind, TRow[] rows, int required, params (Column Column, Func<TRow, object?> Value)[] columns)
    {
        columns = [.. columns.Where((column, index) => index < required || rows.Any(row => column.Value(row) is not null))];
        using MemoryStream content = new();
        using (CsvWriter csv = new(content))
        {
            csv.Row(columns.Select(column => column.Column.Name));
            foreach (TRow row in rows)
            {
                foreach (object? value in columns.Select(column => column.Value(row)))
                    _ = value switch
                    {
                        double number => csv.Number(number),
                        int whole => csv.Number(whole),
                        _ =>
                        csv.Text((string?)value)
                    };
                csv.EndRow();
            }
        }
        return (kind.FileName, content.ToArray());
    }
}
