namespace Headroom.Formats.Networks;

/// <summary>Several ids in one cell or argument. White space, a comma or a % inside an id is percent-encoded.</summary>
internal static class IdList
{
    public static string Join(IEnumerable<string> ids, char separator = ' ') => string.Join(separator, ids.Select(Encode));

    /// <summary>Splits at commas and white space.</summary>
    public static string[] Split(string list) =>
        [.. list.Replace(',', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString)];

    private static string Encode(string id) =>
        id.Any(IsReserved) ? string.Concat(id.Select(c => IsReserved(c) ? Uri.EscapeDataString($"{c}") : $"{c}")) : id;

    private static bool IsReserved(char c) => c is ',' or '%' || char.IsWhiteSpace(c);
}
