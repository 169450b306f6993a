using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>The tables of a pandapower network, however it was saved. Columns that we do not know are named.</summary>
internal abstract class PandapowerTables(NetworkDraft draft)
{
    private readonly HashSet<string> read = [];

    /// <summary>The network's own values, such as its frequency.</summary>
    public abstract JsonRow Parameters { get; }

    /// <summary>Its user_pf_options.</summary>
    public abstract JsonRow Options { get; }

    /// <summary>Whether the angles of its sources and the shifts of its transformers count.</summary>
    public bool HasAngles => $"{Options.Value("calculate_voltage_angles")}" is not ("False" or "0");

    protected abstract IEnumerable<string> Names { get; }

    /// <summary>The tables that nobody has asked for yet.</summary>
    public string[] Unread() => [.. Names.Except(read)];

    public JsonRow[] Rows(string table)
    {
        JsonRow[] rows = [.. Load(table)];
        if (read.Add(table) && PandapowerFields.Known.TryGetValue(table, out HashSet<string>? known))
            JsonRow.NameUnknown(table, rows, known, draft);
        return rows;
    }

    /// <summary>Of a table in any layout, since users add their own.</summary>
    public abstract int CountRows(string table);

    /// <summary>Gives the draft the tables of <c>net.profiles</c>.</summary>
    public abstract void ReadProfiles();

    /// <summary>None where there is no such table.</summary>
    protected abstract IEnumerable<JsonRow> Load(string table);

    protected void RequireVersion2(bool hasBuses)
    {
        string version = (Parameters.Value("format_version") ?? Parameters.Value("version"))?.ToString() ?? "";
        if (version is ['0' or '1'] or ['0' or '1', '.', ..] || !hasBuses)
            throw new InputException(
                draft.File, "", "this is no network of pandapower 2.0 or later",
                "Open it in a present pandapower, and save it with to_json");
    }

    /// <summary>A table without times cannot be joined to the others.</summary>
    protected void AddProfiles(string name, IReadOnlyCollection<string> columns, Func<byte[]> csv)
    {
        if (!columns.Contains("time"))
        {
            foreach (string column in columns)
                draft.LeaveOut(column, new Extent("profile"), $"{name} has no column 'time', so its profiles are left out");
        }
        else if (columns.Count > 1)
        {
            draft.Series.Add(new StoredSeries($"{draft.File}, {name}", csv));
        }
    }
}
