using System.Numerics;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Exact.Models;

/// <summary>
/// One scenario's demand, and ranges that hold for every AC solution within the limits, in the model's unit of power.
/// An arc carries at least the net demand behind it, since losses are not negative; and by Kirchhoff's law its current is
/// at most the sum of the currents behind it.
/// </summary>
internal sealed class ScenarioRanges
{
    private readonly Study study;
    private readonly SwitchingModel switching;
    private readonly SitingModel siting;
    private readonly double baseKva, lowestPu;

    /// <summary>By bus: the least that it draws with its shunts, and the largest current that they draw together.</summary>
    private readonly (double P, double Q, double Current)[] extremes;

    public ScenarioRanges(
        Study study, ScenarioDemand demand, long scenario, SwitchingModel switching, SitingModel siting, double baseKva)
    {
        (this.study, this.switching, this.siting, this.baseKva) = (study, switching, siting, baseKva);
        PerUnitNetwork grid = switching.Grid;
        lowestPu = grid.Network.LimitedBuses().Concat(grid.Network.Buses.Where(bus => bus.IsInternal))
            .Select(bus => bus.Band.MinPu).DefaultIfEmpty(1).Min();
        ScenarioBatch batch = new(demand, [scenario]);
        Demand = [.. Enumerable.Range(0, grid.Links.Length).Select(bus => DemandKva(demand, batch, bus) / baseKva)];
        Profiles = [.. study.Generators.Select(group => batch.Profile(demand.Settings.Table.IndexOf(group.Profile))[0])];
        RatioProduct2 = grid.Branches.Aggregate(
            1.0, (product, branch) => product * Math.Max(branch.Ratio * branch.Ratio, 1 / (branch.Ratio * branch.Ratio)));
        extremes = [.. Enumerable.Range(0, grid.Links.Length).Select(Extremes)];
        Arcs = switching.Arcs.ToDictionary(arc => arc, RangeOf);
        double rise = switching.Along.Sum(arcs => (arcs.Key < 0 ? arcs.Sum(Rise) : arcs.Max(Rise)));
        Ceiling2 = RatioProduct2 * (HighestSource2 + rise);
    }

    /// <summary>By bus: loads less existing generators.</summary>
    public Complex[] Demand { get; }

    /// <summary>By generator group.</summary>
    public double[] Profiles { get; }

    public Dictionary<Arc, ArcRange> Arcs { get; }

    /// <summary>The most by which all transformers together can raise a squared voltage or current.</summary>
    public double RatioProduct2 { get; }

    /// <summary>Whether no bus can inject active or reactive power.</summary>
    public bool OnlyDraws =>
        siting.Sites.Count == 0
        && extremes.Index().All(bus => (bus.Item.P, bus.Item.Q) == (Demand[bus.Index].Real, Demand[bus.Index].Imaginary))
        && Demand.All(demand => demand is { Real: >= 0, Imaginary: >= 0 });

    public double HighestSource2 => Enumerable.Range(0, study.Network.Sources.Count).Max(source => SourceSteps2(source).Max());

    /// <summary>No squared voltage can be higher, whatever the limits.</summary>
    private double Ceiling2 { get; } = double.PositiveInfinity;

    public static Complex DemandKva(ScenarioDemand demand, ScenarioBatch batch, int bus)
    {
        Span<double> kw = stackalloc double[LaneSet.Capacity], kvar = stackalloc double[LaneSet.Capacity];
        demand.At(bus, batch, kw, kvar);
        return new Complex(kw[0], kvar[0]);
    }

    /// <summary>The squared voltages that a source can hold.</summary>
    public double[] SourceSteps2(int source)
    {
        IEnumerable<double> steps = study.Find<TapChangers>()?.StepsPu() ?? [study.Network.Sources[source].VoltagePu];
        return [.. steps.Select(pu => pu * pu)];
    }

