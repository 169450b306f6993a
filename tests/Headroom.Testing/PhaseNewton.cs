using System.Numerics;
using Headroom.Grid.Networks;
using MathNet.Numerics.LinearAlgebra;

namespace Headroom.Testing;

/// <summary>
/// A three-phase power flow by Newton-Raphson on the currents at each node, in kV and kA, with a dense Jacobian by differences.
/// It shares no arithmetic with the product's. Controls stand still, and transformers have two windings.
/// </summary>
internal sealed class PhaseNewton
{
    private readonly Network network;
    private readonly Branch[] lines;
    private readonly Dictionary<(int Bus, int Node), int> indices = [];
    private readonly Complex[] kv;

    private PhaseNewton(Network network, IReadOnlyCollection<int> open)
    {
        this.network = network;
        lines = [.. network.Branches.Where((_, at) => !open.Contains(at))
            .SelectMany(each => each.Members(), (_, own) => own.Line)];
        foreach ((int bus, int node) in network.Buses.SelectMany((bus, at) => bus.Phases!.Nodes.Select(node => (at, node))))
            indices[(bus, node)] = indices.Count;
        kv = [.. indices.Keys.Select(at => network.Buses[at.Bus].Phases!.PhasorOf(at.Node) * BaseKv(at.Bus))];
    }

    public double LossKw =>
        1000 * lines.SelectMany(CurrentsOf).Sum(each => (Kv(each.Bus, each.Node) * Complex.Conjugate(each.Ka)).Real);

    public Complex ImportKva => -1000 * network.Sources.SelectMany(CurrentsOf)
        .Aggregate(Complex.Zero, (sum, each) => sum + (Kv(each.Bus, each.Node) * Complex.Conjugate(each.Ka)));

    public static PhaseNewton Solve(Network network, IReadOnlyCollection<int>? open = null)
    {
        PhaseNewton flow = new(network, open ?? network.OpenBranches());
        for (int step = 0; step < 6; step++)
            flow.Step();
        return flow;
    }

    /// <summary>To earth.</summary>
    public Complex Pu(int bus, int node) => Kv(bus, node) / BaseKv(bus);

    /// <summary>Of each phase: to earth, or where there is none, to the next phase.</summary>
    public double[] JudgedPu(int bus) => network.Buses[bus].Phases!.IsEarthed
        ? [.. network.Buses[bus].Phases!.Nodes.Select(node => Pu(bus, node).Magnitude)]
        : [.. Enumerable.Range(1, 3).Select(node => (Pu(bus, node) - Pu(bus, (node % 3) + 1)).Magnitude / Math.Sqrt(3))];

    public double UnbalancePercent(int bus)
    {
        Complex a = Complex.FromPolarCoordinates(1, 2 * Math.PI / 3);
        return 100 * (Pu(bus, 1) + (a * a * Pu(bus, 2)) + (a * Pu(bus, 3))).Magnitude
            / (Pu(bus, 1) + (a * Pu(bus, 2)) + (a * a * Pu(bus, 3))).Magnitude;
    }

    /// <summary>In its fullest conductor, on the kV of <c>To</c>.</summary>
    public double CurrentA(Branch line) =>
        1000 * CurrentsOf(line).Where(each => each.Node != 0).GroupBy(each => (each.Bus, each.Node))
        .Max(own => own.Aggregate(Complex.Zero, (sum, each) => sum + each.Ka).Magnitude * BaseKv(own.Key.Bus) / BaseKv(line.To));

    private static Complex[] Divided(Numerics.ComplexMatrix ohm, IEnumerable<Complex> drops) =>
        [.. Matrix<Complex>.Build.Dense(ohm.Size, ohm.Size, (i, j) => ohm[i, j]).Solve(CreateVector.DenseOfEnumerable(drops))];

    private static double Share(VoltageLaw law, PowerLaw power, double u) =>
        u > law.MaxPu ? power.Above * u * u
        : u >= law.MinPu ? power.Exponent is { } e
            ? Math.Pow(u, e)
            : (power.Impedance * u * u) + (power.Current * u) + power.Power
        : u * double.Lerp(power.Lowest * law.LowPu, power.Below * law.MinPu, (u - law.LowPu) / (law.MinPu - law.LowPu));

    private double BaseKv(int bus) => network.Buses[bus].Kv / Math.Sqrt(3);

    private Complex Kv(int bus, int node) => node == 0 ? 0 : kv[indices[(bus, node)]];

    private Complex Kv(int bus, Leg leg) => Kv(bus, leg.From) - Kv(bus, leg.To);

    private void Step()
    {
        const double Nudge = 1e-7;
        double[] now = Mismatch();
        Matrix<double> jacobian = Matrix<double>.Build.Dense(now.Length, now.Length);
        for (int column = 0; column < now.Length; column++)
        {
            Complex before = kv[column / 2];
            kv[column / 2] += column % 2 == 0 ? Nudge : new Complex(0, Nudge);
            jacobian.SetColumn(column, [.. Mismatch().Zip(now, (moved, own) => (moved - own) / Nudge)]);
            kv[column / 2] = before;
        }
        var step = jacobian.Solve(CreateVector.Dense(now));
        for (int node = 0; node < kv.Length; node++)
            kv[node] -= new Complex(step[2 * node], step[(2 * node) + 1]);
    }

