using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks;

/// <summary>A branch in one sequence: the siemens that give the current into each terminal by the voltage at each.</summary>
internal readonly record struct TwoPort(Complex FromFrom, Complex FromTo, Complex ToFrom, Complex ToTo)
{
    /// <summary>An ideal ratio at <c>From</c>, then a pi section whose siemens are referred to <c>To</c>.</summary>
    public static TwoPort Pi(Complex series, Complex atFrom, Complex atTo, Complex turns) => new(
        (series + atFrom) / turns.Norm(), -series * Complex.Conjugate(turns.Inverse()), -series * turns.Inverse(), series + atTo);
}

/// <summary>Wirings on the nodes 1, 2 and 3, from symmetrical components and back.</summary>
internal static class Sequences
{
    /// <summary>Of a transformer's series admittance, what ties a side with no earth to it, as in power-grid-model.</summary>
    private const double Stray = 1e-8;

    private static readonly int[] Nodes = [1, 2, 3];

    /// <summary>A line whose own figures are its positive sequence.</summary>
    public static LineWiring Line(Branch line, Complex zeroOhm, Complex zeroMicrosiemens) => Line(
        ComplexMatrix.FromSequences(3, new(line.ROhm, line.XOhm), zeroOhm),
        ComplexMatrix.FromSequences(3, new(line.GUs, line.BUs), zeroMicrosiemens));

    public static LineWiring Line(ComplexMatrix ohm, ComplexMatrix microsiemens) => new(Nodes, Nodes, ohm, microsiemens);

    /// <summary>A transformer whose own figures are its positive sequence. The negative one is shifted the other way.</summary>
    /// <param name="line">With its figures and its shift.</param>
    /// <param name="turns">Its voltage at <c>From</c> over that at <c>To</c>, with no load.</param>
    /// <param name="zero">Its zero sequence.</param>
    public static MatrixWiring Transformer(Branch line, double turns, TwoPort zero)
    {
        (Complex series, Complex half) = (Siemens(new(line.ROhm, line.XOhm)), 0.5e-6 * new Complex(line.GUs, line.BUs));
        TwoPort positive = TwoPort.Pi(series, half, half, turns * Phasors.At(line.ShiftDegrees));
        TwoPort negative = TwoPort.Pi(series, half, half, turns * Phasors.At(-line.ShiftDegrees));
        Complex stray = new(0, -Stray * series.Size());
        ComplexMatrix[] blocks =
        [
            Phases(zero.FromFrom + (stray / (turns * turns)), positive.FromFrom, negative.FromFrom),
            Phases(zero.FromTo, positive.FromTo, negative.FromTo), Phases(zero.ToFrom, positive.ToFrom, negative.ToFrom),
            Phases(zero.ToTo + stray, positive.ToTo, negative.ToTo),
        ];
        return new(Nodes, Nodes, new(6, (row, column) => blocks[(2 * (row / 3)) + (column / 3)][row % 3, column % 3]));
    }

    /// <summary>Three equal voltages, behind an impedance in each sequence.</summary>
    public static SourceWiring Source(double degrees, Complex zeroOhm, Complex positiveOhm, Complex negativeOhm) =>
        new(Nodes, [.. Nodes.Select(node => Phasors.At(degrees + 120 - (120 * node)))],
            Phases(zeroOhm, positiveOhm, negativeOhm));

    /// <summary>Of a series impedance, which may be 0.</summary>
    public static Complex Siemens(Complex ohm) => LineWiring.Admittance(new(1, (_, _) => ohm))[0, 0];

    public static ComplexMatrix Phases(Complex zero, Complex positive, Complex negative) => new(3, (row, column) =>
        (zero + (positive * Phasors.At(120 * (column - row))) + (negative * Phasors.At(120 * (row - column)))) / 3);

    /// <summary>What three phases amount to in one sequence: 0, 1 for the positive, or 2 for the negative.</summary>
    public static Complex Of(ComplexMatrix phases, int sequence) =>
        phases.Form([1, Phasors.At(-120 * sequence), Phasors.At(120 * sequence)]) / 3;

    /// <summary>Whether the sequences of three phases do not couple.</summary>
    public static bool AreApart(ComplexMatrix phases) => Enumerable.Range(0, 9).All(at =>
        (phases[at / 3, at % 3] - phases[((at / 3) + 1) % 3, (at + 1) % 3]).Size() <= 1e-9 * phases[0, 0].Size());
}
