using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>
/// The voltages in a three-phase draft with no load, and no shunt but on neutrals. Ties are closed only to reach what is cut
/// off. Every branch and source must have its wiring, and each source's bus its kV; other buses need none yet.
/// </summary>
internal sealed class NoLoadVoltages
{
    private readonly Dictionary<(int Bus, int Node), Complex> kv;
    private readonly (int Branches, int Shunts) counts;

    /// <summary>Loads bring nodes and change no voltage, so an earlier solution holds if nothing else has come.</summary>
    public NoLoadVoltages(NetworkDraft draft)
    {
        ILookup<int, int> met = NodesOf(draft).Where(at => at.Node != 0).ToLookup(at => at.Bus, at => at.Node);
        Nodes = [.. draft.Buses.Select((_, bus) => met[bus].Distinct().Order().ToArray())];
        counts = (draft.Branches.Count, draft.Shunts.Count);
        kv = draft.NoLoad is { } earlier && earlier.counts == counts ? earlier.kv : Solve(draft);
    }

    /// <summary>By bus, all that anything meets but the earth, in ascending order.</summary>
    public int[][] Nodes { get; }

    /// <summary>The Thevenin equivalent of the sources on one bus, which may each have nodes of their own.</summary>
    public static Source Combine(IEnumerable<Source> onBus)
    {
        Source[] sources = [.. onBus];
        if (sources.Length == 1)
            return sources[0];
        int[] nodes = [.. sources.SelectMany(source => source.Wiring!.Nodes).Distinct()];
        (Complex[,] siemens, Complex[] currents) = (new Complex[nodes.Length, nodes.Length], new Complex[nodes.Length]);
        foreach (Source source in sources)
        {
            (int[] own, Complex[] phasors, ComplexMatrix given) = source.Wiring!;
            ComplexMatrix admittance = LineWiring.Admittance(given);
            foreach ((int row, int column) in own.SelectMany((_, row) => own.Select((_, column) => (row, column))))
            {
                siemens[nodes.IndexOf(own[row]), nodes.IndexOf(own[column])] += admittance[row, column];
                currents[nodes.IndexOf(own[row])] += admittance[row, column] * phasors[column] * source.VoltagePu;
            }
        }
        ComplexMatrix ohm = new ComplexMatrix(nodes.Length, (row, column) => siemens[row, column]).Inverse();
        Complex Behind(int row) => currents.Select((current, column) => ohm[row, column] * current).Aggregate((a, b) => a + b);
        return sources[0] with { Wiring = new(nodes, [.. nodes.Select((_, row) => Behind(row) / sources[0].VoltagePu)], ohm) };
    }

    /// <summary>To earth; null where no source reaches the node.</summary>
    public Complex? Kv(int bus, int node) => kv.TryGetValue((bus, node), out Complex own) ? own : null;

    /// <summary>Without these a neutral would float, and could pass for a phase.</summary>
    private static bool EarthsNeutral(Shunt shunt) =>
        shunt.Control is null && shunt.Legs.All(leg => leg is ( > 3, 0) or (0, > 3));

    private static IEnumerable<(int Bus, int Node)> NodesOf(NetworkDraft draft)
    {
        static IEnumerable<(int, int)> Of(int bus, Leg[]? legs) =>
            (legs ?? []).SelectMany(leg => new[] { (bus, leg.From), (bus, leg.To) });
        return
        [
            .. draft.Branches.SelectMany(line => Conductors.EndsOf(line.Item)),
            .. draft.Branches.Select(line => line.Item.Taps?.Regulator?.Relay?.Remote).OfType<RemoteVoltage>()
                .SelectMany(remote => Of(remote.Bus, remote.Legs)),
            .. draft.Sources.SelectMany(source => source.Item.Wiring!.Nodes, (source, node) => (source.Item.Bus, node)),
            .. draft.Shunts.SelectMany(shunt => Of(shunt.Item.Bus, shunt.Item.Legs)),
            .. draft.Loads.SelectMany(load => Of(load.Item.Bus, load.Item.Wiring?.Legs)),
            .. draft.Generators.SelectMany(generator => Of(generator.Item.Bus, generator.Item.Wiring?.Legs)),
        ];
    }

    /// <summary>The widest tie goes first, so that what is cut off gets all its phases.</summary>
    private static IEnumerable<Branch> Energised(NetworkDraft draft)
    {
        DisjointSets joined = new(draft.Buses.Count);
        foreach ((Source source, _) in draft.Sources)
            joined.Join(source.Bus, draft.Sources[0].Item.Bus);
        return draft.Branches.Select(line => line.Item)
            .OrderBy(line => (!line.Closed, !line.InService, -line.Wiring!.ToNodes.Length))
            .Where(line => joined.Join(line.From, line.To) || line.Closed);
    }

    private Dictionary<(int Bus, int Node), Complex> Solve(NetworkDraft draft)
    {
        Dictionary<(int Bus, int Node), Complex> solved = [];
        Source[] sources = [.. draft.Sources.Select(source => source.Item).GroupBy(source => source.Bus).Select(Combine)];
        Branch[] lines = [.. Energised(draft)];
        Conductors reached = new(sources, lines, (_, node) => node != 0);

        // On a base of 1 kV to earth, a voltage per unit reads as kV.
        Network bare = new Network(
            "", [.. Nodes.Select(own => new Bus("", Math.Sqrt(3)) { Phases = new(own, [], true) })],
            [.. lines.Select(line => new Branch(line.Id, line.From, line.To, 0, 0, true) { Wiring = line.Wiring })],
            [.. sources.Select(source => source with { VoltagePu = source.VoltagePu * draft.Kv(source.Bus) / Math.Sqrt(3) })],
            [], [])
        {
            Shunts = [.. draft.Shunts.Select(shunt => shunt.Item).Where(EarthsNeutral)],
        }.WithLoops([]);
        foreach (Feeder feeder in Topology.Build(new PerUnitNetwork(bare), [])!.Feeders)
        {
            NodalModel model = NodalModel.Of(feeder);
            foreach (int bus in feeder.Nodes.Skip(1).Select(node => node.Bus))
            {
                foreach (int node in Nodes[bus].Where(node => reached.Reach(bus, node)))
                    solved[(bus, node)] = bare.Sources[feeder.Source].VoltagePu * model.NoLoad[model.Numbering.Of(bus, node)];
            }
        }
        return solved;
    }
}
