namespace Headroom.Model.Studies;

/// <summary>Where units of one kind may stand, how many, and how large, in the kind's own unit (kW, kVA or kvar).</summary>
/// <param name="Sites">Buses, or for SOPs branches; distinct.</param>
/// <param name="MaxUnits">At most the number of sites.</param>
/// <param name="MaxSize">Of one unit.</param>
internal sealed record Siting(IReadOnlyList<int> Sites, int MaxUnits, double MaxSize)
{
    public int MinUnits { get; init; }

    /// <summary>Of a unit that is built.</summary>
    public double MinSize { get; init; }

    /// <summary>Null allows any size.</summary>
    public double? Step { get; init; }
}

/// <summary>A kind of generator that may be built, sized in kW.</summary>
internal sealed record GeneratorGroup(string Name, Siting Siting)
{
    public string? Profile { get; init; }

    /// <summary>The share of the group's yearly available energy that may go; 1 is freely dispatchable.</summary>
    public double Curtailment { get; init; }

    public double MinPowerFactor { get; init; } = 1;

    public double? MaxKva { get; init; }

    public double CostPerKw { get; init; }

    /// <summary>
    /// The most reactive power per unit of active power: tan(acos pf), by arithmetic that every platform shares.
    /// </summary>
    public double KvarPerKw => Math.Sqrt(1 - (MinPowerFactor * MinPowerFactor)) / MinPowerFactor;
}

/// <summary>Soft open points, sized in kVA. Each end loses <paramref name="LossFactor"/> times its apparent power.</summary>
internal sealed record SopRules(Siting Siting, double LossFactor = 0.02);

/// <summary>
/// Capacitor banks, sized in kvar and switched in whole steps of <see cref="Siting.Step"/>, or whole without one.
/// </summary>
internal sealed record CapacitorRules(Siting Siting, int? MaxSwitchingsPerDay = null)
{
    /// <summary>The size of a bank's steps, and their number.</summary>
    public (double Kvar, int Count) StepsOf(double bankKvar) =>
        Siting.Step is { } step ? (step, (int)((bankKvar / step) + 1e-9)) : (bankKvar, 1);
}

internal sealed record TapChanger(double MinPu, double MaxPu, double StepPu);

internal sealed record DemandResponse(IReadOnlyList<int> Buses, double MaxFraction);
