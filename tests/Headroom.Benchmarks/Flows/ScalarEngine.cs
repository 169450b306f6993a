using System.Runtime.CompilerServices;
using Headroom.Grid.Topologies;

namespace Headroom.Benchmarks.Flows;

/// <summary>The yardstick: a plain DistFlow sweep over flat arrays, one scenario at a time, for lines without shunts.</summary>
internal sealed class ScalarEngine : IFlowEngine
{
    private readonly int[] parents, places;
    private readonly double[] r, x, flat, p, q, l;
    private readonly double[][] kw, kvar, voltages2;

    public ScalarEngine(FlowBatch batch)
    {
        Topology topology = Topology.Build(new PerUnitNetwork(batch.Network), batch.Network.OpenBranches())!;
        (FeederNode Node, int Parent, double Flat)[] nodes = [];
        foreach (Feeder feeder in topology.Feeders)
        {
            (int first, double pu) = (nodes.Length, batch.Network.Sources[feeder.Source].VoltagePu);
            nodes = [.. nodes, .. feeder.Nodes.Select((node, index) => (node, index == 0 ? -1 : first + node.Parent, pu * pu))];
        }
        (parents, r, x) = (
            [.. nodes.Select(each => each.Parent)], [.. nodes.Select(each => each.Node.R)],
            [.. nodes.Select(each => each.Node.X)]);
        (flat, p, q, l) = (
            [.. nodes.Select(each => each.Flat)], new double[nodes.Length], new double[nodes.Length], new double[nodes.Length]);
        places =
        [
            .. Enumerable.Range(0, nodes.Length).Where(index => parents[index] >= 0).OrderBy(index => nodes[index].Node.Bus),
        ];
        double[][] Table(Func<int, int, double> value) =>
            [
                .. Enumerable.Range(0, batch.Count)
                    .Select(scenario => nodes.Select(each => each.Parent < 0 ? 0 : value(scenario, each.Node.Bus)).ToArray()),
            ];
        (kw, kvar) = (
            Table((scenario, bus) => batch.Demand(scenario, bus).Kw), Table((scenario, bus) => batch.Demand(scenario, bus).Kvar));
        voltages2 = Table((_, _) => 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve()
    {
        for (int scenario = 0; scenario < kw.Length; scenario++)
        {
            double[] v = voltages2[scenario];
            flat.CopyTo(v, 0);
            for (double change = 1; change >= 2e-8;)
            {
                kw[scenario].CopyTo(p, 0);
                kvar[scenario].CopyTo(q, 0);
                for (int i = v.Length - 1; i >= 0; i--)
                {
                    if (parents[i] < 0)
                        continue;
                    l[i] = ((p[i] * p[i]) + (q[i] * q[i])) / v[i];
                    p[parents[i]] += p[i] + (r[i] * l[i]);
                    q[parents[i]] += q[i] + (x[i] * l[i]);
                }
                change = 0;
                for (int i = 0; i < v.Length; i++)
                {
                    if (parents[i] < 0)
                        continue;
                    double next =
                        v[parents[i]] - (2 * ((r[i] * p[i]) + (x[i] * q[i]))) - (((r[i] * r[i]) + (x[i] * x[i])) * l[i]);
                    (change, v[i]) = (double.MaxNative(change, Math.Abs(next - v[i])), next);
                }
            }
        }
    }

    public double VoltagePu(int scenario, int bus) => Math.Sqrt(voltages2[scenario][places[bus]]);
}
