namespace Headroom.Operation.Outages;

/// <summary>What each bus draws in one scenario, worked out once for all outages.</summary>
internal sealed class Loading : IDemand
{
    private readonly ScenarioDemand demand;

    private Loading(ScenarioDemand demand, long scenario) =>
        (this.demand, Scenario, Net, Loads) =
            (demand, scenario, new (double, double)[demand.Buses], new (double, double)[demand.Buses]);

    /// <summary>Of this scenario alone.</summary>
    public ScenarioBatch Batch => field ??= new(demand, [Scenario]);

    public long Scenario { get; }

    /// <summary>Loads less existing generators.</summary>
    public (double Kw, double Kvar)[] Net { get; }

    /// <summary>Loads alone, where they draw power and so can be dropped; otherwise 0.</summary>
    public (double Kw, double Kvar)[] Loads { get; }

    public static Loading Of(ScenarioDemand demand, long scenario) => Of(demand, new ScenarioBatch(demand, [scenario]))[0];

    /// <summary>By lane.</summary>
    public static Loading[] Of(ScenarioDemand demand, ScenarioBatch batch)
    {
        Loading[] all = Array.ConvertAll(batch.Scenarios, scenario => new Loading(demand, scenario));
        Span<double> kw = stackalloc double[LaneSet.Capacity], kvar = stackalloc double[LaneSet.Capacity];
        for (int bus = 0; bus < demand.Buses; bus++)
        {
            demand.At(bus, batch, kw, kvar);
            for (int lane = 0; lane < all.Length; lane++)
                all[lane].Net[bus] = (kw[lane], kvar[lane]);
            demand.At(bus, batch, kw, kvar, DemandPart.Loads);
            for (int lane = 0; lane < all.Length; lane++)
                all[lane].Loads[bus] = kw[lane] > 0 ? (kw[lane], kvar[lane]) : default;
        }
        return all;
    }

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
