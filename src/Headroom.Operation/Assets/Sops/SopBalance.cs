// The best set-points of one soft open point in a quadratic model of the network.
//
//   z = (P, Q)   what an end injects        k   the loss factor        w   the cost of a kW lost        S   the rating
//   h, t         an end costs h |z|² / 2 - t·z in the network, and w k |z| in its converter
//   λ            the price of a kW on the link
//
// At a given λ each end has a closed form: z points along u = t - (λ, 0), and |z| = (|u| - k (w + λ)) / h within 0 and S.
// The surplus Σ (P + k |z|) falls as λ rises, and Newton's method within a bracket finds where it is 0.

namespace Headroom.Operation.Assets.Sops;

/// <summary>One end of an SOP: h and t, and what follows from them at the last price.</summary>
internal struct ConverterState(double curvature, double pullKw, double pullKvar)
{
    public readonly double Curvature = curvature, PullKw = pullKw, PullKvar = pullKvar;

    public double Kw, Kvar, Kva;

    /// <summary>The multiplier on its apparent power: the price of its loss, and that of its rating.</summary>
    public double Multiplier;
}

internal readonly struct SopBalance(double kva, double lossFactor, double lossWeight)
{
    private const int MostTrials = 60;

    /// <summary>Of the apparent powers.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>Sets both ends, and gives λ. A good guess of it saves trials; any will do.</summary>
    public double Solve(ref ConverterState from, ref ConverterState to, double guess)
    {
        if (IsIdle(from, to))
            return guess;
        double lean = lossFactor / Math.Sqrt(1 - (lossFactor * lossFactor));
        double low = double.MinNative(from.PullKw, to.PullKw), high = double.MaxNative(
            from.PullKw + (lean * Math.Abs(from.PullKvar)), to.PullKw + (lean * Math.Abs(to.PullKvar)));
        double price = guess > low && guess < high
            ? guess
            : ((from.PullKw * to.Curvature) + (to.PullKw * from.Curvature)) / (from.Curvature + to.Curvature);
        for (int trial = 0; trial < MostTrials; trial++)
        {
            double fall = 0, surplus = Answer(ref from, price, ref fall) + Answer(ref to, price, ref fall);
            if (Math.Abs(surplus) <= Tolerance * (from.Kva + to.Kva))
                break;
            (low, high) = surplus > 0 ? (price, high) : (low, price);
            double newton = price + (surplus / fall);
            price = newton > low && newton < high ? newton : (low + high) / 2;
        }
        return price;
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
        end.Kva = double.MinNative(freeKva, kva);
        (end.Kw, end.Kvar, end.Multiplier) = (end.Kva * cos, end.Kva * sin, pull - (end.Curvature * end.Kva));
        fall += (end.Kva * sin * sin * inverse) + (freeKva < kva ? along * along * give : 0);
        return end.Kva * along;
    }
}
