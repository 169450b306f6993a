namespace Headroom.Planning.Capacities;

/// <summary>The most generation that each bus can host alone, with the switches as given.</summary>
/// <param name="Study">
/// The network, scenarios and limits. The unit is of its first generator group; with none, constant at unity power factor.
/// </param>
/// <param name="Buses">In the network's order, without the sources and the buses that nothing supplies.</param>
/// <param name="AlreadyBroken">
/// Each limit and place that is broken without a unit, in its worst scenario; the furthest past first.
/// </param>
internal sealed record CapacityMap(Study Study, IReadOnlyList<BusCapacity> Buses, IReadOnlyList<LimitUse> AlreadyBroken)
{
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
internal sealed record BusCapacity(int Bus, double? Kw, BindingLimit? Binding);

/// <summary>A limit at one place and scenario, which mean what they do in a <see cref="LimitUse"/>.</summary>
internal readonly record struct BindingLimit(LimitKind Kind, int Place, long Scenario);
