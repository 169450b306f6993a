// What the terminals of a branch carry, in terms of the node that it feeds. With V that node's voltage and I the series current
// that arrives there, every current and voltage in the branch is α I + β V. Its square is then linear in the sweep's own figures:
//
//   |α I + β V|² = |α|² l + 2 Re(γ) P + 2 Im(γ) Q + |β|² v,    γ = α conj(β)

using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Topologies;

/// <summary>Weights on a node's squared current l, the power P and Q that arrives at it, and its squared voltage v.</summary>
internal readonly record struct NodeForm(double L, double P, double Q, double V)
{
    public static NodeForm operator +(NodeForm a, NodeForm b) => new(a.L + b.L, a.P + b.P, a.Q + b.Q, a.V + b.V);

    public static NodeForm operator *(double factor, NodeForm a) => new(factor * a.L, factor * a.P, factor * a.Q, factor * a.V);

    public double Dot(NodeForm state) => (L * state.L) + (P * state.P) + (Q * state.Q) + (V * state.V);
}

/// <summary>One terminal of one line, per unit.</summary>
/// <param name="Member">The line's index among its branch's <see cref="Branch.Members"/>.</param>
/// <param name="Bus">Where it is.</param>
/// <param name="Current2">Its squared current.</param>
/// <param name="Voltage2">Its squared voltage.</param>
/// <param name="OfCurrent">One over the square of the current that it may carry; 0 for no limit.</param>
/// <param name="OfPower">The same of apparent power.</param>
internal readonly record struct Gauge(int Member, int Bus, NodeForm Current2, NodeForm Voltage2, double OfCurrent, double OfPower)
{
    /// <summary>Its squared loading.</summary>
    public double Read(NodeForm state) => Current2.Dot(state) * Math.Max(OfCurrent, OfPower * Voltage2.Dot(state));

    public NodeForm Slopes(NodeForm state) => OfPower * Voltage2.Dot(state) is var weight && weight > OfCurrent
        ? (weight * Current2) + (OfPower * Current2.Dot(state) * Voltage2)
        : OfCurrent * Current2;
}

/// <summary>A closed branch, fed from one side.</summary>
internal readonly struct BranchModel
{
    private readonly Network network;
    private readonly Branch branch;
    private readonly Complex impedance;

    /// <summary>The voltages at the two ends of its pi section, and the series current from the first to the second.</summary>
    private readonly Phasor start, end, series;

    public BranchModel(Network network, Branch branch, bool isFedAtFrom)
    {
        (this.network, this.branch) = (network, branch);
        impedance = Series(network, branch);
        double ratio = branch.Ratio;
        (start, end, series) = isFedAtFrom
            ? (new Phasor(impedance, 1), new Phasor(0, 1), new Phasor(1, 0))
            : (new Phasor(0, 1 / ratio), new Phasor(ratio * impedance, 1 / ratio), new Phasor(-ratio, 0));
    }

    /// <summary>Whether the series current alone tells its loading.</summary>
    public static bool IsPlain(Branch branch) => branch.Taps is not { IsRegulated: true }
        && branch.Members().All(member => member.Line is { Ratio: 1, GUs: 0, BUs: 0, MaxKva: null });

    /// <summary>A line's series impedance, on its <c>To</c> side.</summary>
    public static Complex Series(Network network, Branch line) =>
        new(line.ROhm / BaseOhm(network, line.To), line.XOhm / BaseOhm(network, line.To));

    /// <summary>Half of a line's shunt admittance, on its <c>To</c> side.</summary>
    public static Complex HalfShunt(Network network, Branch line) =>
        new(0.5e-6 * line.GUs * BaseOhm(network, line.To), 0.5e-6 * line.BUs * BaseOhm(network, line.To));

    /// <summary>The admittance of a line that is cut at its other end, on its <c>To</c> side.</summary>
    public static Complex Dangling(Network network, Branch line) =>
        HalfShunt(network, line) is var half ? half + (half / (1 + (Series(network, line) * half))) : 0;

    public static double BaseOhm(Network network, int bus) => 1000 * network.Buses[bus].Kv * network.Buses[bus].Kv;

    /// <summary>A terminal of a line, whose current and voltage are given.</summary>
    public static Gauge GaugeOf(Network network, Branch line, int member, int bus, NodeForm current2, NodeForm voltage2)
    {
        double Kva(double? amperes, int at) => (amperes ?? double.PositiveInfinity) * Math.Sqrt(3) * network.Buses[at].Kv;
        double current = bus == line.To
            ? Math.Min(Kva(line.MaxA, bus), Kva(line.ToSwitchA, bus))
            : Math.Min(line.FromMaxA is null ? Kva(line.MaxA, line.To) : Kva(line.FromMaxA, bus), Kva(line.FromSwitchA, bus));
        return new Gauge(member, bus, current2, voltage2, 1 / (current * current), 1 / (line.MaxKva * line.MaxKva) ?? 0);
    }

    /// <summary>Both terminals of each of its lines.</summary>
    public Gauge[] Gauges()
    {
        List<Gauge> gauges = [];
        foreach ((int index, (Branch line, double currentShare)) in branch.Members().Index())
        {
            // A line that points the other way has its figures on the other side of the ratio.
            double across = line.From == branch.From ? 1 : branch.Ratio * branch.Ratio;
            Complex own = Series(network, line) / across;
            Complex share = branch.Parallel.Count == 0 || own == 0 || impedance == 0 ? currentShare : impedance / own;
            (Phasor entering, Phasor leaving) = Currents(share, HalfShunt(network, line) * across);
            gauges.Add(GaugeOf(network, line, index, branch.From, entering.Square(), (branch.Ratio * start).Square()));
            gauges.Add(GaugeOf(network, line, index, branch.To, leaving.Square(), end.Square()));
        }
        return [.. gauges];
    }

    /// <summary>The square of the voltage that a regulator of it watches.</summary>
    public NodeForm Watched(Regulator regulator)
    {
        (Phasor entering, Phasor leaving) = Currents(1, HalfShunt(network, branch));
        Complex drop = new Complex(regulator.CompensationROhm, regulator.CompensationXOhm)
            / BaseOhm(network, regulator.WatchesFrom ? branch.From : branch.To);
        return (regulator.WatchesFrom ? (branch.Ratio * start) + (drop * entering) : end + (-drop * leaving)).Square();
    }

    /// <summary>What enters at <c>From</c> and leaves at <c>To</c>, in a line with a share of the series current.</summary>
    private (Phasor Entering, Phasor Leaving) Currents(Complex share, Complex halfShunt) =>
        (1 / branch.Ratio * ((share * series) + (halfShunt * start)), (share * series) + (-halfShunt * end));

    /// <summary>α I + β V.</summary>
    private readonly record struct Phasor(Complex Alpha, Complex Beta)
    {
        public static Phasor operator +(Phasor a, Phasor b) => new(a.Alpha + b.Alpha, a.Beta + b.Beta);

        public static Phasor operator *(Complex factor, Phasor a) => new(factor * a.Alpha, factor * a.Beta);

        public NodeForm Square()
        {
            Complex cross = 2 * Alpha * Complex.Conjugate(Beta);
            return new((Alpha * Complex.Conjugate(Alpha))
                .Real, cross.Real, cross.Imaginary, (Beta * Complex.Conjugate(Beta)).Real);
        }
    }
}