    private double[] Mismatch()
    {
        double[] sums = new double[2 * kv.Length];
        IEnumerable<(int Bus, int Node, Complex Ka)> all =
        [
            .. lines.SelectMany(CurrentsOf), .. network.Sources.SelectMany(CurrentsOf), .. network.Elements()
                .SelectMany(CurrentsOf),
            .. network.Shunts.SelectMany(shunt => shunt.Legs.SelectMany(leg =>
                Through(shunt.Bus, leg, shunt.SiemensAt(shunt.StepsIn) * Kv(shunt.Bus, leg)))),
        ];
        foreach ((int bus, int node, Complex ka) in all.Where(each => each.Node != 0))
        {
            sums[2 * indices[(bus, node)]] += ka.Real;
            sums[(2 * indices[(bus, node)]) + 1] += ka.Imaginary;
        }
        return sums;
    }

    private static (int Bus, int Node, Complex Ka)[] Through(int bus, Leg leg, Complex ka) =>
        [(bus, leg.From, ka), (bus, leg.To, -ka)];

    private IEnumerable<(int Bus, int Node, Complex Ka)> CurrentsOf(Source source)
    {
        (int[] nodes, Complex[] phasors, Numerics.ComplexMatrix ohm) = source.Wiring!;
        return Divided(
            ohm, nodes.Zip(phasors, (node, phasor) => Kv(source.Bus, node) - (source.VoltagePu * BaseKv(source.Bus) * phasor)))
            .Zip(nodes, (ka, node) => (source.Bus, node, ka));
    }

    private IEnumerable<(int Bus, int Node, Complex Ka)> CurrentsOf(Load load)
    {
        (Leg[] legs, double ratedKv, VoltageLaw law) =
            load.Wiring ?? new(network.Buses[load.Bus].Phases!.Legs, 1, VoltageLaw.ConstantPower);
        return from leg in legs
               let u = Kv(load.Bus, leg).Magnitude / ratedKv
               let mva = new Complex(load.PKw * Share(law, law.Active, u),
                   load.QKvar * Share(law, law.Reactive, u)) / 1000 / legs.Length
               from end in Through(load.Bus, leg, Complex.Conjugate(mva / Kv(load.Bus, leg)))
               select end;
    }

    private IEnumerable<(int Bus, int Node, Complex Ka)> CurrentsOf(Branch line)
    {
        if (line.Wiring is TransformerWiring wiring)
            return Enumerable.Range(0, wiring.Limbs).SelectMany(limb => CurrentsOf(line, wiring, limb));
        (int[] from, int[] to, Numerics.ComplexMatrix ohm, Numerics.ComplexMatrix microsiemens) = (LineWiring)line.Wiring!;
        Complex[] series = Divided(ohm, from.Zip(to, (near, far) => Kv(line.From, near) - Kv(line.To, far)));
        Complex Charging(int row, int bus, int[] nodes) =>
            nodes.Select((node, column) => 0.5e-6 * microsiemens[row, column] * Kv(bus, node)).Aggregate((a, b) => a + b);
        return series.SelectMany((ka, row) =>
            new[] { (line.From, from[row], ka + Charging(row, line.From, from)),
                (line.To, to[row], Charging(row, line.To, to) - ka) });
    }

    private IEnumerable<(int Bus, int Node, Complex Ka)> CurrentsOf(Branch line, TransformerWiring wiring, int limb)
    {
        (Winding high, Winding low, double mva) = (wiring.Windings[0], wiring.Windings[1], wiring.Kva / wiring.Limbs / 1000);
        (Complex above, Complex below) =
            (Kv(line.From, high.Coils[limb]) / (high.CoilKv * high.Tap), Kv(line.To, low.Coils[limb]) / (low.CoilKv * low.Tap));
        Complex through = (above - below) * 100 / new Complex(high.RPercent + low.RPercent, wiring.XPercent[0]);
        Complex core = below * new Complex(wiring.NoLoadLossPercent, -wiring.MagnetisingPercent) / 100;
        IEnumerable<(int, int, Complex)> Stray(int bus, Winding winding) =>
            new[] { winding.Coils[limb].From, winding.Coils[limb].To }
            .Select(node => (bus, node, Kv(bus, node) * new Complex(0, -0.5e-6 * mva / (winding.CoilKv * winding.CoilKv))));
        return
        [
            .. Through(line.From, high.Coils[limb], through * mva / (high.CoilKv * high.Tap)), .. Stray(line.From, high),
            .. Through(line.To, low.Coils[limb], (core - through) * mva / (low.CoilKv * low.Tap)), .. Stray(line.To, low),
        ];
    }
}
