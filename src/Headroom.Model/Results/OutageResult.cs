namespace Headroom.Model.Results;

/// <summary>What one contingency does to a plan. Powers and operations are weighted means over the scenarios.</summary>
/// <param name="Branch">The branch that is out.</param>
/// <param name="CutOffBuses">Those that it takes from their source, in the worst scenario.</param>
/// <param name="Cost">Its part of the outage cost, for a year.</param>
internal sealed record OutageResult(int Branch, int CutOffBuses, double Cost)
{
    public double CutOffKw { get; init; }

    /// <summary>Of the load that was cut off, what a source supplies again.</summary>
    public double SwitchedKw { get; init; }

    /// <summary>Of the load that was cut off, what is supplied on islands that converters hold.</summary>
    public double HeldKw { get; init; }

    /// <summary>By demand response, anywhere in the network.</summary>
    public double ShedKw { get; init; }

    /// <summary>Anywhere in the network.</summary>
    public double UnservedKw { get; init; }

    public double SwitchOperations { get; init; }

    /// <summary>Summed over the live branches.</summary>
    public double Vcpi { get; init; }

    /// <summary>The weight of the scenarios in which no restoration keeps the limits.</summary>
    public double ViolationShare { get; init; }

    public required WorstOutage Worst { get; init; }
}

/// <summary>
/// The restoration in the scenario of highest cost; among equals, of most operations, and then of most load cut off.
/// <paramref name="Holders"/> are the branches whose converters hold an island, or the complements of the buses where one does.
/// </summary>
internal sealed record WorstOutage(
    long Scenario, double UnservedKw, int DeEnergisedBuses, IReadOnlyList<int> Closed, IReadOnlyList<int> Opened,
    IReadOnlyList<int> Holders);
