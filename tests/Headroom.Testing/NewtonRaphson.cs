using System.Numerics;
using Headroom.Grid.Networks;
using MathNet.Numerics.LinearAlgebra;

namespace Headroom.Testing;

/// <summary>
/// A second power flow that shares nothing with the product's: Newton-Raphson on the bus admittance matrix,
/// in volts, amperes and rectangular coordinates. It needs non-zero impedances and every bus supplied.
/// </summary>
internal sealed record NewtonRaphson(double[] VoltagesPu, double[] CurrentsA, double LossKw, double ImportKw)
{
    /// <summary>
    /// By branch, what enters at each end: its own amperes, and kVA. <see cref="CurrentsA"/> has the larger, on To's kV.
    /// </summary>
    public (double FromA, double ToA, double FromKva, double ToKva)[] Terminals { get; private init; } = [];

    /// <summary>Of a line at both its terminals, by every rating that it has; 0 with none.</summary>
    public double Loading(Network network, int branch)
    {
        (Branch line, (double fromA, double toA, double fromKva, double toKva)) = (network.Branches[branch], Terminals[branch]);
        double? fromMaxA = line.FromMaxA ?? (line.MaxA * network.Buses[line.To].Kv / network.Buses[line.From].Kv);
        double?[] shares = [fromA / fromMaxA, toA / line.MaxA, fromA / line.FromSwitchA, toA / line.ToSwitchA,
            Math.Max(fromKva, toKva) / line.MaxKva];
        return shares.Max() ?? 0;
    }

    /// <summary>Steps every acting regulator until none moves, and gives the network on those taps.</summary>
    public static Network Regulate(Network network)
    {
        for (bool moved = true; moved;)
        {
            (double[] pu, Branch[] before) = (Solve(network, network.OpenBranches()).VoltagesPu, [.. network.Branches]);
            network = network with { Branches = [.. before.Select(branch => Stepped(branch, pu[branch.To]))] };
            moved = !before.SequenceEqual(network.Branches);
        }
        return network;

        // A higher step has a higher ratio, and so a lower voltage.
        static Branch Stepped(Branch branch, double pu) =>
            branch.Taps is { Regulator: { Acts: true } regulator } taps
            && taps.Present + (pu > regulator.MaxPu ? 1 : pu < regulator.MinPu ? -1 : 0) is var next
            && next != taps.Present && next >= 0 && next < taps.Positions.Count
                ? branch.OnTap(next) with { Taps = taps with { Present = next } }
                : branch;
    }

