using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Generators;

namespace Headroom.Planning.Capacities;

/// <summary>What a capacity is the size of: a generator on the terms of its group, or a load.</summary>
/// <param name="Terms">
/// A <see cref="GeneratorGroup"/> or a <see cref="ConnectedLoad"/>. Its own sites and sizes do not count.
/// </param>
internal sealed record CapacityUnit(Asset Terms)
{
    /// <summary>Null for a load.</summary>
    public GeneratorGroup? Group { get; } = Terms as GeneratorGroup;

    public InverterCurves? Curves { get; } = (Terms as GeneratorGroup)?.Curves;

    /// <summary>What it injects for each kW that it delivers or draws, before any control.</summary>
    public Injection PerKw { get; } = Terms is ConnectedLoad load ? new(-1, -load.KvarPerKw) : new(1, 0);

    /// <summary>The unit of a study's map. With no generator group, that is constant at unity power factor.</summary>
    public static CapacityUnit Of(Study study) => new(study.Capacity.Of == CapacityOf.Load
        ? new ConnectedLoad("", 0, 0) { Profile = study.Capacity.LoadProfile, PowerFactor = study.Capacity.LoadPowerFactor }
        : study.Generators.FirstOrDefault() ?? new GeneratorGroup("", new Siting([])));

    /// <summary>Whether a flow must know of it as an inverter.</summary>
    public bool IsInverterUnder(LimitRules limits) =>
        Group is not null && (Curves is not null || limits.VoltageChangePu is not null);
}

/// <summary>A unit that is there before the one on trial.</summary>
/// <param name="Unit">What it is.</param>
/// <param name="Bus">Where.</param>
/// <param name="Kw">Its size.</param>
/// <param name="Held">By scenario, what it is told to inject, where that is not just all that its profile gives.</param>
internal sealed record StandingUnit(CapacityUnit Unit, int Bus, double Kw, IReadOnlyDictionary<long, Injection> Held);
