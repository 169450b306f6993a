// The branch-flow equations of one scenario, on every arc that may be used.
//
//   z      1 if the arc is used                   v      squared voltage at a bus
//   P, Q   power that arrives through the arc     w, u   z v at the bus that it feeds, and at the bus that feeds it
//   lP     P² / w, and lQ likewise                l      lP + lQ, the squared current
//
//   Σ in P = demand - generation + g v + Σ out (P + r l)        likewise Q
//   a u = w + 2 (r P + x Q) + (r² + x²) l                       v = Σ in w
//
// Relaxed, lP w ≥ P² and lQ w ≥ Q², which are cones. The AC model adds l v = P² + Q².

using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Operation.Assets.Generators;

namespace Headroom.Exact.Models;

internal sealed class FlowModel
{
    /// <summary>By how much operation lets a power pass its limit.</summary>
    private const double SlackKw = 0.005;

    private readonly StudyModel whole;
    private readonly Formulation model;
    private readonly ScenarioRanges ranges;
    private readonly string suffix;
    private readonly Dictionary<int, Variable> voltages = [];
    private readonly Dictionary<Arc, ArcFlow> flows = [];
    private readonly List<Sum> losses = [], netKvar = [];

    public FlowModel(StudyModel whole, ScenarioRanges ranges, long scenario)
    {
        (this.whole, model, this.ranges, suffix) = (whole, whole.Formulation, ranges, $"_s{scenario + 1}");
        foreach (int bus in Switching.Buses)
            voltages[bus] = model.Continuous(
                $"v_{Network.BusName(bus)}{suffix}", ranges.Voltage2(bus).Lowest, ranges.Voltage2(bus).Highest);
        foreach (Arc arc in Switching.Arcs)
            flows[arc] = Flow(arc);
        foreach (int bus in Switching.Buses)
            Balance(bus);
        CapVoltages();
        foreach ((Arc arc, (double r, double x, double d)) in VoltageSag.Of(Switching, ranges, BaseKva) ?? [])
            model.Guard(flows[arc].W + (2 * r * flows[arc].P) + (2 * x * flows[arc].Q), (ranges.HighestSource2 - d) * arc.Used);

        LimitRules limits = whole.Study.Limits;
        if (limits.ExportKw is { } exportKw)
            model.AtMost(-(exportKw + SlackKw) / BaseKva, Sum.Of(Switching.OutOf[-1].Select(arc => flows[arc].P)));
        if (!limits.Overcompensation)
            model.AtMost(-SlackKw / BaseKva, Sum.Of(netKvar));
    }

    public Sum LossKw => BaseKva * Sum.Of(losses);

    public Sum LoadBalance => Sum.Of(Switching.Arcs.Select(arc => BaseKva * BaseKva * arc.InverseRating2 * flows[arc].Rated));

    private SwitchingModel Switching => whole.Switching;

    private Network Network => whole.Study.Network;

    private double BaseKva => whole.BaseKva;

    /// <summary>Adds Σ |V - 1|. Below 1 pu it is convex in v; above, the relaxation takes its chord.</summary>
    public Sum AddVoltageDeviation() =>
        Sum.Of(
            Switching.Buses.Select(bus =>
            {
                Variable v = voltages[bus],
                    magnitude = model.Continuous($"pu_{Network.BusName(bus)}{suffix}", Math.Sqrt(v.Lowest), Math.Sqrt(v.Highest));
                Variable deviation = model.Continuous($"deviation_{Network.BusName(bus)}{suffix}", 0, 1 + magnitude.Highest);
                model.Cones.Add(new Cone(magnitude, v, model.One, magnitude.Lowest, magnitude.Highest));
                model.AtMost(1 - magnitude, deviation);
                model.AtMost(magnitude - 1, deviation);
                model.AtMost(v - 1, (1 + magnitude.Highest) * deviation);
                if (whole.IsAc)
                    model.Quadratic(v, new Product(-1, magnitude, magnitude));
                return deviation;
            }));

