using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Exact.Models;

/// <summary>
/// The radial configurations that supply the buses of a given one. Each bus takes exactly one arc: a branch in one direction.
/// That alone allows a ring with no source, which generators could feed; so a fictitious unit also flows from the sources
/// to every bus that may draw no power.
/// </summary>
internal sealed class SwitchingModel
{
    private readonly Formulation model;
    private readonly Topology given;
    private readonly bool switches;

    /// <param name="model">Takes the variables and rows.</param>
    /// <param name="given">Decides which buses are supplied, and the state of all that cannot switch.</param>
    /// <param name="switches">Whether any branch may change its state.</param>
    /// <param name="alwaysDraws">Whether a bus takes in active power whatever is built.</param>
    public SwitchingModel(Formulation model, Topology given, bool switches, Func<int, bool> alwaysDraws)
    {
        (this.model, this.given, this.switches) = (model, given, switches);
        Network network = Grid.Network;
        Buses = [.. Enumerable.Range(0, network.Buses.Count).Where(bus => given.PlaceOf(bus).Feeder >= 0)];
        int[] sources = [.. network.Sources.Select(source => source.Bus)];
        foreach (int bus in Buses)
        {
            if (Grid.SourceAt[bus] >= 0)
            {
                Source source = network.Sources[Grid.SourceAt[bus]];
                Arcs.Add(
                    new Arc(
                        $"source_{network.BusName(bus)}", -1, -1, bus, model.One, [bus],
                        [.. Reach([bus], -1).Where(other => other != bus)])
                    {
                        R = source.ROhm / Grid.BaseOhm(bus),
                        X = source.XOhm / Grid.BaseOhm(bus),
                    });
                continue;
            }
            HashSet<int> fedWithoutIt = Reach(sources, bus);
            int[] sure = [.. Buses.Where(other => !fedWithoutIt.Contains(other))];
            foreach (Link link in Grid.Links[bus].Where(link => MayClose(link.Branch) && fedWithoutIt.Contains(link.Bus)))
                Arcs.Add(ArcOf(link, bus, sure));
        }

        Into = Arcs.ToLookup(arc => arc.To);
        OutOf = Arcs.ToLookup(arc => arc.From);
        Along = Arcs.ToLookup(arc => arc.Branch);
        foreach (int bus in Buses)
            model.Equal(Sum.Of(Into[bus].Select(arc => arc.Used)), 1);
        foreach (int branch in Enumerable.Range(0, Grid.Branches.Length).Where(MayClose))
            model.Equal(Closed(branch), model.Whole($"closed_{network.BranchName(branch)}", MaySwitch(branch) ? 0 : 1, 1));
        Connect([.. Buses.Where(bus => Grid.SourceAt[bus] < 0 && Into[bus].Count() > 1 && !alwaysDraws(bus))]);
    }

    public PerUnitNetwork Grid => given.Grid;

    /// <summary>Those that are supplied, in ascending order.</summary>
    public int[] Buses { get; }

    public List<Arc> Arcs { get; } = [];

    public ILookup<int, Arc> Into { get; }

    public ILookup<int, Arc> OutOf { get; }

    /// <summary>By branch.</summary>
    public ILookup<int, Arc> Along { get; }

    public Sum Closed(int branch) => Sum.Of(Along[branch].Select(arc => arc.Used));

    public int[] OpenIn(double[] solution) =>
        [.. Enumerable.Range(0, Grid.Branches.Length)
            .Where(branch => MayClose(branch) ? Along[branch].Sum(arc => solution[arc.Used.Index]) < 0.5 : given.IsOpen(branch))];

    private bool MaySwitch(int branch) => switches && Grid.Network.Branches[branch].Switchable;

    private bool MayClose(int branch) =>
        (MaySwitch(branch) || !given.IsOpen(branch))
        && given.PlaceOf(Grid.Branches[branch].From).Feeder >= 0 && given.PlaceOf(Grid.Branches[branch].To).Feeder >= 0;

    /// <summary>The buses that can be fed from some, through no source and not through the barred bus.</summary>
    private HashSet<int> Reach(int[] starts, int barred)
    {
        HashSet<int> reached = [.. starts];
        for (Stack<int> waiting = new(starts); waiting.TryPop(out int bus);)
        {
            foreach (Link link in Grid.Links[bus])
            {
                if (link.Bus != barred && Grid.SourceAt[link.Bus] < 0 && MayClose(link.Branch) && reached.Add(link.Bus))
                    waiting.Push(link.Bus);
            }
        }
        return reached;
    }

    private Arc ArcOf(Link parent, int bus, int[] sure)
    {
        PerUnitBranch branch = Grid.Branches[parent.Branch];
        bool forward = branch.To == bus;
        double ratio2 = branch.Ratio * branch.Ratio, scale = forward ? 1 : ratio2;
        string name = $"{Grid.Network.BranchName(parent.Branch)}_{(forward ? "forward" : "back")}";
        return new Arc(
            name, parent.Branch, parent.Bus, bus, model.Whole($"z_{name}", 0, 1), sure,
            [.. Reach([bus], parent.Bus).Except(sure).Order()])
        {
            R = scale * branch.R,
            X = scale * branch.X,
            Ratio2 = forward ? 1 / ratio2 : ratio2,
            InverseRating2 = branch.InverseRating2,
            Gauges = branch.InverseRating2 > 0 ? branch.GaugesFeeding(bus) : null,
        };
    }

    private void Connect(HashSet<int> takers)
    {
        if (takers.Count == 0)
            return;
        Dictionary<Arc, Variable> flows = [];
        foreach (Arc arc in Arcs)
        {
            int most = arc.Sure.Concat(arc.Optional).Count(takers.Contains);
            flows[arc] = model.Continuous($"unit_{arc.Name}", 0, most);
            model.AtMost(flows[arc], most * arc.Used);
        }
        foreach (int bus in Buses)
            model.Equal(
                Sum.Of(Into[bus].Select(arc => flows[arc])),
                Sum.Of(OutOf[bus].Select(arc => flows[arc])) + (takers.Contains(bus) ? 1 : 0));
    }
}

/// <summary>
/// A way to feed the bus <c>To</c>, with parameters as in <see cref="FeederNode"/>. A source's own arc has -1 for branch and
/// <c>From</c>.
/// </summary>
/// <param name="Name">For the names of its variables.</param>
/// <param name="Branch">The branch that it runs along.</param>
/// <param name="From">The bus that feeds.</param>
/// <param name="To">The bus that is fed.</param>
/// <param name="Used">1 if the bus is fed this way.</param>
/// <param name="Sure">The buses that it then feeds in every configuration.</param>
/// <param name="Optional">The others that it may feed.</param>
internal sealed record Arc(string Name, int Branch, int From, int To, Variable Used, int[] Sure, int[] Optional)
{
    public double R { get; init; }

    public double X { get; init; }

    public double Ratio2 { get; init; } = 1;

    public double InverseRating2 { get; init; }

    /// <summary>Null where it is unrated, or its series current tells its loading.</summary>
    public Gauge[]? Gauges { get; init; }
}
