// The largest initial three-phase fault current of IEC 60909 at each bus of one feeder, per unit.
//
//   c      the voltage factor, 1.1            Z_kj   the impedance matrix, with no loads, shunts or taps
//   a_k    the no-load voltage of bus k       J_j    the current that the inverters at bus j feed into a fault
//
//   I_k = (c + |Σ_j Z_kj J_j e^(-i arg Z_jj)|) / |Z_kk|
//
// In a tree, Z_kj is a_k a_j times the sum of z / a² over the path that k and j share. A transformer's z is corrected by
// 0.95 c / (1 + 0.6 x), with x its reactance on its own rating.

using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.ShortCircuit;

/// <summary>Immutable. The feeder must hold all that its source supplies.</summary>
internal sealed class FaultLevels
{
    /// <summary>An inverter's fault current over its rated current, unless a study says otherwise.</summary>
    public const double UsualFactor = 1.2;

    private const double VoltageFactor = 1.1;

    private static readonly ConditionalWeakTable<Feeder, FaultLevels> Known = [];

    private readonly Feeder feeder;

    /// <summary>By node: a, the sum of z / a² from the source, and the existing generators' J.</summary>
    private readonly double[] noLoad, existingKva;
    private readonly Complex[] path;

    private FaultLevels(Feeder feeder)
    {
        (this.feeder, Network network, FeederNode[] nodes) = (feeder, feeder.Grid.Network, feeder.Nodes);
        (noLoad, existingKva, path) = (new double[nodes.Length], new double[nodes.Length], new Complex[nodes.Length]);
        noLoad[0] = 1;
        for (int node = 1; node < nodes.Length; node++)
        {
            (Complex ohm, double gain) = nodes[node].Branch < 0
                ? (feeder.Source < 0 ? 0 : OfSource(network, network.Sources[feeder.Source]), 1)
                : OfBranch(network, network.Branches[nodes[node].Branch], nodes[node].Bus);
            noLoad[node] = noLoad[nodes[node].Parent] * gain;
            path[node] = path[nodes[node].Parent] + (ohm / (noLoad[node] * noLoad[node]));
            existingKva[node] = UsualFactor * feeder.Grid.InstalledKw[nodes[node].Bus];
        }
    }

    public static FaultLevels Of(Feeder feeder) => Known.GetValue(feeder, each => new(each));

    /// <summary>Whether the strength of a source is known, from its fault power or its impedance.</summary>
    public static bool Knows(Source source) => source.Fault is not null || source.ROhm + source.XOhm > 1e-9;

    /// <summary>
    /// Writes each node's kA. It is NaN at a source's bus, and in an island, whose inverters give next to none.
    /// </summary>
    /// <param name="infeedKva">By node, what inverters beside the existing generators feed in.</param>
    /// <param name="ka">By node.</param>
    public void Find(ReadOnlySpan<double> infeedKva, Span<double> ka)
    {
        Complex[] sums = Sums(infeedKva);
        for (int node = 1; node < sums.Length; node++)
            ka[node] = feeder.Source < 0 || feeder.Nodes[node].Branch < 0 || feeder.LevelOf(node).IsInternal
                ? double.NaN
                : (VoltageFactor + sums[node].Size()) * KaPerVolt(node);
    }

    /// <summary>The slopes of one node's kA by the infeed at each node.</summary>
    public double[] Slopes(ReadOnlySpan<double> infeedKva, int node)
    {
        Complex sum = Sums(infeedKva)[node];
        double[] slopes = new double[path.Length];
        for (int at = 1; at < slopes.Length; at++)
        {
            Complex term = noLoad[node] * path[feeder.CommonAncestor(node, at)] * Phase(at);
            slopes[at] = KaPerVolt(node) * (sum == 0 ? term.Size() : (term * Complex.Conjugate(sum)).Real / sum.Size());
        }
        return slopes;
    }

    /// <summary>A file's own impedance is taken to give the file's fault power, c being left out of it.</summary>
    private static Complex OfSource(Network network, Source source) => source.Fault is var (mva, rx)
        ? new Complex(rx, 1) * (VoltageFactor / (1000 * mva * Math.Sqrt(1 + (rx * rx))))
        : new Complex(source.ROhm, source.XOhm) * (VoltageFactor / BranchModel.BaseOhm(network, source.Bus));

    /// <summary>Its impedance on the side of the bus that it feeds, and that bus's no-load voltage over the other's.</summary>
    private static (Complex Ohm, double Gain) OfBranch(Network network, Branch branch, int fedBus)
    {
        (Complex admittance, bool isShort, double gain) = (0, false, 1);
        foreach ((Branch line, _) in branch.Members())
        {
            (Complex ohm, double ratio) = (BranchModel.Series(network, line), 1);
            if (network.PlateOf(line) is { } plate)
            {
                (ohm, ratio) = (ohm * plate.OhmFactor, plate.Ratio);
                ohm *= 0.95 * VoltageFactor / (1 + (0.6 * ohm.Imaginary * plate.Kva));
            }
            (ohm, gain) = line.To == fedBus ? (ohm, 1 / ratio) : (ohm * (ratio * ratio), ratio);
            (admittance, isShort) =
                ohm == 0 ? (admittance, true) : (admittance + (Complex.Conjugate(ohm) / (ohm.Size() * ohm.Size())), isShort);
        }
        return (isShort ? 0 : Complex.Conjugate(admittance) / (admittance.Size() * admittance.Size()), gain);
    }

    /// <summary>a e^(-i arg Z_jj).</summary>
    private Complex Phase(int node) => path[node] == 0 ? 0 : Complex.Conjugate(path[node]) * (noLoad[node] / path[node].Size());

    private double KaPerVolt(int node) => 1 / (1000 * Math.Sqrt(3) * feeder.Grid.Network.Buses[feeder.Nodes[node].Bus].Kv
        * noLoad[node] * noLoad[node] * path[node].Size());

    /// <summary>The sum in the formula, by one sweep backward and one forward.</summary>
    private Complex[] Sums(ReadOnlySpan<double> infeedKva)
    {
        FeederNode[] nodes = feeder.Nodes;
        Complex[] sums = new Complex[nodes.Length];
        for (int node = nodes.Length - 1; node > 0; node--)
            sums[nodes[node].Parent] += sums[node] += Phase(node) * (existingKva[node] + infeedKva[node]);
        sums[0] = 0;
        for (int node = 1; node < nodes.Length; node++)
            sums[node] = sums[nodes[node].Parent] + ((path[node] - path[nodes[node].Parent]) * sums[node]);
        for (int node = 1; node < nodes.Length; node++)
            sums[node] *= noLoad[node];
        return sums;
    }
}