    private ArcFlow Flow(Arc arc)
    {
        (ArcRange range, Variable v, string name) = (ranges.Arcs[arc], voltages[arc.To], arc.Name + suffix);
        (double r, double x) = (BaseKva * arc.R, BaseKva * arc.X);
        Variable w = model.Continuous($"w_{name}", 0, v.Highest), l = model.Continuous($"l_{name}", 0, range.MostCurrent2);
        model.Guard(v.Lowest * arc.Used, w);
        model.Guard(w, v.Highest * arc.Used);
        (Variable p, Sum backP, Sum squareP) = Part("P", range.LeastP);
        (Variable q, Sum backQ, Sum squareQ) = Part("Q", range.LeastQ);
        model.Equal(l, squareP + squareQ);
        if (arc.InverseRating2 > 0)
            model.Guard(l, l.Highest * arc.Used);
        if (whole.IsAc && (r != 0 || x != 0 || arc.InverseRating2 > 0))
            model.Quadratic(0, new Product(1, l, v), new Product(-1, p, p), new Product(-1, q, q));

        Sum u = 1 / arc.Ratio2 * (w + (2 * r * p) + (2 * x * q) + (((r * r) + (x * x)) * l));
        if (arc.From < 0)
        {
            model.Equal(u, SourceVoltage2(arc));
        }
        else
        {
            model.Guard(voltages[arc.From].Lowest * arc.Used, u);
            model.AtMost(u, voltages[arc.From].Highest * arc.Used);
            losses.Add(r * l);
        }
        Variable rated = arc.Gauges is null ? l : TerminalRatings.Add(whole, ranges, arc, name, (l, p, q, w));
        return new ArcFlow(p, q, l, w, u, (2 * r * backP) + (2 * x * backQ), rated);

        // The cone bounds the size of a power. What that has above the power itself is twice the flow towards the source.
        (Variable Power, Sum Back, Sum Square) Part(string symbol, double least)
        {
            Variable power = model.Continuous($"{symbol}_{name}", Math.Min(0, least), range.MostPower), size = power;
            model.Guard(least * arc.Used, power);
            model.Guard(power, power.Highest * arc.Used);
            if (least < 0)
            {
                size = model.Continuous($"abs{symbol}_{name}", 0, range.MostPower);
                model.AtMost(power, size);
                model.AtMost(-1 * power, size);
            }
            Variable square = model.Continuous($"l{symbol}_{name}", 0, range.MostCurrent2);
            if (arc.From >= 0 || r != 0 || x != 0)
                model.Cones.Add(new Cone(size, square, w, Math.Max(0, least) / v.Highest, range.MostPower / v.Lowest));
            return (power, 0.5 * (size - power), square);
        }
    }

    private Sum SourceVoltage2(Arc arc)
    {
        double[] steps = ranges.SourceSteps2(Switching.Grid.SourceAt[arc.To]);
        if (steps.Length == 1)
            return steps[0];

        // A tap is at or above each step or not, which splits its range evenly when the solver branches.
        Variable[] reached =
            [.. Enumerable.Range(1, steps.Length - 1).Select(step => model.Whole($"tap{step}_{arc.Name}{suffix}", 0, 1))];
        for (int step = 1; step < reached.Length; step++)
            model.AtMost(reached[step], reached[step - 1]);
        return steps[0] + Sum.Of(reached.Select((step, below) => (steps[below + 1] - steps[below]) * step));
    }

