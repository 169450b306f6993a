// A transformer of like limbs, each with a coil of every winding, as OpenDSS models it.
//
//   z_ij   the short-circuit impedance between windings i and j, per unit of the first winding's kVA
//   Z      that of the others against the first: Z_ij = (z_1i + z_1j - z_ij) / 2
//
// The currents in a limb's coils are Z⁻¹ times the differences of their voltages from the first's, each per unit of its own
// rated voltage times its tap. The core's admittance stands across the second winding.

using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Grid.Networks;

/// <summary>The coils of one voltage.</summary>
/// <param name="IsAtTo">Whether it is on the branch's <c>To</c> bus.</param>
/// <param name="Coils">By limb, the nodes at the coil's start and end.</param>
/// <param name="CoilKv">Rated, across one coil.</param>
/// <param name="RPercent">On the transformer's kVA.</param>
internal sealed record Winding(bool IsAtTo, Leg[] Coils, double CoilKv, double RPercent)
{
    /// <summary>As <see cref="NeutralOhm"/>, of a single coil that ends on a phase and has no neutral's reactor.</summary>
    public const double NoNeutralOhm = 1e12;

    public double Tap { get; init; } = 1;

    /// <summary>From the end of its first coil, which is a star's neutral, to earth; null where there is no such path.</summary>
    public Complex? NeutralOhm { get; init; }

    /// <summary>Its conductors: the nodes that its coils meet, each once.</summary>
    public int[] Nodes => [.. Coils.Select(coil => coil.From).Union(Coils.Select(coil => coil.To))];
}

/// <param name="Windings">Two or more, all with as many coils. A centre tap is two windings on one bus.</param>
/// <param name="Kva">Of all limbs together: the base of every percentage.</param>
/// <param name="XPercent">Between the windings 1 and 2, 1 and 3 and so on, then 2 and 3 and so on.</param>
internal sealed record TransformerWiring(Winding[] Windings, double Kva, double[] XPercent) : Wiring
{
    public double NoLoadLossPercent { get; init; }

    public double MagnetisingPercent { get; init; }

    /// <summary>Reactors to earth of so many millionths of its kVA, which keep a winding with no earth from floating.</summary>
    public double AntiFloatPpm { get; init; } = 1;

    /// <summary>The index of the winding whose tap the branch's <c>Taps</c> move.</summary>
    public int TappedWinding { get; init; } = 1;

    public int Limbs => Windings[0].Coils.Length;

    public override int[] FromNodes => [.. Windings.Where(winding => !winding.IsAtTo).SelectMany(winding => winding.Nodes)];

    public override int[] ToNodes => [.. Windings.Where(winding => winding.IsAtTo).SelectMany(winding => winding.Nodes)];

    /// <summary>The row of <see cref="Siemens"/> for the conductor of a winding that meets a node.</summary>
    public int ConductorOf(int winding, int node) => Array.IndexOf(Windings[winding].Nodes, node) + Windings
        .Where((other, at) => other.IsAtTo == Windings[winding].IsAtTo ? at < winding : !other.IsAtTo)
        .Sum(other => other.Nodes.Length);

    /// <summary>Per unit of its kVA, between two windings.</summary>
    public Complex ShortCircuit(int first, int second)
    {
        (int low, int high) = (Math.Min(first, second), Math.Max(first, second));
        return low == high ? 0 : new Complex(Windings[low].RPercent + Windings[high].RPercent, XPercentBetween(low, high)) / 100;
    }

    /// <summary>Between a winding and a later one.</summary>
    public double XPercentBetween(int low, int high) => XPercent[(low * ((2 * Windings.Length) - low - 1) / 2) + high - low - 1];

