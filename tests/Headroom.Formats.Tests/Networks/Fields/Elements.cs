using System.Globalization;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>A network in no format yet: a line of text for each element, as in "line from=1 to=2".</summary>
internal sealed class Elements(string text)
{
    public List<(string Table, OrderedDictionary<string, string> Fields)> All { get; } =
    [
        .. from line in text.Replace("\n ", " ").Split('\n')
        let words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        select (words[0], new OrderedDictionary<string, string>(
            words[1..].Select(word => word.Split('=')).Select(pair => KeyValuePair.Create(pair[0], pair[1])))),
    ];

    /// <summary>Each table's columns, and its rows with null for a field that an element lacks.</summary>
    public IEnumerable<(string Name, string[] Columns, string?[][] Rows)> Tables =>
        from element in All
        group element.Fields by element.Table into table
        let columns = table.SelectMany(fields => fields.Keys).Distinct().ToArray()
        select (table.Key, columns, table.Select(fields => columns.Select(fields.GetValueOrDefault).ToArray()).ToArray());

    public static string Json(string? value) =>
        value is null ? "null"
        : value is "true" or "false" or "null" or ['[' or '{', ..]
            || double.TryParse(value, CultureInfo.InvariantCulture, out _) ? value
        : $"\"{value}\"";

    /// <summary>Sets "field=value" on the first element of a table, or "other:field=value" on that of another.</summary>
    public Elements Set(string table, string setting)
    {
        string[] pair = setting.Split('='), path = pair[0].Split(':');
        string target = path.Length > 1 ? path[0] : table;
        All.First(element => element.Table == target).Fields[path[^1]] = pair.Length > 1 ? pair[1] : "7";
        return this;
    }

    public (string Name, string Text)[] Csv(char separator) =>
    [
        .. Tables.Select(table => (
            $"{table.Name}.csv",
            string.Join('\n', table.Rows.Prepend(table.Columns).Select(row => string.Join(separator, row))))),
    ];
}
