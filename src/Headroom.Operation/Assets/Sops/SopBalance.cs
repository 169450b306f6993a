// The best set-points of the converters on one DC link, in a quadratic model of the network.
//
//   z = (P, Q)   what an end injects        k   the loss factor        w   the cost of a kW lost        S   the rating
//   h, t         an end costs h |z|² / 2 - t·z in the network, and w k |z| in its converter
//   λ            the price of a kW on the link
//
// At a given λ each end has a closed form: z points along u = t - (λ, 0), and |z| = (|u| - k (w + λ)) / h within 0 and S.
// The surplus Σ (P + k |z|) falls as λ rises, and Newton's method within a bracket finds where it is 0.

namespace Headroom.Operation.Assets.Sops;

/// <summary>One end of an SOP: h, t and S, and what follows from them at the last price.</summary>
internal struct ConverterState(double curvature, double pullKw, double pullKvar, double ratingKva)
{
    public readonly double Curvature = curvature, PullKw = pullKw, PullKvar = pullKvar, RatingKva = ratingKva;

    public double Kw, Kvar, Kva;

    /// <summary>The multiplier on its apparent power: the price of its loss, and that of its rating.</summary>
    public double Multiplier;
}

internal readonly struct SopBalance(double lossFactor, double lossWeight)
{
    private const int MostTrials = 60;

    /// <summary>Of the apparent powers.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>Sets all ends, and gives λ. A good guess of it saves trials; any will do.</summary>
    public double Solve(Span<ConverterState> ends, double guess)
    {
        if (ends.Length == 2 && IsIdle(ends[0], ends[1]))
            return guess;
        double lean = lossFactor / Math.Sqrt(1 - (lossFactor * lossFactor));
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (ref ConverterState end in ends)
            (low, high) = (double.MinNative(low, end.PullKw),
                double.MaxNative(high, end.PullKw + (lean * Math.Abs(end.PullKvar))));
        double price = guess > low && guess < high ? guess : LosslessPrice(ends);
        for (int trial = 0; trial < MostTrials; trial++)
        {
            (double fall, double surplus, double kva) = (0, 0, 0);
            foreach (ref ConverterState end in ends)
                (surplus, kva) = (surplus + Answer(ref end, price, ref fall), kva + end.Kva);
            if (Math.Abs(surplus) <= Tolerance * kva)
                break;
            (low, high) = surplus > 0 ? (price, high) : (low, price);
            double newton = price + (surplus / fall);
            price = newton > low && newton < high ? newton : (low + high) / 2;
        }
        return price;
    }

    private static double LosslessPrice(Span<ConverterState> ends)
    {
        (double pulled, double give) = (0, 0);
        foreach (ref ConverterState end in ends)
            (pulled, give) = (pulled + (end.PullKw / end.Curvature), give + (1 / end.Curvature));
        return pulled / give;
    }

    /// <summary>Idle is best while the pulls lie within the cone that the converters' losses span.</summary>
    private bool IsIdle(in ConverterState from, in ConverterState to)
    {
        double squeeze = 1 - (lossFactor * lossFactor);
        double fromPrice = PricePerKva(from.PullKw) / squeeze, toPrice = PricePerKva(to.PullKw) / squeeze;
        double fromSpare = (fromPrice * fromPrice) - (from.PullKvar * from.PullKvar / squeeze);
        double toSpare = (toPrice * toPrice) - (to.PullKvar * to.PullKvar / squeeze);
        double apart = Math.Abs(from.PullKw - to.PullKw + (lossFactor * (fromPrice - toPrice)));
        return fromSpare >= 0 && toSpare >= 0 && apart <= Math.Sqrt(fromSpare) + Math.Sqrt(toSpare);
    }

    private double PricePerKva(double price) => lossFactor * double.MaxNative(0, lossWeight + price);

    /// <summary>Sets an end at a price. Gives its surplus, and adds how fast that falls with the price.</summary>
    private double Answer(ref ConverterState end, double price, ref double fall)
    {
        double pullKw = end.PullKw - price, pull = Math.Sqrt((pullKw * pullKw) + (end.PullKvar * end.PullKvar));
        double give = 1 / end.Curvature, freeKva = (pull - PricePerKva(price)) * give;
        if (freeKva <= 0)
        {
            (end.Kw, end.Kvar, end.Kva, end.Multiplier) = (0, 0, 0, 0);
            return 0;
        }
        double inverse = 1 / pull, cos = pullKw * inverse, sin = end.PullKvar * inverse, along = cos + lossFactor;
        end.Kva = double.MinNative(freeKva, end.RatingKva);
        (end.Kw, end.Kvar, end.Multiplier) = (end.Kva * cos, end.Kva * sin, pull - (end.Curvature * end.Kva));
        fall += (end.Kva * sin * sin * inverse) + (freeKva < end.RatingKva ? along * along * give : 0);
        return end.Kva * along;
    }
}
