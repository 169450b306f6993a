namespace Headroom.Formats.Tables;

/// <summary>What meters, historians, spreadsheets and data portals write in place of a reading that they lack.</summary>
internal static class MissingWords
{
    private static readonly HashSet<string> Keys =
    [
        .. "nan na nat ne nd nv nb null nil none missing nodata novalue notavailable unavailable undefined unknown".Split(' '),
        .. "invalid bad badinput error err fault iotimeout commfail scanoff ptcreated inf infinity m x".Split(' '),
        .. "fehlt fehlwert keinwert keinedaten".Split(' '),
    ];

    /// <summary>Also a blank, marks alone such as dashes, and a spreadsheet's error in any language.</summary>
    public static bool Contain(string cell) =>
        Table.Key(cell) is var key && (key.Length == 0 || Keys.Contains(key) || (cell[0] == '#' && char.IsLetter(key[0])));
}
