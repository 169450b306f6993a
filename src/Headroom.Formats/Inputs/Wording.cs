namespace Headroom.Formats.Inputs;

/// <summary>How messages put values into words.</summary>
internal static class Wording
{
    private const int ShownLength = 60;

    /// <summary>A user's text, cut to what fits in a message.</summary>
    public static string Short(string text) =>
        string.Concat(text.Take(ShownLength).Select(c => char.IsControl(c) ? ' ' : c)) + (text.Length > ShownLength ? "..." : "");

    /// <summary>Such as "a, b or c".</summary>
    public static string OneOf(IReadOnlyList<string> words) =>
        words.Count < 2 ? string.Concat(words) : $"{string.Join(", ", words.SkipLast(1))} or {words[^1]}";

    /// <summary>Such as "3 of 24 rows (12.5 %)".</summary>
    public static string Share(int part, int whole, string noun) =>
        $"{Words.Number(part)} of {Words.Count(whole, noun)} ({Words.Percent((double)part / whole)})";

    public static string Duration(TimeSpan span) => span switch
    {
        { TotalDays: >= 2 } => $"{span.TotalDays:0.##} days",
        { TotalHours: >= 1 } => $"{span.TotalHours:0.##} h",
        { TotalMinutes: >= 1 } => $"{span.TotalMinutes:0.##} min",
        _ => $"{span.TotalSeconds:0.##} s",
    };
}