    /// <summary>A source's bus has no limits. Behind an impedance, it is taken to stay within half its voltage.</summary>
    public (double Lowest, double Highest) Voltage2(int bus)
    {
        int source = switching.Grid.SourceAt[bus];
        if (source < 0)
        {
            (double minPu, double maxPu) = switching.Grid.Network.Buses[bus].Band;
            return (minPu * minPu, Math.Clamp(Ceiling2, minPu * minPu, maxPu * maxPu));
        }
        double[] steps = SourceSteps2(source);
        return switching.Grid.IsIdeal(source)
            ? (steps.Min(), steps.Max())
            : (0.25 * steps.Min(), Math.Min(Ceiling2, 2.25 * steps.Max()));
    }

    private double Rise(Arc arc) => Math.Max(0, -2 * baseKva * ((arc.R * Arcs[arc].LeastP) + (arc.X * Arcs[arc].LeastQ)));

    private (double P, double Q, double Current) Extremes(int bus)
    {
        PerUnitNetwork grid = switching.Grid;
        Bus own = grid.Network.Buses[bus];
        Complex[] shunts =
        [
            new(own.ShuntKw, own.ShuntKvar),
            .. grid.Links[bus].Select(link => grid.Branches[link.Branch]).SelectMany(branch =>
                branch.From == bus ? [branch.ClosedAtFrom, branch.OpenAtFrom] : new[] { branch.ClosedAtTo, branch.OpenAtTo }),
        ];
        (double lowest, double highest) = Voltage2(bus);
        return (
            Demand[bus].Real + (highest / baseKva * shunts.Sum(shunt => Math.Min(0, shunt.Real))),
            Demand[bus].Imaginary - (highest / baseKva * shunts.Sum(shunt => Math.Max(0, shunt.Imaginary))),
            (Demand[bus].Size() / Math.Sqrt(lowest)) + (Math.Sqrt(highest) / baseKva * shunts.Sum(Phasors.Size)));
    }

    /// <summary>The series current differs from a terminal's by no more than the charging.</summary>
    private double MostCurrent(Arc arc, Gauge gauge)
    {
        double weight = arc.InverseRating2 * Math.Max(gauge.OfCurrent, gauge.OfPower * Voltage2(gauge.Bus).Lowest);
        return ((1 / Math.Sqrt(weight))
            + Math.Sqrt(gauge.Current2.V * Voltage2(arc.To).Highest)) / (baseKva * Math.Sqrt(gauge.Current2.L));
    }

    private ArcRange RangeOf(Arc arc)
    {
        int[] behind = [.. arc.Sure, .. arc.Optional];
        double Output(Func<GeneratorGroup, double, double> share) =>
            siting.MostOutput(behind, [.. study.Generators.Zip(Profiles, share)]);
        double leastP =
            arc.Sure.Sum(bus => extremes[bus].P)
            + arc.Optional.Sum(bus => Math.Min(0, extremes[bus].P))
            - Output((_, profile) => profile);
        double leastQ = arc.Sure.Sum(bus => extremes[bus].Q) + arc.Optional.Sum(bus => Math.Min(0, extremes[bus].Q))
            - Output((group, profile) => profile * group.KvarPerKw);
        double current = Math.Sqrt(RatioProduct2) * (behind.Sum(bus => extremes[bus].Current)
            + (Output((group, profile) => Math.Abs(profile) / group.MinPowerFactor) / lowestPu));
        if (arc.InverseRating2 > 0)
            current = Math.Min(
                current, arc.Gauges?.Min(gauge => MostCurrent(arc, gauge)) ?? 1 / (baseKva * Math.Sqrt(arc.InverseRating2)));
        double power = current * Math.Sqrt(Voltage2(arc.To).Highest);
        return new ArcRange(Math.Clamp(leastP, -power, power), Math.Clamp(leastQ, -power, power), power, current * current);
    }
}

/// <summary>For an arc that is used.</summary>
internal readonly record struct ArcRange(double LeastP, double LeastQ, double MostPower, double MostCurrent2);
