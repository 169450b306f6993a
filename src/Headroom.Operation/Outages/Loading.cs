namespace Headroom.Operation.Outages;

/// <summary>What each bus draws in one scenario, worked out once for all outages.</summary>
internal sealed class Loading : IDemand
{
    public Loading(ScenarioDemand demand, long scenario)
    {
        Batch = new ScenarioBatch(demand, [scenario]);
        Net = [.. Enumerable.Range(0, demand.Buses).Select(bus => Batch.LoadAt(bus, 0, DemandPart.Net))];
        Loads = [.. Net.Select((_, bus) => Batch.LoadAt(bus, 0) is { Kw: > 0 } load ? load : default)];
    }

    /// <summary>Of this scenario alone.</summary>
    public ScenarioBatch Batch { get; }

    public long Scenario => Batch.Scenarios[0];

    /// <summary>Loads less existing generators.</summary>
    public (double Kw, double Kvar)[] Net { get; }

    /// <summary>Loads alone, where they draw power and so can be dropped; otherwise 0.</summary>
    public (double Kw, double Kvar)[] Loads { get; }

    public void At(int bus, Span<double> kw, Span<double> kvar) => (kw[0], kvar[0]) = Net[bus];

    public void Of(int element, Span<double> kw, Span<double> kvar) => Batch.Of(element, kw, kvar);

    public double LoadKw(ReadOnlySpan<int> buses)
    {
        double kw = 0;
        foreach (int bus in buses)
            kw += Loads[bus].Kw;
        return kw;
    }
}
