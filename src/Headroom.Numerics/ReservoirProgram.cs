// The cheapest way to fill and empty one store over some stages, each with a convex cost of what it puts in. It is solved
// exactly, by dynamic programming on prices.
//
//   λ       the worth of a unit in store
//   x(λ)    a stage's response: what it puts in at that worth, which is the inverse of its marginal cost
//   e(λ)    the level after a stage, if what remains is worth λ:  e(λ) = clamp(e_before(λ) + x(λ), low, high)
//
// All are rising polylines, level beyond their ends. Going back from the last stage, where λ is 0, λ changes only where the level
// stands on a bound.

using System.Runtime.InteropServices;

namespace Headroom.Numerics;

/// <summary>A corner of a rising polyline.</summary>
internal readonly record struct Knot(double Price, double Amount);

/// <summary>A reusable workspace. The same stages may be solved from several starts.</summary>
internal sealed class ReservoirProgram
{
    /// <summary>A response rises over at least this much in price, and this share of it, so that it is a function.</summary>
    private const double LeastWidth = 1e-7, LeastShare = 1e-9;

    private readonly List<Knot> knots = [];
    private readonly List<Stage> stages = [];
    private readonly List<Knot> level = [], summed = [];

    public int Count => stages.Count;

    public void Reset()
    {
        knots.Clear();
        stages.Clear();
    }

    /// <param name="response">
    /// In rising order of amounts. Where the cost is not convex, prices are lowered until it is, which keeps the stage from
    /// taking out more than would pay.
    /// </param>
    /// <param name="low">The least level after it.</param>
    /// <param name="high">The greatest.</param>
    /// <param name="subsidy">Is taken off each of its prices.</param>
    public void AddStage(ReadOnlySpan<Knot> response, double low, double high, double subsidy = 0)
    {
        stages.Add(new Stage { First = knots.Count, Count = response.Length, Low = low, High = high });
        knots.AddRange(response);
        Span<Knot> own = CollectionsMarshal.AsSpan(knots)[^response.Length..];
        double most = double.PositiveInfinity;
        for (int index = own.Length - 1; index >= 0; index--)
        {
            double price = double.MinNative(own[index].Price - subsidy, most);
            (own[index], most) = (own[index] with { Price = price }, price - LeastWidth - (LeastShare * Math.Abs(price)));
        }
    }

    /// <summary>Writes what each stage puts in. Where a bound cannot be reached, the level comes as near as it can.</summary>
    /// <param name="start">The level before the first stage.</param>
    /// <param name="leastEnd">A further bound on the level after the last.</param>
    /// <param name="amounts">By stage.</param>
    /// <returns>The worth of a unit in store in the first stage, and in the last.</returns>
    public (double First, double Last) Solve(double start, double leastEnd, Span<double> amounts)
    {
        Span<Stage> all = CollectionsMarshal.AsSpan(stages);
        level.Clear();
        level.Add(new Knot(0, start));
        for (int index = 0; index < all.Length; index++)
        {
            Add(CollectionsMarshal.AsSpan(level), ResponseOf(all[index]));
            Clamp(ref all[index], index == all.Length - 1 ? Math.Max(leastEnd, all[index].Low) : all[index].Low);
        }
        (double price, double last) = (0, 0);
        for (int index = all.Length - 1; index >= 0; index--)
        {
            price = double.MinNative(double.MaxNative(price, all[index].LowPrice), all[index].HighPrice);
            last = index == all.Length - 1 ? price : last;
            amounts[index] = AmountAt(ResponseOf(all[index]), price);
        }
        return (price, last);
    }

    private static double AmountAt(ReadOnlySpan<Knot> line, double price)
    {
        int after = 0;
        while (after < line.Length && line[after].Price < price)
            after++;
        return AmountAt(line, after, price);
    }

    /// <summary>At a price between one knot and the one before.</summary>
    private static double AmountAt(ReadOnlySpan<Knot> line, int after, double price)
    {
        if (after == 0 || after == line.Length)
            return line[after == 0 ? 0 : after - 1].Amount;
        (Knot a, Knot b) = (line[after - 1], line[after]);
        return price >= b.Price ? b.Amount : a.Amount + ((b.Amount - a.Amount) * (price - a.Price) / (b.Price - a.Price));
    }

    private static Knot Crossing(Knot a, Knot b, double amount) =>
        new(a.Price + ((b.Price - a.Price) * (amount - a.Amount) / (b.Amount - a.Amount)), amount);

    private ReadOnlySpan<Knot> ResponseOf(Stage stage) => CollectionsMarshal.AsSpan(knots).Slice(stage.First, stage.Count);

    private void Add(ReadOnlySpan<Knot> a, ReadOnlySpan<Knot> b)
    {
        summed.Clear();
        for (int inA = 0, inB = 0; inA < a.Length || inB < b.Length;)
        {
            bool isOfA = inB == b.Length || (inA < a.Length && a[inA].Price <= b[inB].Price);
            (double price, double amount) = isOfA ? a[inA++] : b[inB++];
            summed.Add(new Knot(price, amount + (isOfA ? AmountAt(b, inB, price) : AmountAt(a, inA, price))));
        }
    }

    private void Clamp(ref Stage stage, double low)
    {
        ReadOnlySpan<Knot> line = CollectionsMarshal.AsSpan(summed);
        (int first, int end) = (0, line.Length);
        while (first < line.Length - 1 && line[first].Amount < low)
            first++;
        while (end > first + 1 && line[end - 1].Amount > stage.High)
            end--;
        level.Clear();
        (stage.LowPrice, stage.HighPrice) = (double.NegativeInfinity, double.PositiveInfinity);
        if (line[first].Amount < low || line[0].Amount > stage.High)
        {
            level.Add(line[first]);
            stage.LowPrice = stage.HighPrice = line[first].Price;
            return;
        }
        if (first > 0)
        {
            level.Add(Crossing(line[first - 1], line[first], low));
            stage.LowPrice = level[0].Price;
        }

        // Both bounds may lie on one piece, which leaves no knot between them.
        end -= line[end - 1].Amount > stage.High ? 1 : 0;
        level.AddRange(line[first..end]);
        if (end < line.Length)
        {
            level.Add(Crossing(line[end - 1], line[end], stage.High));
            stage.HighPrice = level[^1].Price;
        }
    }

    private struct Stage
    {
        public int First, Count;
        public double Low, High;

        /// <summary>Between these prices, the level after it stands on neither bound.</summary>
        public double LowPrice, HighPrice;
    }
}
