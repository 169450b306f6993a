using Headroom.Formats.Answers;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Capacities;
using Headroom.Report.Diagrams;
using Headroom.Report.Wording;

namespace Headroom.Report.Capacities;

/// <summary>The data of a capacity map's report; Scripts/data.d.ts is its other half.</summary>
internal sealed record CapacityView(string Name, string Subtitle, NetworkView Network, IReadOnlyList<BusCapacityView> Buses)
{
    private const int MostBrokenLimits = 3;

    public required string Headline { get; init; }

    public required IReadOnlyList<string> Outcome { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    public static CapacityView Of(CapacityMap map)
    {
        Study study = map.Study;
        BusCapacity[] limited = [.. map.Buses.Where(bus => bus.Kw is not null).OrderBy(bus => bus.Kw)];
        GeneratorGroup unit = study.Generators is [var first, ..] ? first with { Curtailment = 0 } : new("", new Siting([]));
        return new CapacityView(
            study.Name, StudyFacts.Subtitle(study), NetworkView.Of(study.Network, study.Limits),
            [.. map.Buses.Select(bus => BusCapacityView.Of(study, bus))])
        {
            Headline = limited switch
            {
                [] => "No limit binds at any bus.",
                [var least, .., var most] when least.Kw < most.Kw =>
                    $"A single new generator can be from {Size(least)} to {Size(most)}.",
                _ => $"A single new generator can be up to {Words.Power(limited[0].Kw!.Value)}.",
            },
            Outcome = limited.Length == 0 ? [] : [.. Explain(limited, map.Buses.Count)],
            Notes = map.AlreadyBroken.Count == 0 ? [] : [AlreadyBroken(map)],
            Warnings = study.Warnings,
            Facts =
            [
                .. StudyFacts.Grid(study),
                new("The generator", [$"{Words.Capitalised(string.Join(", ", unit.Terms()))}.", "Switches stay as they are."]),
            ],
        };

        string Size(BusCapacity bus) => $"{Words.Power(bus.Kw!.Value)} at {Words.Bus(study.Network, bus.Bus)}";
    }

    private static IEnumerable<string> Explain(BusCapacity[] limited, int buses)
    {
        IEnumerable<string> causes = limited.CountBy(bus => bus.Binding!.Value.Kind).OrderByDescending(cause => cause.Value)
            .Select(cause => $"the {cause.Key.Words().Name} at {Words.Count(cause.Value, "bus")}");
        yield return $"The limit that binds is {Words.List(causes)}."
            + (limited.Length < buses ? $" Nothing binds at {Words.Count(buses - limited.Length, "bus")}." : "");
        if (buses / 2 < limited.Length)
            yield return $"Half of the buses can take {Words.Power(limited[buses / 2].Kw!.Value)} or more.";
        yield return "Each figure is for one bus alone. They do not add up, because buses share the same lines.";
    }

    private static string AlreadyBroken(CapacityMap map) =>
        $"The network already breaks {Words.Count(map.AlreadyBroken.Count, "limit")} without a new generator. "
        + "Such a limit binds only where the generator makes it worse. Furthest out: "
        + $"{string.Join("; ", map.AlreadyBroken.Take(MostBrokenLimits).Select(use => LimitWords.Of(map.Study, use).Clause()))}.";
}

/// <summary>A bus's capacity, with the limit that binds in words.</summary>
internal sealed record BusCapacityView(int Bus, double? Kw, string Limit, string Where, string When)
{
    public static BusCapacityView Of(Study study, BusCapacity bus) => bus.Binding is { } binding
        ? new(
            bus.Bus, bus.Kw, Words.Capitalised(binding.Kind.Words().Name),
            LimitWords.Place(study, binding.Kind, binding.Place), Words.When(study.Scenarios, binding.Scenario))
        : new(bus.Bus, bus.Kw, "None", "", "");
}
