namespace Headroom.Grid.Networks;

/// <summary>The positions of a transformer's tap, in ascending order of their steps, and what moves it.</summary>
/// <param name="Positions">One whole step apart.</param>
/// <param name="Present">An index into them: where every scenario starts.</param>
internal sealed record TapChanger(IReadOnlyList<TapPosition> Positions, int Present)
{
    public Regulator? Regulator { get; init; }

    public bool IsRegulated => Regulator is { Acts: true };
}

/// <summary>A transformer's figures, as a <see cref="Branch"/> has them, on a step as its file numbers it.</summary>
internal readonly record struct TapPosition(double Step, double Ratio, double ROhm, double XOhm, double GUs, double BUs);

/// <summary>Moves a tap one step at a time, until the voltage at one terminal is within a band or the steps end.</summary>
internal sealed record Regulator(double MinPu, double MaxPu)
{
    public bool WatchesFrom { get; init; }

    /// <summary>Line-drop compensation: it watches V - Z I, with I leaving the transformer, on that terminal's own kV.</summary>
    public double CompensationROhm { get; init; }

    public double CompensationXOhm { get; init; }

    /// <summary>Whether it waits for regulators nearer the source to settle. Otherwise all step at once.</summary>
    public bool WaitsForUpstream { get; init; }

    public Relay? Relay { get; init; }

    /// <summary>
    /// As read, whether the plain power flow of its file's own tool lets it act. <c>controls</c> overrules that.
    /// </summary>
    public bool Acts { get; init; } = true;
}