    /// <summary>Per unit of its kVA, the currents in the coils of one limb by their voltages, without the core's.</summary>
    public ComplexMatrix Leakage()
    {
        ComplexMatrix others = new ComplexMatrix(
            Windings.Length - 1, (i, j) => (ShortCircuit(0, i + 1) + ShortCircuit(0, j + 1) - ShortCircuit(i + 1, j + 1)) / 2)
            .Inverse();
        Complex Sum(Func<int, Complex> of) => Enumerable.Range(1, others.Size).Aggregate(Complex.Zero, (sum, at) => sum + of(at));
        Complex At(int i, int j) => i == 0 ? -Sum(at => At(at, j)) : j == 0 ? -Sum(at => At(i, at)) : others[i - 1, j - 1];
        return new(Windings.Length, At);
    }

    public override ComplexMatrix Siemens()
    {
        (ComplexMatrix leakage, int size) = (Leakage(), Windings.Sum(winding => winding.Nodes.Length));
        Complex[,] siemens = new Complex[size, size];
        double limbMva = Kva / Limbs / 1000;
        (int Start, int End)[][] ends = [.. Windings.Select((winding, at) =>
            Array.ConvertAll(winding.Coils, coil => (ConductorOf(at, coil.From), ConductorOf(at, coil.To))))];
        foreach ((int i, Winding own) in Windings.Index())
        {
            Complex antiFloat = new(0, -0.5e-6 * AntiFloatPpm * limbMva / (own.CoilKv * own.CoilKv));
            foreach ((int limb, (int start, int end)) in ends[i].Index())
            {
                foreach ((int j, Winding other) in Windings.Index())
                {
                    Complex core = i == 1 && j == 1 ? new Complex(NoLoadLossPercent, -MagnetisingPercent) / 100 : 0;
                    Complex coupling = (leakage[i, j] + core) * limbMva / (own.CoilKv * own.Tap * other.CoilKv * other.Tap);
                    siemens[start, ends[j][limb].Start] += coupling;
                    siemens[start, ends[j][limb].End] -= coupling;
                    siemens[end, ends[j][limb].Start] -= coupling;
                    siemens[end, ends[j][limb].End] += coupling;
                }

                siemens[start, start] += antiFloat;
                siemens[end, end] += antiFloat;
            }

            // Coils that all end at one node are a star, whose neutral has a reactor of its own unless it is earthed.
            if (ends[i].All(coil => coil.End == ends[i][0].End))
                siemens[ends[i][0].End, ends[i][0].End] += own.NeutralOhm is { } ohm ? ohm.Inverse() : antiFloat;
        }

        return new(size, (row, column) => siemens[row, column]);
    }

    /// <summary>Through each limb, from the first winding's coil to the others'.</summary>
    public override IEnumerable<(int, int)> Paths() =>
        from limb in Enumerable.Range(0, Limbs)
        from other in Enumerable.Range(1, Windings.Length - 1)
        from near in (int[])[Windings[0].Coils[limb].From, Windings[0].Coils[limb].To]
        from far in (int[])[Windings[other].Coils[limb].From, Windings[other].Coils[limb].To]
        select (ConductorOf(0, near), ConductorOf(other, far));

    /// <summary>In a conductor at one terminal, at its rated power. The halves of a centre tap share that power.</summary>
    public double RatedA(bool isAtTo)
    {
        Winding[] own = Array.FindAll(Windings, winding => winding.IsAtTo == isAtTo);
        bool isDelta = Limbs == 3 && own[0].Nodes.Length == 3;
        return (isDelta ? Math.Sqrt(3) : 1) * Kva / Limbs / own[0].CoilKv / own.Length;
    }

    public override Wiring Doubled() =>
        this with
        {
            Kva = 2 * Kva,
            Windings = [.. Windings.Select(winding => winding with { NeutralOhm = winding.NeutralOhm / 2 })]
        };

    public override Wiring Tapped(double ratioFactor, double ohmFactor) => this with
    {
        Windings = [.. Windings.Select((winding, at) => at != TappedWinding ? winding
            : winding with { Tap = winding.IsAtTo ? winding.Tap / ratioFactor : winding.Tap * ratioFactor })],
    };
}
