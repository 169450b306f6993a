using Headroom.Planning.Capacities;

namespace Headroom.Formats.Answers;

/// <summary>A capacity map in words.</summary>
/// <param name="Headline">The range of sizes, or why there is none.</param>
/// <param name="Outcome">What binds.</param>
/// <param name="Notes">What is broken already.</param>
internal sealed record CapacityStory(string Headline, IReadOnlyList<string> Outcome, IReadOnlyList<string> Notes)
{
    private const int MostBrokenLimits = 3;

    public IReadOnlyList<string> Sentences => [Headline, .. Outcome, .. Notes];

    public static CapacityStory Of(CapacityMap map)
    {
        if (map.UnsolvedScenario() is { } scenario)
            return new CapacityStory(CollapseWords.Of(map.Study, scenario), [], []);
        BusCapacity[] limited = map.Limited();
        return new CapacityStory(
            limited switch
            {
                [] => "No limit binds at any bus.",
                [var least, .., var most] when least.Kw < most.Kw =>
                    $"A single new generator can be from {Size(least)} to {Size(most)}.",
                _ => $"A single new generator can be up to {Words.Power(limited[0].Kw!.Value)}.",
            },
            limited.Length == 0 ? [] : [.. Explain(map, limited)],
            map.AlreadyBroken.Count == 0 ? [] : [AlreadyBroken(map)]);

        string Size(BusCapacity bus) => $"{Words.Power(bus.Kw!.Value)} at {Words.Bus(map.Study.Network, bus.Bus)}";
    }

    private static IEnumerable<string> Explain(CapacityMap map, BusCapacity[] limited)
    {
        int buses = map.Buses.Count;
        IEnumerable<string> causes = limited.CountBy(bus => bus.Binding!.Value.Kind).OrderByDescending(cause => cause.Value)
            .Select(cause => $"the {cause.Key.Words().Name} at {Words.Count(cause.Value, "bus")}");
        yield return $"The limit that binds is {Words.List(causes)}."
            + (limited.Length < buses ? $" Nothing binds at {Words.Count(buses - limited.Length, "bus")}." : "");
        if (map.MedianKw() is { } kw)
            yield return $"Half of the buses can take {Words.Power(kw)} or more.";
        yield return "Each figure is for one bus alone. They do not add up, because buses share the same lines.";
    }

    private static string AlreadyBroken(CapacityMap map) =>
        $"The network already breaks {Words.Count(map.AlreadyBroken.Count, "limit")} without a new generator. "
        + "Such a limit binds only where the generator makes it worse. Furthest out: "
        + $"{string.Join("; ", map.AlreadyBroken.Take(MostBrokenLimits).Select(use => LimitWords.Of(map.Study, use).Clause()))}.";
}
