using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace Headroom.Planning.Tests.Capacities;

/// <summary>
/// Whether some units fit, by Newton-Raphson, damped iteration of the curves, and the inverse of the admittance matrix. It takes
/// networks of plain lines that keep their limits without a unit.
/// </summary>
internal sealed class GridCodeScan(Study study)
{
    private readonly ScenarioTable table = study.Scenarios.Table;

    /// <summary>The only kind of limit that counts.</summary>
    public LimitKind? Only { get; init; }

    public int[] Open { get; init; } = study.Network.OpenBranches();

    /// <summary>By row, what stands before the unit.</summary>
    public Func<int, IEnumerable<ExistingGenerator>> Standing { get; init; } = _ => [];

    public IEnumerable<int> Rows => Enumerable.Range(0, table.Count);

    private bool OfLoad => study.Capacity.Of == CapacityOf.Load;

    private GeneratorGroup Group => study.Generators[0];

    /// <summary>The largest value up to some that holds, where all smaller ones do.</summary>
    public static double Largest(Func<double, bool> holds, double most)
    {
        (double low, double high) = holds(most) ? (most, most) : (0, most);
        while (high - low > 1e-5 * most)
            (low, high) = holds((low + high) / 2) ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }

    public double Output(int row) => Profile(OfLoad ? study.Capacity.LoadProfile : Group.Profile, row);

    public bool Fits(params (int Bus, double Kw)[] units) => Rows.All(row => Fits(row, 1, units));

    /// <summary>With a share of their available power let through.</summary>
    public bool Fits(int row, double share, params (int Bus, double Kw)[] units)
    {
        if (Solve(row, share, units) is not var (flow, generators))
            return false;
        (Network network, LimitRules limits) = (study.Network, study.Limits);
        int[] buses = [.. Enumerable.Range(0, network.Buses.Count).Except(network.Sources.Select(source => source.Bus))];
        NewtonRaphson? stopped = limits.VoltageChangePu is null || OfLoad ? null : Flow(row, []);
        (LimitKind Kind, Func<bool> Breaks)[] all =
        [
            (LimitKind.MaxVoltage, () => buses.Any(bus => flow.VoltagesPu[bus] > limits.MaxVoltagePu)),
            (LimitKind.MinVoltage, () => buses.Any(bus => flow.VoltagesPu[bus] < limits.MinVoltagePu)),
            (LimitKind.Current, () => flow.CurrentsA.Any(amperes => amperes > limits.CurrentA)),
            (LimitKind.Export, () => -flow.ImportKw > limits.ExportKw),
            (LimitKind.VoltageChange, () =>
                buses.Any(bus => Math.Abs(flow.VoltagesPu[bus] - stopped?.VoltagesPu[bus] ?? 0) > limits.VoltageChangePu)),
            (LimitKind.OneWay, () => limits.OneWay.Any(branch => DeliveredKw(row, flow, generators, branch) < -0.005)),
            (LimitKind.FaultLevel, () => limits.FaultKa is { } most && !OfLoad && FaultKa(units)
                .Where((_, bus) => buses.Contains(bus)).Max() > most),
        ];
        return !all.Any(limit => (Only ?? limit.Kind) == limit.Kind && limit.Breaks());
    }

    /// <summary>The flow, with what the units then inject. Null where there is none.</summary>
    public (NewtonRaphson Flow, ExistingGenerator[] Units)? Solve(int row, double share, params (int Bus, double Kw)[] units)
    {
        ExistingGenerator At((int Bus, double Kw) unit, double pu)
        {
            double kw = unit.Kw * Output(row), factor = study.Capacity.LoadPowerFactor;
            if (OfLoad)
                return new(unit.Bus, -share * kw, -share * kw * Math.Tan(Math.Acos(factor)));
            double kvar = unit.Kw * (Share(Group.VoltVar, pu) ?? 0), kva = Group.VoltVarKva ?? double.PositiveInfinity;
            double capKw =
                Math.Min(Math.Min(kw, unit.Kw * (Share(Group.VoltWatt, pu) ?? 1)), Math.Sqrt((kva * kva) - (kvar * kvar)));
            return new(unit.Bus, capKw - ((1 - share) * kw), kvar);
        }

        double[] pu = [.. units.Select(_ => 1.0)];
        while (true)
        {
            ExistingGenerator[] given = [.. units.Zip(pu, At)];
            if (Flow(row, given) is not { } flow)
                return null;
            double[] steps = [.. units.Select((unit, at) => flow.VoltagesPu[unit.Bus] - pu[at])];
            if (OfLoad || Group.Curves is null || steps.All(step => Math.Abs(step) < 1e-8))
                return (flow, given);
            pu = [.. pu.Zip(steps, (each, step) => each + (0.2 * step))];
        }
    }

