namespace Headroom.Model.Scenarios;

/// <summary>The full set of scenarios in which every plan must hold, and what the search may work on instead.</summary>
internal sealed record ScenarioSettings(ScenarioTable Table)
{
    /// <summary>The time that the scenarios together stand for.</summary>
    public const double HoursPerYear = 8760;

    public Sampling? Sample { get; init; }

    public double LoadScale { get; init; } = 1;

    public Reduction? Reduce { get; init; }

    public long Count => Sample?.Count ?? Table.Count;
}

/// <summary>Rows drawn by weight, in which each load is scaled by its own max(0, 1 + spread z), z standard normal.</summary>
internal sealed record Sampling(long Count, double LoadSpread, long Seed);

internal sealed record Reduction(ReductionMethod Method, int Count);

internal enum ReductionMethod
{
    Backward,
    DurationBlocks,
}