    public static NewtonRaphson Solve(Network network, IEnumerable<int> open)
    {
        HashSet<int> opened = [.. open];
        List<double> kv = [.. network.Buses.Select(bus => bus.Kv)];
        List<(int Branch, int From, int To, double Turns, Complex Series, Complex Half)> sections = [];
        int Add(double busKv)
        {
            kv.Add(busKv);
            return kv.Count - 1;
        }

        foreach ((int index, Branch branch) in network.Branches.Index())
        {
            bool isOpen = opened.Contains(index);
            if (isOpen && branch.OpensAt == BranchEnds.Both)
                continue;
            int from = isOpen && branch.OpensAt == BranchEnds.From ? Add(kv[branch.From]) : branch.From;
            int to = isOpen && branch.OpensAt == BranchEnds.To ? Add(kv[branch.To]) : branch.To;
            sections.Add((index, from, to, branch.Ratio * kv[from] / kv[to], 1 / new Complex(branch.ROhm, branch.XOhm),
                new Complex(branch.GUs, branch.BUs) * 0.5e-6));
        }
        Dictionary<int, double> held = [];
        foreach (Source source in network.Sources)
        {
            int bus = source is { ROhm: 0, XOhm: 0 } ? source.Bus : Add(kv[source.Bus]);
            held[bus] = source.VoltagePu;
            if (bus != source.Bus)
                sections.Add((-1, bus, source.Bus, 1, 1 / new Complex(source.ROhm, source.XOhm), 0));
        }

        // With line-to-line kV and siemens, V conj(Y V) is in MVA.
        int n = kv.Count;
        Complex[,] y = new Complex[n, n];
        Complex[] demand = new Complex[n];
        foreach ((_, int from, int to, double turns, Complex series, Complex half) in sections)
        {
            y[from, from] += (series + half) / (turns * turns);
            y[to, to] += series + half;
            y[from, to] -= series / turns;
            y[to, from] -= series / turns;
        }
        foreach ((int index, Bus bus) in network.Buses.Index())
            y[index, index] += new Complex(bus.ShuntKw, bus.ShuntKvar) / (1000 * bus.Kv * bus.Kv);
        foreach (Load load in network.Loads)
            demand[load.Bus] += new Complex(load.PKw, load.QKvar) / 1000;
        foreach (ExistingGenerator generator in network.Generators)
            demand[generator.Bus] -= new Complex(generator.PKw, generator.QKvar) / 1000;

        Complex[] v = Iterate(
            y, demand, [.. kv.Select((busKv, bus) => new Complex(busKv * held.GetValueOrDefault(bus, 1), 0))], held);
        double[] currents = new double[network.Branches.Count];
        var terminals = new (double FromA, double ToA, double FromKva, double ToKva)[network.Branches.Count];
        double lossKw = 0;
        foreach ((int branch, int from, int to, double turns, Complex series, Complex half) in sections.Where(section =>
                section.Branch >= 0))
        {
            double across = Complex.Abs((v[from] / turns) - v[to]), near = Complex.Abs(v[from] / turns), far = Complex.Abs(v[to]);
            Complex through = ((v[from] / turns) - v[to]) * series;
            double fromA = 1000 * Complex.Abs(through + (half * v[from] / turns)) / turns / Math.Sqrt(3);
            double toA = 1000 * Complex.Abs(through - (half * v[to])) / Math.Sqrt(3);
            terminals[branch] = (fromA, toA, Math.Sqrt(3) * fromA * v[from].Magnitude, Math.Sqrt(3) * toA * far);
            currents[branch] = Math.Max(fromA * kv[from] / kv[to], toA);
            lossKw += 1000 * ((series.Real * across * across) + (half.Real * ((near * near) + (far * far))));
        }
        double[] pu = [.. network.Buses.Select((bus, index) => v[index].Magnitude / bus.Kv)];
        double drawnKw =
            (1000 * demand.Sum(power => power.Real))
            + network.Buses.Select((bus, index) => bus.ShuntKw * pu[index] * pu[index]).Sum();
        return new NewtonRaphson(pu, currents, lossKw, drawnKw + lossKw) { Terminals = terminals };
    }

    private static Complex[] Iterate(Complex[,] y, Complex[] demand, Complex[] v, Dictionary<int, double> held)
    {
        int[] free = [.. Enumerable.Range(0, v.Length).Where(bus => !held.ContainsKey(bus))];
        for (int iteration = 0; iteration < 50; iteration++)
        {
            Matrix<double> jacobian = Matrix<double>.Build.Dense(2 * free.Length, 2 * free.Length);
            double[] mismatch = new double[2 * free.Length];
            foreach ((int row, int i) in free.Index())
            {
                Complex current = Enumerable.Range(0, v.Length).Aggregate(Complex.Zero, (sum, j) => sum + (y[i, j] * v[j]));
                Complex power = (v[i] * Complex.Conjugate(current)) + demand[i];
                (mismatch[2 * row], mismatch[(2 * row) + 1]) = (power.Real, power.Imaginary);
                foreach ((int column, int j) in free.Index())
                {
                    Complex own = i == j ? Complex.Conjugate(current) : 0, other = v[i] * Complex.Conjugate(y[i, j]);
                    Complex byReal = own + other, byImaginary = Complex.ImaginaryOne * (own - other);
                    (jacobian[2 * row, 2 * column], jacobian[(2 * row) + 1, 2 * column]) = (byReal.Real, byReal.Imaginary);
                    (jacobian[2 * row, (2 * column) + 1], jacobian[(2 * row) + 1, (2 * column) + 1]) = (
                        byImaginary.Real, byImaginary.Imaginary);
                }
            }
            if (mismatch.All(value => Math.Abs(value) < 1e-10))
                return v;
            double[] step = jacobian.Solve(CreateVector.Dense(mismatch)).ToArray();
            foreach ((int row, int i) in free.Index())
                v[i] -= new Complex(step[2 * row], step[(2 * row) + 1]);
        }
        throw new InvalidOperationException("Newton-Raphson did not converge.");
    }
}
