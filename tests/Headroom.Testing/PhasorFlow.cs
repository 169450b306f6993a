using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Testing;

/// <summary>
/// A quick second power flow for enumerations, by current injection in phasors, for plain lines at one voltage level.
/// It covers the buses that closed branches join to the roots, each of which is held at 1 pu.
/// </summary>
internal sealed class PhasorFlow
{
    private readonly List<(int Bus, int Parent, int Branch, Complex Impedance)> tree = [];
    private readonly Complex[] volts, currents;
    private readonly double kv;

    public PhasorFlow(Network network, IReadOnlyCollection<int> open, params int[] roots)
    {
        (kv, volts, currents, Buses) = (
            network.Buses[0].Kv, new Complex[network.Buses.Count], new Complex[network.Buses.Count], [.. roots]);
        for (int next = 0; next < Buses.Count; next++)
        {
            int parent = Buses[next];
            foreach ((int index, Branch branch) in network
                    .Branches.Index()
                    .Where(each => each.Item.From == parent || each.Item.To == parent))
            {
                int bus = branch.From + branch.To - parent;
                if (open.Contains(index) || tree.Exists(edge => edge.Branch == index))
                    continue;
                IsRadial &= !Buses.Contains(bus);
                if (!IsRadial)
                    return;
                Buses.Add(bus);
                tree.Add((bus, parent, index, new Complex(branch.ROhm, branch.XOhm) / (1000 * kv * kv)));
            }
        }
    }

    public List<int> Buses { get; }

    public bool IsRadial { get; } = true;

    public double LossKw => tree.Sum(edge => edge.Impedance.Real * currents[edge.Bus].Magnitude * currents[edge.Bus].Magnitude);

    public double VoltageDeviation => Buses.Sum(bus => Math.Abs(volts[bus].Magnitude - 1));

    public double LowestPu => tree.Aggregate(1d, (lowest, edge) => Math.Min(lowest, volts[edge.Bus].Magnitude));

    public double HighestPu => tree.Aggregate(0d, (highest, edge) => Math.Max(highest, volts[edge.Bus].Magnitude));

    public double HighestA =>
        tree.Aggregate(0d, (highest, edge) => Math.Max(highest, currents[edge.Bus].Magnitude)) / (Math.Sqrt(3) * kv);

    /// <summary>By closed branch, 4 Z S cos²((θ - φ) / 2) / V².</summary>
    public IEnumerable<double> Vcpis =>
        tree.Select(edge =>
        {
            Complex received = volts[edge.Bus] * Complex.Conjugate(currents[edge.Bus]);
            return 4
                * edge.Impedance.Magnitude
                * received.Magnitude
                * Math.Pow(Math.Cos((edge.Impedance.Phase - received.Phase) / 2) / volts[edge.Parent].Magnitude, 2);
        });

    /// <summary>In kW and kvar.</summary>
    public Complex DrawAt(int root) => Complex.Conjugate(currents[root]);

    /// <summary>With each bus's demand in kW and kvar, and its capacitors in kvar. False if there is no solution.</summary>
    public bool Solve(Complex[] demand, double[]? shuntsKvar = null)
    {
        Array.Fill(volts, 1);
        for (int sweep = 0; sweep < 200; sweep++)
        {
            foreach (int bus in Buses)
                currents[bus] =
                    Complex.Conjugate(demand[bus] / volts[bus]) + (new Complex(0, shuntsKvar?[bus] ?? 0) * volts[bus]);
            for (int edge = tree.Count - 1; edge >= 0; edge--)
                currents[tree[edge].Parent] += currents[tree[edge].Bus];
            double change = 0;
            foreach ((int bus, int parent, _, Complex impedance) in tree)
            {
                Complex next = volts[parent] - (impedance * currents[bus]);
                (change, volts[bus]) = (
                    change + Math.Abs(next.Real - volts[bus].Real) + Math.Abs(next.Imaginary - volts[bus].Imaginary), next);
            }
            if (change < 1e-9)
                return true;
        }
        return false;
    }
}
