using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Topologies;

/// <summary>A branch per unit, referred to its <c>To</c> side.</summary>
internal readonly record struct PerUnitBranch(int From, int To, double R, double X, double Ratio)
{
    /// <summary>One over the square of its rating at nominal voltage; 0 where unrated.</summary>
    public double InverseRating2 { get; private init; }

    /// <summary>The admittance that it puts on its <c>From</c> bus when closed. The next three are alike.</summary>
    public Complex ClosedAtFrom { get; private init; }

    public Complex ClosedAtTo { get; private init; }

    public Complex OpenAtFrom { get; private init; }

    public Complex OpenAtTo { get; private init; }

    /// <summary>
    /// Fed at <c>From</c>, its terminals; null where the series current is all that they carry. The highest of their readings is
    /// its rated current: the squared series current that would load a plain branch of the same rating as much.
    /// </summary>
    public Gauge[]? Forward { get; private init; }

    /// <summary>The same, fed at <c>To</c>.</summary>
    public Gauge[]? Backward { get; private init; }

    /// <summary>Of a branch of a network, or of that branch on another tap.</summary>
    public static PerUnitBranch Of(Network network, Branch branch, double? ratingA)
    {
        (Complex impedance, Complex half) = (BranchModel.Series(network, branch), BranchModel.HalfShunt(network, branch));
        (Complex dangling, double fromScale) = (BranchModel.Dangling(network, branch), 1 / (branch.Ratio * branch.Ratio));
        double rating = (ratingA ?? double.PositiveInfinity) * Math.Sqrt(3) * network.Buses[branch.To].Kv;
        return new PerUnitBranch(branch.From, branch.To, impedance.Real, impedance.Imaginary, branch.Ratio)
        {
            InverseRating2 = 1 / (rating * rating),
            ClosedAtFrom = half * fromScale,
            ClosedAtTo = half,
            OpenAtFrom = branch.OpensAt == BranchEnds.To ? dangling * fromScale : 0,
            OpenAtTo = branch.OpensAt == BranchEnds.From ? dangling : 0,
            Forward = Gauges(isFedAtFrom: true, rating * rating),
            Backward = Gauges(isFedAtFrom: false, rating * rating),
        };

        // Unrated, it is the larger of the currents at its terminals.
        Gauge[]? Gauges(bool isFedAtFrom, double rating2) => BranchModel.IsPlain(branch) ? null :
        [
            .. new BranchModel(network, ratingA is null ? branch with { Parallel = [] } : branch, isFedAtFrom).Gauges()
                .Select(gauge =>
                ratingA is null
                    ? gauge with { OfCurrent = 1 }
                    : gauge with { OfCurrent = rating2 * gauge.OfCurrent, OfPower = rating2 * gauge.OfPower }),
        ];
    }

    public Gauge[]? GaugesFeeding(int bus) => bus == To ? Forward : Backward;

    public Complex ShuntAt(int bus, bool isOpen) =>
        bus == From ? isOpen ? OpenAtFrom : ClosedAtFrom : isOpen ? OpenAtTo : ClosedAtTo;

    /// <summary>Gives the node that it feeds its figures. Fed from <c>To</c>, its impedance moves across the ratio.</summary>
    public void Feed(ref FeederNode node)
    {
        (double ratio2, bool isForward) = (Ratio * Ratio, To == node.Bus);
        double scale2 = isForward ? 1 : ratio2;
        (node.Ratio2, node.R, node.X, node.InverseRating2) =
            (isForward ? 1 / ratio2 : ratio2, R * scale2, X * scale2, InverseRating2);
    }
}
