namespace Headroom.Formats.Answers;

/// <summary>The limits that a network breaks before anything new is connected, in words.</summary>
internal static class BrokenWords
{
    private const int MostNamed = 3;

    /// <param name="study">Of the network.</param>
    /// <param name="broken">The furthest past first.</param>
    /// <param name="noun">What is new.</param>
    public static string[] Notes(Study study, IReadOnlyList<LimitUse> broken, string noun) => broken.Count == 0 ? [] :
    [
        $"The network already breaks {Words.Count(broken.Count, "limit")} without a new {noun}. "
            + $"Such a limit binds only where the {noun} makes it worse. Furthest out: "
            + $"{string.Join("; ", broken.Take(MostNamed).Select(use => Clause(study, use)))}.",
    ];

    public static string Clause(Study study, LimitUse use)
    {
        LimitWords words = LimitWords.Of(study, use);
        return use.Kind == LimitKind.Outage
            ? $"the security against a fault {words.Where} {words.When}".TrimEnd() + $": {LimitWords.Shortfall(use)}"
            : words.Clause();
    }
}
