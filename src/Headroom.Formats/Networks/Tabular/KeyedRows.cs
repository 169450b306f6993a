using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>The rows of a table that belong to elements of another, until each element is read.</summary>
/// <param name="table">Null where there is no such table.</param>
/// <param name="key">The column that names the element.</param>
internal sealed class KeyedRows(NetworkTable? table, Column key)
{
    private readonly OrderedDictionary<string, TableRow[]> all = new((table?.Rows ?? [])
        .GroupBy(row => table!.Text(row, key) ?? "").Select(rows => KeyValuePair.Create(rows.Key, rows.ToArray())));

    private readonly HashSet<string> taken = [];

    /// <summary>Only where it has rows.</summary>
    public NetworkTable Table => table!;

    /// <summary>None where the element has none.</summary>
    public TableRow[] Take(string id) => taken.Add(id) ? all.GetValueOrDefault(id, []) : [];

    /// <summary>Of an element that may have one.</summary>
    public TableRow? TakeOne(string id)
    {
        TableRow[] rows = Take(id);
        if (rows is [_, var second, ..])
            Table.Refuse(second, key, $"'{id}' has a row already", "Keep one");
        return rows.Length > 0 ? rows[0] : null;
    }

    /// <summary>Refuses the rows that no element has taken.</summary>
    public void RefuseRest(Func<string, string> cause, string remedy = "Correct the id")
    {
        foreach ((string id, TableRow[] rows) in all.Where(each => !taken.Contains(each.Key)))
            Table.Refuse(rows[0], key, cause(id), remedy);
    }
}
