namespace Headroom.Grid.Networks;

/// <summary>
/// What OpenDSS's regulator control adds to a <see cref="Regulator"/> of a <see cref="TransformerWiring"/>. The regulator's band
/// is then in pu of the watched winding's rated voltage, across a coil. It takes 70 % of the steps that it needs at once.
/// </summary>
/// <param name="Id">As the file names it.</param>
/// <param name="Winding">The index of the winding that it watches.</param>
internal sealed record Relay(string Id, int Winding)
{
    /// <summary>Of the limbs.</summary>
    public PhaseChoice Phase { get; init; } = PhaseChoice.First;

    /// <summary>Of the controls that want to move, those with the least delay move first.</summary>
    public double DelayS { get; init; } = 15;

    /// <summary>Whether the delay shrinks as the voltage leaves the band.</summary>
    public bool IsInverseTime { get; init; }

    /// <summary>In one move. At 0 it never moves.</summary>
    public int MostSteps { get; init; } = 16;

    /// <summary>The most voltage at the winding itself, whatever the compensation asks for.</summary>
    public double? CeilingPu { get; init; }

    /// <summary>Compensation by magnitude alone, in the place of R and X: it watches |V| - Z |I|.</summary>
    public double CompensationZOhm { get; init; }

    public RemoteVoltage? Remote { get; init; }

    public ReverseMode? Reverse { get; init; }
}

/// <summary>A bus that a regulator watches in the place of its winding, with no compensation.</summary>
/// <param name="Bus">Its index.</param>
/// <param name="Legs">By limb.</param>
/// <param name="RatedKv">The voltage across a leg that counts as 1 pu.</param>
internal sealed record RemoteVoltage(int Bus, Leg[] Legs, double RatedKv);

/// <summary>What a regulator does once more than <paramref name="ThresholdKw"/> flow into the watched winding.</summary>
/// <param name="ThresholdKw">It turns back once as much flows out.</param>
/// <param name="Settings">Its band and compensation then.</param>
internal sealed record ReverseMode(double ThresholdKw, Regulator Settings)
{
    public double CompensationZOhm { get; init; }

    public double DelayS { get; init; } = 60;

    /// <summary>Whether it goes on holding the same side. Otherwise it holds the other.</summary>
    public bool IsCogeneration { get; init; }

    /// <summary>If given, it goes to a tap of 1 with this delay, and holds nothing.</summary>
    public double? NeutralDelayS { get; init; }
}
