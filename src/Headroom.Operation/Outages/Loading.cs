using Headroom.Grid.Lanes;
using Headroom.Model.Scenarios;

namespace Headroom.Operation.Outages;

/// <summary>What each bus draws in one scenario, and what each generator group could deliver for a kW of its size.</summary>
/// <param name="Scenario">Its index in the full set.</param>
/// <param name="Net">Loads less existing generators.</param>
/// <param name="Loads">Loads alone, where they draw power and so can be dropped; otherwise 0.</param>
/// <param name="Profiles">By generator group.</param>
internal sealed record Loading(
    long Scenario, (double Kw, double Kvar)[] Net, (double Kw, double Kvar)[] Loads, double[] Profiles)
{
    public static Loading Of(OperatingModel model, long scenario)
    {
        ScenarioBatch batch = new(model.Demand, [scenario]);
        double[] kw = new double[LaneSet.Capacity], kvar = new double[LaneSet.Capacity];
        (double Kw, double Kvar) At(int bus, bool loadsOnly)
        {
            model.Demand.At(bus, batch, kw, kvar, loadsOnly);
            return loadsOnly && kw[0] <= 0 ? default : (kw[0], kvar[0]);
        }

        IEnumerable<int> buses = Enumerable.Range(0, model.Grid.Links.Length);
        return new Loading(
            scenario,
            [.. buses.Select(bus => At(bus, loadsOnly: false))],
            [.. buses.Select(bus => At(bus, loadsOnly: true))],
            Array.ConvertAll(model.ProfileColumns, column => batch.Profile(column)[0]));
    }

    public double LoadKw(ReadOnlySpan<int> buses)
    {
        double kw = 0;
        foreach (int bus in buses)
            kw += Loads[bus].Kw;
        return kw;
    }
}
