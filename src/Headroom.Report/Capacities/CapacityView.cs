using Headroom.Formats.Answers;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Capacities;
using Headroom.Report.Diagrams;
using Headroom.Report.Wording;

namespace Headroom.Report.Capacities;

/// <summary>The data of a capacity map's report; Scripts/data.d.ts is its other half.</summary>
internal sealed record CapacityView(string Name, string Subtitle, NetworkView Network, IReadOnlyList<BusCapacityView> Buses)
{
    public required string Headline { get; init; }

    public required IReadOnlyList<string> Outcome { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    public static CapacityView Of(CapacityMap map)
    {
        Study study = map.Study;
        CapacityStory story = CapacityStory.Of(map);
        GeneratorGroup unit = study.Generators is [var first, ..] ? first with { Curtailment = 0 } : new("", new Siting([]));
        return new CapacityView(
            study.Name, StudyFacts.Subtitle(study), NetworkView.Of(study.Network, study.Limits),
            [.. map.Buses.Select(bus => BusCapacityView.Of(study, bus))])
        {
            Headline = story.Headline,
            Outcome = story.Outcome,
            Notes = story.Notes,
            Warnings = study.Warnings,
            Facts =
            [
                .. StudyFacts.Grid(study),
                new("The generator", [$"{Words.Capitalised(string.Join(", ", unit.Terms()))}.", "Switches stay as they are."]),
            ],
        };
    }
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
