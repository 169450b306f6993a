using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Grid.Networks;

/// <summary>
/// A branch conductor by conductor. Each conductor meets a node of its bus, by the node's number in the file; 0 is the earth.
/// Unlike a branch's own figures, these are in each terminal's own volts and amperes.
/// </summary>
internal abstract record Wiring
{
    public abstract int[] FromNodes { get; }

    public abstract int[] ToNodes { get; }

    /// <summary>A branch's own figures on each of some conductors, which are not coupled.</summary>
    public static Wiring Alike(Branch line, int[] nodes, double fromKv, double toKv)
    {
        ComplexMatrix Each(Complex value) => new(nodes.Length, (row, column) => row == column ? value : 0);
        LineWiring pi = new(nodes, nodes, Each(new(line.ROhm, line.XOhm)), Each(new(line.GUs, line.BUs)));
        Complex turns = line.Ratio * fromKv / toKv * Phasors.At(line.ShiftDegrees);
        if (turns == 1 && line.Taps is null)
            return pi;
        ComplexMatrix own = pi.Siemens();
        Complex Across(int conductor) => conductor < nodes.Length ? turns.Inverse() : 1;
        return new MatrixWiring(
            nodes, nodes, new(own.Size, (row, column) => Complex.Conjugate(Across(row)) * own[row, column] * Across(column)));
    }

    /// <summary>
    /// The currents into its conductors by their voltages to earth: those at <c>From</c>, then those at <c>To</c>.
    /// </summary>
    public abstract ComplexMatrix Siemens();

    /// <summary>The pairs of conductors, as <see cref="Siemens"/> counts them, between which power passes.</summary>
    public virtual IEnumerable<(int, int)> Paths() =>
        from near in Enumerable.Range(0, FromNodes.Length)
        from far in Enumerable.Range(0, ToNodes.Length)
        where near == far || FromNodes.Length != ToNodes.Length
        select (near, FromNodes.Length + far);

    /// <summary>With a second of the same beside it.</summary>
    public abstract Wiring Doubled();

    /// <summary>With its ratio, and its impedance as seen from <c>To</c>, multiplied as a move of its tap does.</summary>
    public virtual Wiring Tapped(double ratioFactor, double ohmFactor) => this;
}

/// <summary>A pi section of coupled conductors: a line, cable, switch, or series reactor or capacitor.</summary>
/// <param name="From">The node that each conductor meets at <c>From</c>.</param>
/// <param name="To">The same at <c>To</c>.</param>
/// <param name="Ohm">Its series impedance.</param>
/// <param name="Microsiemens">Its total shunt admittance, half at each end.</param>
internal sealed record LineWiring(int[] From, int[] To, ComplexMatrix Ohm, ComplexMatrix Microsiemens) : Wiring
{
    /// <summary>A conductor with less impedance gets this reactance, since a matrix of admittances cannot hold none.</summary>
    private const double TokenOhm = 1e-7;

    public override int[] FromNodes => From;

    public override int[] ToNodes => To;

    /// <summary>Of any series impedance. It is not finite where that is singular.</summary>
    public static ComplexMatrix Admittance(ComplexMatrix ohm) => new ComplexMatrix(ohm.Size, (row, column) =>
        ohm[row, column] + new Complex(0, row == column && ohm[row, column].Size() < TokenOhm / 2 ? TokenOhm : 0)).Inverse();

    public override ComplexMatrix Siemens()
    {
        (ComplexMatrix series, int size) = (Admittance(Ohm), Ohm.Size);
        return new(2 * size, (row, column) => row / size == column / size
            ? series[row % size, column % size] + (0.5e-6 * Microsiemens[row % size, column % size])
            : -series[row % size, column % size]);
    }

    public override Wiring Doubled() => this with { Ohm = 0.5 * Ohm, Microsiemens = 2 * Microsiemens };
}

/// <summary>A branch that is known by its admittances alone, such as a transformer given by its sequence impedances.</summary>
internal sealed record MatrixWiring(int[] From, int[] To, ComplexMatrix Admittance) : Wiring
{
    public override int[] FromNodes => From;

    public override int[] ToNodes => To;

    public override ComplexMatrix Siemens() => Admittance;

    public override Wiring Doubled() => this with { Admittance = 2 * Admittance };

    public override Wiring Tapped(double ratioFactor, double ohmFactor)
    {
        double Across(int conductor) => conductor < From.Length ? ratioFactor : 1;
        return this with
        {
            Admittance = new(
                Admittance.Size, (row, column) => Admittance[row, column] / (ohmFactor * Across(row) * Across(column))),
        };
    }
}

/// <summary>A source conductor by conductor: a voltage to earth behind an impedance.</summary>
/// <param name="Nodes">Of its bus.</param>
/// <param name="Phasors">By node, its voltage in pu over the source's <c>VoltagePu</c>.</param>
/// <param name="Ohm">Between that voltage and the nodes.</param>
internal sealed record SourceWiring(int[] Nodes, Complex[] Phasors, ComplexMatrix Ohm)
{
    /// <summary>A source's own figures on each conductor of its bus.</summary>
    public static SourceWiring Alike(Source source, BusPhases phases) => new(
        phases.Nodes, [.. phases.Nodes.Select(node => Numerics.Phasors.At(source.AngleDegrees) * phases.PhasorOf(node))],
        new(phases.Nodes.Length, (row, column) => row == column ? new Complex(source.ROhm, source.XOhm) : 0));
}

/// <summary>How a load or an existing generator is connected. Its legs share its power equally.</summary>
/// <param name="Legs">One for each of its phases.</param>
/// <param name="RatedKv">Across each leg.</param>
/// <param name="Law">How its power follows that voltage.</param>
internal sealed record LoadWiring(Leg[] Legs, double RatedKv, VoltageLaw Law);
