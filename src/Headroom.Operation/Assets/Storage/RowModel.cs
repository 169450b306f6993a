// What is known of one row as a function of the batteries' kW, p, with all other devices dispatched about them.
//
//   cost        the highest of some tangents, plus the losses' curvature about the last trial
//   violation   a tangent for each limit that has been broken. A violation v costs U (v + v² / 2 s), with U far above any other
//               price. A small s spreads over many rows what cannot be helped, and a large one leaves it in few.

using System.Runtime.InteropServices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Storage;

/// <summary>An affine function of the batteries' kW.</summary>
internal readonly record struct Plane(double AtIdle, double[] Slopes)
{
    public static Plane Through(double value, ReadOnlySpan<double> kw, double[] slopes) =>
        new(value - new Plane(0, slopes).Along(kw), slopes);

    public double At(ReadOnlySpan<double> kw) => AtIdle + Along(kw);

    /// <summary>Whether another battery moves it several times as much.</summary>
    public bool IsFarFrom(int battery) => Math.Abs(Slopes[battery]) < 0.2 * Slopes.Max(Math.Abs);

    public double Along(ReadOnlySpan<double> direction)
    {
        double sum = 0;
        for (int battery = 0; battery < Slopes.Length; battery++)
            sum += Slopes[battery] * direction[battery];
        return sum;
    }
}

/// <param name="batteries">How many there are.</param>
/// <param name="spread">s.</param>
internal sealed class RowModel(int batteries, double spread)
{
    public const int MostCosts = 3, MostLimits = 8;

    /// <summary>A kW moves a violation by about 1e-5, so this is about 1e4 a kW: far above the price of shedding.</summary>
    public const double UsualUrgency = 1e9;

    public List<Plane> Costs { get; } = [];

    /// <summary>Each with the limit that it stands for, or none where it keeps the flow from collapsing.</summary>
    public List<(ActiveConstraint? Limit, Plane Plane)> Limits { get; } = [];

    /// <summary>U.</summary>
    public double Urgency { get; set; } = UsualUrgency;

    /// <summary>The last trial that had a solution; null before the first.</summary>
    public double[]? SolvedKw { get; set; }

    /// <summary>Row by row.</summary>
    public double[] Curvature { get; } = new double[batteries * batteries];

    /// <summary>Whether its tangents of cost come from trials within the limits. Any others are only a stopgap.</summary>
    public bool HasHeld { get; set; }

    /// <summary>What the last trial gave.</summary>
    public (double Violation, double Cost) Tried { get; set; }

    /// <summary>For an hour, without the batteries' own losses.</summary>
    public (double Penalty, double Cost) Foresee(ReadOnlySpan<double> kw)
    {
        (double penalty, double cost) = (0, Costs.Count == 0 ? 0 : double.NegativeInfinity);
        foreach (Plane plane in CollectionsMarshal.AsSpan(Costs))
            cost = double.MaxNative(cost, plane.At(kw));
        foreach ((_, Plane plane) in CollectionsMarshal.AsSpan(Limits))
            penalty += plane.At(kw) is > 0 and var violation ? Urgency * violation * (1 + (violation / spread / 2)) : 0;
        Span<double> moved = stackalloc double[batteries];
        for (int battery = 0; battery < batteries && SolvedKw is not null; battery++)
            moved[battery] = kw[battery] - SolvedKw[battery];
        return (penalty, cost + (Bend(moved, moved) / 2));
    }

    /// <summary>Adds the marginal cost of an hour along the straight way kw + u direction, at each u where it turns.</summary>
    /// <param name="kw">Where u is 0.</param>
    /// <param name="direction">For each unit of u.</param>
    /// <param name="length">The greatest u.</param>
    /// <param name="marginals">Takes the marginal costs as prices, and the values of u as amounts.</param>
    /// <param name="nearTo">A battery: the limits that are far from it are left out.</param>
    public void Trace(ReadOnlySpan<double> kw, ReadOnlySpan<double> direction, double length, List<Knot> marginals, int? nearTo)
    {
        Span<(double At, double Slope)> costs = stackalloc (double, double)[Costs.Count];
        Span<(double At, double Slope)> limits = stackalloc (double, double)[Limits.Count];
        for (int index = 0; index < costs.Length; index++)
            costs[index] = (Costs[index].At(kw), Costs[index].Along(direction));
        for (int index = 0; index < limits.Length; index++)
        {
            Plane plane = Limits[index].Plane;
            limits[index] = nearTo is { } own && plane.IsFarFrom(own) ? default : (plane.At(kw), plane.Along(direction));
        }
        Span<double> moved = stackalloc double[batteries];
        for (int battery = 0; battery < batteries && SolvedKw is not null; battery++)
            moved[battery] = kw[battery] - SolvedKw[battery];
        (double lean, double bend) = (Bend(moved, direction), Bend(direction, direction));
        for (double from = 0, to; from < length; from = to)
        {
            to = NextTurn(costs, limits, from, length);
            (double slope, double curvature) = Marginal(costs, limits, (from + to) / 2);
            marginals.Add(new(slope + lean + ((curvature + bend) * from), from));
            marginals.Add(new(slope + lean + ((curvature + bend) * to), to));
        }
    }

    private static double NextTurn(
        ReadOnlySpan<(double At, double Slope)> costs, ReadOnlySpan<(double At, double Slope)> limits, double after, double next)
    {
        for (int a = 0; a < costs.Length; a++)
        {
            for (int b = 0; b < a; b++)
                next = (costs[b].At - costs[a].At) / (costs[a].Slope - costs[b].Slope) is var u && u > after && u < next
                    ? u
                    : next;
        }
        foreach ((double at, double slope) in limits)
            next = -at / slope is var u && u > after && u < next ? u : next;
        return next;
    }

    /// <summary>Of the piece that holds some u: the marginal cost that it would have at 0, and how that grows.</summary>
    private (double Slope, double Curvature) Marginal(
        ReadOnlySpan<(double At, double Slope)> costs, ReadOnlySpan<(double At, double Slope)> limits, double u)
    {
        (double highest, double slope, double curvature) = (double.NegativeInfinity, 0, 0);
        foreach ((double at, double own) in costs)
            (highest, slope) = at + (own * u) > highest ? (at + (own * u), own) : (highest, slope);
        foreach ((double at, double own) in limits)
        {
            if (at + (own * u) > 0)
                (slope, curvature) = (slope + (Urgency * own * (1 + (at / spread))), curvature + (Urgency * own * own / spread));
        }
        return (slope, curvature);
    }

    private double Bend(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int index = 0; index < Curvature.Length; index++)
            sum += a[index / batteries] * Curvature[index] * b[index % batteries];
        return sum;
    }
}
