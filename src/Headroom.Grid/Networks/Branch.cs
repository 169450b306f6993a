using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Grid.Networks;

/// <summary>
/// A line, switch or transformer: an ideal ratio at the <c>From</c> end, then a symmetric pi section.
/// Ohms, siemens and amperes are referred to the kV of the <c>To</c> bus.
/// </summary>
internal sealed record Branch(string Id, int From, int To, double ROhm, double XOhm, bool Closed)
{
    public string? Label { get; init; }

    public bool IsTransformer { get; init; }

    public bool Switchable { get; init; } = true;

    /// <summary>False for equipment that is out of service: it stays open, and nothing is built on it.</summary>
    public bool InService { get; init; } = true;

    /// <summary>A line that a study may build. It is open and out of service until a plan does.</summary>
    public bool IsNew { get; init; }

    public double? LengthKm { get; init; }

    /// <summary>The most current at either terminal, on the kV of <c>To</c>. Every rating that is given holds.</summary>
    public double? MaxA { get; init; }

    /// <summary>In the place of <see cref="MaxA"/> at the <c>From</c> terminal, in its own amperes: a winding's rating.</summary>
    public double? FromMaxA { get; init; }

    /// <summary>The most apparent power at either terminal.</summary>
    public double? MaxKva { get; init; }

    /// <summary>The rating of a switch or fuse in series at the <c>From</c> terminal, in that terminal's own amperes.</summary>
    public double? FromSwitchA { get; init; }

    public double? ToSwitchA { get; init; }

    /// <summary>Of a transformer whose tap can move. The branch's own figures are those of the present step.</summary>
    public TapChanger? Taps { get; init; }

    /// <summary>Of a transformer, where its rating and its buses do not imply it: see <see cref="Network.PlateOf"/>.</summary>
    public FaultPlate? Plate { get; init; }

    /// <summary>In a three-phase network, its conductors. Its other figures are then those of its balanced equivalent.</summary>
    public Wiring? Wiring { get; init; }

    /// <summary>By how much <c>To</c> lags <c>From</c> with no load. It bears on a balanced flow only in a closed loop.</summary>
    public double ShiftDegrees { get; init; }

    /// <summary>Whether it is part of a closed loop that is solved as it stands. No search switches it then.</summary>
    public bool IsInLoop { get; init; }

    /// <summary>Whether a study forbids active power in it to flow towards the source.</summary>
    public bool IsOneWay { get; init; }

    /// <summary>Off-nominal ratio: with no load, the voltage in pu at <c>To</c> is that at <c>From</c> divided by it.</summary>
    public double Ratio { get; init; } = 1;

    /// <summary>Total shunt conductance, half at each end: iron or dielectric loss.</summary>
    public double GUs { get; init; }

    /// <summary>Total shunt susceptance, half at each end: positive for line charging.</summary>
    public double BUs { get; init; }

    /// <summary>Where it is cut when open. Cut at one end only, it still draws its charging from the other.</summary>
    public BranchEnds OpensAt { get; init; } = BranchEnds.Both;

    /// <summary>The closed parallel lines of which this is the equivalent, with the first one's id. Else empty.</summary>
    public IReadOnlyList<BranchMember> Parallel { get; init; } = [];

    /// <summary>Whether a search may open or close it.</summary>
    public bool IsFree => Switchable && !IsInLoop;

    /// <summary>How many of the user's branches it stands for.</summary>
    public int Lines => Math.Max(1, Parallel.Count);

    /// <summary>What opening it adds to the number of lines that are not as given; closing it takes as much away.</summary>
    public int ChangesOnOpening => IsNew ? 0 : Closed ? Lines : -Lines;

    /// <summary>Whether its lines each have their own wiring and tap, as three single-phase regulators do.</summary>
    public bool IsBank => Parallel.Any(member => member.Line.Wiring is not null);

    /// <summary>What a tap moves as one: the branch, or each line of a bank.</summary>
    public IEnumerable<Branch> TapUnits() => IsBank ? Parallel.Select(member => member.Line) : [this];

    public Branch WithTapUnits(Func<Branch, Branch> change) =>
        IsBank ? this with { Parallel = [.. Parallel.Select(member => member with { Line = change(member.Line) })] } : change(
            this);

    /// <summary>As the user knows it: itself, or each of its parallel lines. Outputs have a row or an id for each.</summary>
    public IReadOnlyList<BranchMember> Members() => Parallel.Count > 0 ? Parallel : [new BranchMember(this, 1)];

    /// <summary>Of a wound transformer, the tap of the winding that moves, at a position of <see cref="Taps"/>.</summary>
    public double WindingTapAt(int position) =>
        (TransformerWiring)OnTap(position).Wiring! is var wiring ? wiring.Windings[wiring.TappedWinding].Tap : 1;

    /// <summary>With its tap, and those of its parallel transformers, at a position of <see cref="Taps"/>.</summary>
    public Branch OnTap(int position)
    {
        TapPosition tap = Taps!.Positions[position];
        return this with
        {
            Wiring = Wiring?.Tapped(
                tap.Ratio / Ratio,
                new Complex(ROhm, XOhm).Size() is > 0 and var ohm ? new Complex(tap.ROhm, tap.XOhm).Size() / ohm : 1),
            Ratio = tap.Ratio,
            ROhm = tap.ROhm,
            XOhm = tap.XOhm,
            GUs = tap.GUs,
            BUs = tap.BUs,
            Parallel = [.. Parallel.Select(member => member with { Line = member.Line.OnTap(position) })],
        };
    }
}

/// <summary>What a fault level needs of a transformer, whose taps it leaves out.</summary>
/// <param name="Kva">
/// Its rated power before any loading cap, times the square of its <c>To</c> bus's kV over that winding's.
/// </param>
/// <param name="Ratio">As a branch's, with no tap.</param>
/// <param name="OhmFactor">Its impedance with no tap, over that which it has.</param>
internal sealed record FaultPlate(double Kva, double Ratio = 1, double OhmFactor = 1);

/// <summary>A line with its own figures, which carries a share of the current of the branch that it is part of.</summary>
internal sealed record BranchMember(Branch Line, double CurrentShare);

internal enum BranchEnds
{
    Both,
    From,
    To,
}