    public double[] FaultKa(params (int Bus, double Kw)[] units)
    {
        Network network = study.Network;
        Matrix<Complex> y = Matrix<Complex>.Build.Dense(network.Buses.Count, network.Buses.Count);
        foreach (Branch line in network.Branches.Where((_, branch) => !Open.Contains(branch)))
        {
            Complex siemens = 1 / new Complex(line.ROhm, line.XOhm);
            foreach ((int a, int b) in new[] { (line.From, line.To), (line.To, line.From) })
                (y[a, a], y[a, b]) = (y[a, a] + siemens, y[a, b] - siemens);
        }
        double kv = network.Buses[0].Kv;
        foreach (Source source in network.Sources)
            y[source.Bus, source.Bus] += 1 / Complex.FromPolarCoordinates(
                1.1 * kv * kv / source.Fault!.Value.Mva, Math.Atan(1 / source.Fault.Value.Rx));
        Matrix<Complex> z = y.Inverse();
        return
        [
            .. network.Buses.Select((_, bus) => ((1.1 * kv / Math.Sqrt(3)) + units.Aggregate(Complex.Zero, (sum, unit) => sum
                + (z[bus, unit.Bus] * Complex.FromPolarCoordinates(
                    Group.FaultFactor * unit.Kw / 1000 / kv / Math.Sqrt(3), -z[unit.Bus, unit.Bus].Phase)))
                .Magnitude) / z[bus, bus].Magnitude),
        ];
    }

    private static double? Share(VoltageCurve? curve, double pu) => curve?.Points is not { } points ? null
        : points[0].Share
            + points.Zip(points.Skip(1), (a, b) => (b.Share - a.Share) * Math.Clamp((pu - a.Pu) / (b.Pu - a.Pu), 0, 1)).Sum();

    private NewtonRaphson? Flow(int row, ExistingGenerator[] units)
    {
        double load = Profile("load", row);
        try
        {
            Network network = study.Network with
            {
                Loads = [.. study.Network.Loads.Where(each => !each.IsConnection)
                    .Select(each => new Load(each.Bus, load * each.PKw, load * each.QKvar))],
                Generators = [.. Standing(row), .. units],
            };
            return NewtonRaphson.Solve(NewtonRaphson.Regulate(network with
            {
                Branches = [.. network.Branches.Select(
                (line, at) => line with { Closed = !Open.Contains(at) })]
            }), Open);
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>What all beyond a branch draws and loses.</summary>
    private double DeliveredKw(int row, NewtonRaphson flow, ExistingGenerator[] units, int branch)
    {
        Network network = study.Network;
        (int Index, Branch Line)[] closed =
            [.. network.Branches.Index().Where(each => each.Index != branch && !Open.Contains(each.Index))];
        HashSet<int> fed = [.. network.Sources.Select(source => source.Bus)];
        while (closed.FirstOrDefault(each => fed.Contains(each.Line.From) != fed.Contains(each.Line.To)).Line is { } next)
            fed.UnionWith([next.From, next.To]);
        return (Profile("load", row) * network.Loads.Where(load => !fed.Contains(load.Bus)).Sum(load => load.PKw))
            - units.Where(unit => !fed.Contains(unit.Bus)).Sum(unit => unit.PKw)
            + closed.Where(each => !fed.Contains(each.Line.To))
                .Sum(each => 3e-3 * each.Line.ROhm * Math.Pow(flow.CurrentsA[each.Index], 2));
    }

    private double Profile(string? name, int row) => table.IndexOf(name) is >= 0 and int column ? table.Columns[column][row] : 1;
}
