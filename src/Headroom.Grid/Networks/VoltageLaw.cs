namespace Headroom.Grid.Networks;

/// <summary>
/// How a load's or generator's power follows its voltage u, in pu of its rated voltage. Above <paramref name="MaxPu"/> and
/// below <paramref name="LowPu"/> it is a constant admittance. From there up to <paramref name="MinPu"/> its current is
/// linear in u.
/// </summary>
internal sealed record VoltageLaw(PowerLaw Active, PowerLaw Reactive, double LowPu = 0, double MinPu = 0, double MaxPu = 1e6)
{
    public static VoltageLaw ConstantPower { get; } = new(new(), new());

    public static VoltageLaw ConstantCurrent { get; } = new(new(Current: 1, Power: 0), new(Current: 1, Power: 0));

    public static VoltageLaw ConstantImpedance { get; } = new(new(Impedance: 1, Power: 0), new(Impedance: 1, Power: 0));

    /// <summary>Whether a power leaps at <see cref="MinPu"/>, so that a flow can have several solutions, or none.</summary>
    public bool HasJump => MinPu > 0 && (Active.JumpsAt(MinPu) || Reactive.JumpsAt(MinPu));
}

/// <summary>
/// Within the law's range, a power is its rated value times <c>Impedance</c> u² + <c>Current</c> u + <c>Power</c>; or, with an
/// exponent, times u to that power.
/// </summary>
internal sealed record PowerLaw(double Impedance = 0, double Current = 0, double Power = 1, double? Exponent = null)
{
    /// <summary>Within the law's range.</summary>
    public bool IsConstant => this is { Impedance: 0, Current: 0, Power: 1, Exponent: null };

    /// <summary>Above <c>MaxPu</c>, its admittance over that at rated voltage.</summary>
    public double Above { get; init; } = 1;

    /// <summary>The same at <c>MinPu</c>, coming from below.</summary>
    public double Below { get; init; } = 1;

    /// <summary>The same at <c>LowPu</c> and under.</summary>
    public double Lowest { get; init; } = 1;

    public bool JumpsAt(double minPu) =>
        Exponent is not null || Math.Abs(Impedance + (Current / minPu) + (Power / (minPu * minPu)) - Below) > 1e-9;
}
