namespace Headroom.Planning.Capacities;

/// <summary>The most generation or load that each bus can take alone, with the switches as given.</summary>
/// <param name="Study">The network, scenarios and limits, and what is asked.</param>
/// <param name="Buses">In the network's order, without the sources and the buses that nothing supplies.</param>
/// <param name="AlreadyBroken">
/// Each limit and place that is broken without a unit, in its worst scenario; the furthest past first.
/// </param>
internal sealed record CapacityMap(Study Study, IReadOnlyList<BusCapacity> Buses, IReadOnlyList<LimitUse> AlreadyBroken)
{
    /// <summary>Where a spread is asked for: its one total, or that of each draw.</summary>
    public IReadOnlyList<Ceiling> Totals { get; init; } = [];

    /// <summary>The figures that tell of a study's spread, each with its name in files.</summary>
    public static (string Key, double Share)[] SharesOf(Study study) => study.Capacity.Spread switch
    {
        SpreadBy.Load => [("kw", 0)],
        SpreadBy.Random => [("p05_kw", 0.05), ("p50_kw", 0.5), ("p95_kw", 0.95)],
        _ => [],
    };

    /// <summary>
    /// The total that a share of the draws stay below, between the two nearest; null where nothing binds one of these.
    /// </summary>
    public double? TotalKw(double share)
    {
        Ceiling[] sorted = [.. Totals.OrderBy(total => total.Kw ?? double.PositiveInfinity)];
        double rank = share * (sorted.Length - 1);
        (double? below, double? above) = (sorted[(int)rank].Kw, sorted[(int)Math.Ceiling(rank)].Kw);
        return below + ((above - below) * (rank % 1)) is { } kw ? Math.Round(kw, 3) : null;
    }

    /// <summary>The buses at which something binds, the smallest capacity first.</summary>
    public BusCapacity[] Limited() => [.. Buses.Where(bus => bus.Kw is not null).OrderBy(bus => bus.Kw)];

    /// <summary>What half of the buses can take; null where nothing binds at so many.</summary>
    public double? MedianKw() => Limited().ElementAtOrDefault(Buses.Count / 2)?.Kw;

    /// <summary>Where some feeder has no solution in any scenario, even without a unit, one of those scenarios.</summary>
    public long? UnsolvedScenario() =>
        Buses.FirstOrDefault(bus => bus is { Kw: 0, Binding.Kind: LimitKind.NoSolution })?.Binding?.Scenario;
}

/// <param name="Bus">An index into the network's buses.</param>
/// <param name="Kw">The largest unit; null where nothing binds.</param>
/// <param name="Binding">What a larger unit would break; null where nothing binds.</param>
internal sealed record BusCapacity(int Bus, double? Kw, BindingLimit? Binding)
{
    /// <summary>The capacity under each kind of limit alone; null where it never binds before the voltage collapses.</summary>
    public IReadOnlyList<(LimitKind Kind, double? Kw)> ByLimit { get; init; } = [];

    /// <summary>Where the unit has a curtailment budget, the largest that stays within it.</summary>
    public double? FlexibleKw { get; init; }

    /// <summary>Without the unit, where the fault level is limited.</summary>
    public double? FaultKa { get; init; }
}

/// <summary>A limit at one place and scenario, which mean what they do in a <see cref="LimitUse"/>.</summary>
internal readonly record struct BindingLimit(LimitKind Kind, int Place, long Scenario);