    private void Balance(int bus)
    {
        (Variable v, Bus own) = (voltages[bus], Network.Buses[bus]);
        model.Equal(v, Sum.Of(Switching.Into[bus].Select(arc => flows[arc].W)));
        (Sum p, Sum q) = NetDemand(bus);
        (p, q) = (p + (own.ShuntKw / BaseKva * v), q - (own.ShuntKvar / BaseKva * v));
        foreach (Link link in Switching.Grid.Links[bus])
        {
            // The product of v and the branch's state, by McCormick's rows, which are exact where the state is whole.
            Sum closed = Switching.Closed(link.Branch),
                whileClosed = Sum.Of(Switching.Along[link.Branch].Select(arc => arc.To == bus ? flows[arc].W : flows[arc].U));
            if (Switching.Along.Contains(link.Branch))
            {
                model.AtMost(v.Lowest * (1 - closed), v - whileClosed);
                model.Guard(v - whileClosed, v.Highest * (1 - closed));
            }
            PerUnitBranch branch = Switching.Grid.Branches[link.Branch];
            (Complex ifClosed, Complex ifOpen) =
                branch.From == bus ? (branch.ClosedAtFrom, branch.OpenAtFrom) : (branch.ClosedAtTo, branch.OpenAtTo);
            Sum lost = (ifClosed.Real / BaseKva * whileClosed) + (ifOpen.Real / BaseKva * (v - whileClosed));
            losses.Add(lost);
            (p, q) = (
                p + lost, q - (ifClosed.Imaginary / BaseKva * whileClosed) - (ifOpen.Imaginary / BaseKva * (v - whileClosed)));
        }
        foreach (Arc arc in Switching.OutOf[bus])
            (p, q) = (p + flows[arc].P + (BaseKva * arc.R * flows[arc].L), q + flows[arc].Q + (BaseKva * arc.X * flows[arc].L));
        model.Equal(Sum.Of(Switching.Into[bus].Select(arc => flows[arc].P)), p);
        model.Equal(Sum.Of(Switching.Into[bus].Select(arc => flows[arc].Q)), q);
    }

    private (Sum P, Sum Q) NetDemand(int bus)
    {
        (Sum p, Sum q) = (ranges.Demand[bus].Real, ranges.Demand[bus].Imaginary);
        foreach (Site site in whole.Siting.At[bus])
        {
            (GeneratorGroup group, double profile) = (whole.Study.Generators[site.Group], ranges.Profiles[site.Group]);
            double reach = group.KvarPerKw * Math.Max(0, profile), largest = site.Size.Highest;
            (Sum kw, Variable kvar) = (
                profile * site.Size, model.Continuous($"q_{site.Name}{suffix}", -reach * largest, reach * largest));
            model.AtMost(kvar, reach * site.Size);
            model.AtMost(-1 * kvar, reach * site.Size);
            if (group.MaxKva / BaseKva is { } kva && profile > 0)
                model.AtMost(
                    (profile * profile * Square(site.Size)) + Square(kvar),
                    (kva + (SlackKw / BaseKva)) * (kva + (SlackKw / BaseKva)));
            (p, q) = (p - kw, q - kvar);
        }
        if (!whole.Study.Limits.BusBackfeed && whole.Siting.At.Contains(bus))
            model.AtMost(-SlackKw / BaseKva, p);
        netKvar.Add(q);
        return (p, q);
    }

    private Variable Square(Variable root)
    {
        Variable square = model.Continuous($"square_{root.Name}{suffix}", 0, root.Highest * root.Highest);
        model.Cones.Add(new Cone(root, square, model.One, root.Lowest, root.Highest));
        return square;
    }

    /// <summary>Only reverse power raises a voltage. Without this, half-used arcs lift all voltages to their limit.</summary>
    private void CapVoltages()
    {
        Sum rise = Sum.Of(Switching.Arcs.Select(arc => flows[arc].Rise));
        if (whole.IsHosting || rise.Collected().Length == 0)
            return;
        Variable cap = model.Continuous($"vcap{suffix}", 0, Switching.Buses.Max(bus => voltages[bus].Highest));
        model.AtMost(cap, ranges.RatioProduct2 * (ranges.HighestSource2 + rise));
        foreach (int bus in Switching.Buses)
            model.Guard(voltages[bus], cap);
    }

    /// <summary>An arc's variables. <c>Rise</c> is what its flow towards the source adds to the squared voltage.</summary>
    private sealed record ArcFlow(Variable P, Variable Q, Variable L, Variable W, Sum U, Sum Rise, Variable Rated);
}
