using Headroom.Grid.Balanced;
using Headroom.Grid.Topologies;
using Headroom.Model.Results;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>A limit that a solved area is past.</summary>
/// <param name="Kind">The limit.</param>
/// <param name="Place">
/// For the rating of the SOP that holds an island, node 0 is the end that holds it and node 1 the other.
/// </param>
/// <param name="Violation">Positive.</param>
/// <param name="Slope">
/// Of the violation, by what it is read from: a squared voltage or current, a demand, the import, or an end's kVA.
/// </param>
internal readonly record struct Breach(LimitKind Kind, Port Place, double Violation, double Slope)
{
    /// <summary>An SOP's rating is the only one on apparent power that the flow decides.</summary>
    public const LimitKind HolderRating = LimitKind.GeneratorKva;

    public bool IsOfHolder => Kind == HolderRating;

    /// <summary>Lists those that are worse than at the neighbouring nodes, the worst first.</summary>
    public static void Find(AreaFlow flow, LimitBand band, List<Breach> breaches)
    {
        breaches.Clear();
        for (int feeder = 0; feeder < flow.Count; feeder++)
        {
            Scan(flow[feeder], feeder, band, breaches);
            flow.Holders[feeder]?.AddBreaches(breaches);
        }
        if (flow.Area.IsWhole)
        {
            (double importKw, double demandKvar) = flow.Totals();
            breaches.Add(new Breach(LimitKind.Export, default, band.Export(importKw), -1 / band.ScaleKw));
            breaches.Add(new Breach(LimitKind.Overcompensation, default, band.Overcompensation(demandKvar), -1 / band.ScaleKw));
        }
        breaches.RemoveAll(breach => breach.Violation <= 0);
        breaches.Sort(
            (a, b) => (b.Violation, a.Place.Feeder, a.Place.Node, a.Kind).CompareTo((a.Violation, b.Place.Feeder, b.Place.Node, b.Kind))
        );
    }

    private static void Scan(FeederFlow flow, int feeder, LimitBand band, List<Breach> breaches)
    {
        FeederNode[] nodes = flow.Feeder.Nodes;
        double low2 = band.MinVoltagePu * band.MinVoltagePu, high2 = band.MaxVoltagePu * band.MaxVoltagePu;
        for (int node = 1; node < nodes.Length; node++)
        {
            Port place = new(feeder, node);
            if (!band.Limits.BusBackfeed)
                breaches.Add(new Breach(LimitKind.BusBackfeed, place, band.Backfeed(flow.DemandKw(node)[0]), -1 / band.ScaleKw));
            if (nodes[node].Branch < 0)
                continue;
            double voltage2 = flow.Voltage2(node)[0], loading2 = Loading2(flow, node);
            if (voltage2 < low2 && IsPeak(flow, node, static (flow, at) => -flow.Voltage2(at)[0]))
                breaches.Add(
                    new Breach(
                        LimitKind.MinVoltage, place, band.LowVoltage(voltage2),
                        -0.5 / (band.MinVoltagePu * Math.Sqrt(voltage2))));
            if (voltage2 > high2 && IsPeak(flow, node, static (flow, at) => flow.Voltage2(at)[0]))
                breaches.Add(
                    new Breach(
                        LimitKind.MaxVoltage, place, band.HighVoltage(voltage2),
                        0.5 / (band.MaxVoltagePu * Math.Sqrt(voltage2))));
            if (loading2 > 1 && IsPeak(flow, node, Loading2))
                breaches.Add(
                    new Breach(
                        LimitKind.Current, place, band.Current(loading2),
                        0.5 * nodes[node].InverseRating2 / Math.Sqrt(loading2)));
        }
    }

    private static double Loading2(FeederFlow flow, int node) => flow.Current2(node)[0] * flow.Feeder.Nodes[node].InverseRating2;

    private static bool IsPeak(FeederFlow flow, int node, Func<FeederFlow, int, double> reading)
    {
        FeederNode[] nodes = flow.Feeder.Nodes;
        double own = reading(flow, node);
        for (int child = node + 1; child < nodes[node].End; child = nodes[child].End)
        {
            if (reading(flow, child) > own)
                return false;
        }
        return nodes[nodes[node].Parent].Branch < 0 || reading(flow, nodes[node].Parent) < own;
    }
}
