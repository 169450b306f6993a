using Headroom.Formats.Answers;
using Headroom.Planning.Capacities;
using Headroom.Report.Diagrams;
using Headroom.Report.Wording;

namespace Headroom.Report.Capacities;

/// <summary>The data of a capacity map's report; Scripts/data.d.ts is its other half.</summary>
internal sealed record CapacityView(string Name, string Subtitle, NetworkView Network, IReadOnlyList<BusCapacityView> Buses)
{
    public required string Headline { get; init; }

    /// <summary>The kinds of limit of which each bus has a capacity alone.</summary>
    public required IReadOnlyList<string> Limits { get; init; }

    /// <summary>Of the draws of a random spread, in ascending order.</summary>
    public required IReadOnlyList<double> TotalsKw { get; init; }

    public required IReadOnlyList<string> Outcome { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    public static CapacityView Of(CapacityMap map)
    {
        Study study = map.Study;
        CapacityStory story = CapacityStory.Of(map);
        IEnumerable<string> terms = CapacityUnit.Of(study).Group is { } group
            ? (group with { Curtailment = 0 }).Terms()
            : CapacityUnit.Of(study).Terms.Terms().Skip(1);
        LimitKind[] kinds = [.. map.Buses.SelectMany(bus => bus.ByLimit).Select(each => each.Kind).Distinct().Order()];
        return new CapacityView(
            study.Name, StudyFacts.Subtitle(study), NetworkView.Of(study.Network, study.Limits),
            [.. map.Buses.Select(bus => BusCapacityView.Of(study, bus, kinds))])
        {
            Limits = [.. kinds.Select(kind => kind == LimitKind.Outage ? "outages" : kind.Words().Name)],
            TotalsKw = study.Capacity.Spread == SpreadBy.Random ? [.. map.Totals.Select(each => each.Kw).OfType<double>()
                .Order()] : [],
            Headline = story.Headline,
            Outcome = story.Outcome,
            Notes = story.Notes,
            Warnings = study.Warnings,
            Facts =
            [
                .. StudyFacts.Grid(study),
                new($"The {CapacityStory.Noun(study)}",
                    [$"{Words.Capitalised(string.Join(", ", terms))}.", "Switches stay as they are."]),
            ],
        };
    }
}

/// <summary>A bus's capacity, with the limit that binds in words.</summary>
internal sealed record BusCapacityView(int Bus, double? Kw, string Limit, string Where, string When)
{
    /// <summary>By the view's limits.</summary>
    public required IReadOnlyList<double?> ByLimit { get; init; }

    public required double? FlexibleKw { get; init; }

    public required double? FaultKa { get; init; }

    public static BusCapacityView Of(Study study, BusCapacity bus, LimitKind[] kinds) => new(
        bus.Bus, bus.Kw, bus.Binding?.Kind switch
        {
            null => "None",
            LimitKind.Outage => "Outage",
            var kind => Words.Capitalised(kind.Value.Words().Name),
        },
        bus.Binding is var (binds, place, _) ? LimitWords.Place(study, binds, place) : "",
        Words.When(study.Scenarios, bus.Binding?.Scenario ?? -1))
    {
        ByLimit = [.. kinds.Select(kind => bus.ByLimit.FirstOrDefault(each => each.Kind == kind).Kw)],
        FlexibleKw = bus.FlexibleKw,
        FaultKa = bus.FaultKa,
    };
}
