using Headroom.Formats.Inputs;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Answers;

/// <summary>A capacity map in words.</summary>
/// <param name="Headline">The range of sizes, or why there is none.</param>
/// <param name="Outcome">What binds.</param>
/// <param name="Notes">What is broken already.</param>
internal sealed record CapacityStory(string Headline, IReadOnlyList<string> Outcome, IReadOnlyList<string> Notes)
{
    public IReadOnlyList<string> Sentences => [Headline, .. Outcome, .. Notes];

    public static CapacityStory Of(CapacityMap map)
    {
        if (map.UnsolvedScenario() is { } scenario)
            return new CapacityStory(CollapseWords.Of(map.Study, scenario), [], []);
        BusCapacity[] limited = map.Limited();
        string alone = limited switch
        {
            [] => "No limit binds at any bus.",
            [var least, .., var most] when least.Kw < most.Kw =>
                $"A single new {Noun(map.Study)} can be from {Size(least)} to {Size(most)}.",
            _ => $"A single new {Noun(map.Study)} can be up to {Words.Power(limited[0].Kw!.Value)}.",
        };
        string[] all =
            [.. map.Totals.Count > 0 ? [Spread(map)] : (string[])[], alone, .. limited.Length == 0 ? [] : Explain(map, limited)];
        return new CapacityStory(all[0], all[1..], BrokenWords.Notes(map.Study, map.AlreadyBroken, Noun(map.Study)));

        string Size(BusCapacity bus) => $"{Words.Power(bus.Kw!.Value)} at {Words.Bus(map.Study.Network, bus.Bus)}";
    }

    /// <summary>What a study's map is of.</summary>
    public static string Noun(Study study) => study.Capacity.Of == CapacityOf.Load ? "load" : "generator";

    /// <summary>Of a map with a spread.</summary>
    public static string Spread(CapacityMap map)
    {
        (CapacitySettings asked, Ceiling first) = (map.Study.Capacity, map.Totals[0]);
        string Total(double share) => map.TotalKw(share) is { } kw ? Words.Power(kw) : "any amount";
        return asked.Spread == SpreadBy.Load
            ? $"Shared among the customers in proportion to their load, the network takes {Total(0)} of new {asked.Of.Word()}."
                + (first.Limit is { } limit ? $" More would break {LimitWords.Of(map.Study, limit)}." : "")
            : $"In units of {Words.Power(asked.UnitKw)} at random customers, the network takes {Total(0.5)} of new "
                + $"{asked.Of.Word()} or more in half of {Words.Count(asked.Samples, "draw")}, "
                + $"and from {Total(0.05)} to {Total(0.95)} in nine of ten.";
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
        if (limited.Select(bus => bus.FlexibleKw).OfType<double>().Order().ToArray() is [_, ..] flexible)
            yield return $"With up to {Words.Percent(CapacityUnit.Of(map.Study).Terms.Curtailment)} of the energy "
                + "curtailed, half "
                + $"can take {Words.Power(flexible[Math.Min(buses / 2, flexible.Length - 1)])} or more.";
        yield return "Each figure is for one bus alone. They do not add up, because buses share the same lines.";
    }
}
