namespace Headroom.Grid.Flows;

/// <summary>Where and how a device acts on the network.</summary>
internal readonly record struct Terminal(int Bus, TerminalKind Kind = TerminalKind.Power)
{
    /// <summary>Of a terminal of the kind <see cref="TerminalKind.Curves"/>.</summary>
    public InverterCurves? Curves { get; init; }
}

internal enum TerminalKind
{
    /// <summary>It injects constant power.</summary>
    Power,

    /// <summary>
    /// It takes power off the loads at its bus, and so off their own phases. In a balanced network it is as the first.
    /// </summary>
    Relief,

    /// <summary>It is a susceptance: its kvar are those at 1 pu, and grow with the square of the voltage.</summary>
    Shunt,

    /// <summary>It holds the source at its bus: in the place of kW it gives the squared voltage in pu.</summary>
    SourceVoltage,

    /// <summary>It injects a generator's power, which stops where the voltage change is measured.</summary>
    Inverter,

    /// <summary>
    /// It follows an inverter's terminal, and subjects that to its curves: it gives the size in the place of kW, and the kW
    /// available in the place of kvar.
    /// </summary>
    Curves,

    /// <summary>It injects nothing, but feeds a fault: in the place of kW it gives that current, as kVA at 1 pu.</summary>
    FaultInfeed,
}

/// <summary>Power into the network, or a slope by each of its two parts.</summary>
internal readonly record struct Injection(double Kw, double Kvar)
{
    public static Injection operator +(Injection a, Injection b) => new(a.Kw + b.Kw, a.Kvar + b.Kvar);

    public static Injection operator *(double factor, Injection a) => new(factor * a.Kw, factor * a.Kvar);

    public double Dot(Injection other) => (Kw * other.Kw) + (Kvar * other.Kvar);
}
