using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Exports;

/// <summary>The nameplate that gives a branch's figures. Its winding at <c>From</c> is rated at that bus's kV.</summary>
/// <param name="Kva">Rated power.</param>
/// <param name="ToKv">Rated voltage of the other winding.</param>
/// <param name="SeriesPu">The leakage impedance.</param>
/// <param name="CorePu">The admittance of the core.</param>
/// <param name="TapsTo">Whether the tap is on the winding at <c>To</c>.</param>
/// <param name="Tap">That winding's voltage over its rated one.</param>
internal sealed record TransformerPlate(double Kva, double ToKv, Complex SeriesPu, Complex CorePu, bool TapsTo, double Tap)
{
    /// <summary>One without a rating gets the power at which it has this short-circuit voltage.</summary>
    private const double UsualUk = 0.1;

    /// <summary>Ratings that put a winding further than this factor from its bus's kV are not those of a nameplate.</summary>
    private const double FurthestKv = 1.25;

    /// <summary>What a step adds to <see cref="Tap"/>; 0 where it cannot move.</summary>
    public double StepSize { get; private init; }

    /// <param name="network">That has its buses.</param>
    /// <param name="line">A transformer with some impedance.</param>
    /// <param name="isTModel">Whether the core sits between the halves of the leakage impedance, not half at each end.</param>
    /// <param name="warnings">Takes what a nameplate cannot say.</param>
    public static TransformerPlate Of(Network network, Branch line, bool isTModel, GroupedWarnings warnings)
    {
        (double fromKv, double toKv) = (network.Buses[line.From].Kv, network.Buses[line.To].Kv);
        double ratedKv = line.FromMaxA * fromKv / line.MaxA is { } kv && Math.Max(kv / toKv, toKv / kv) < FurthestKv ? kv : toKv;
        double? ratedKva = new[] { Math.Sqrt(3) * line.MaxA * ratedKv, Math.Sqrt(3) * line.FromMaxA * fromKv, line.MaxKva }.Min();
        double kva = ratedKva ?? (UsualUk * 1000 * toKv * toKv / new Complex(line.ROhm, line.XOhm).Size());
        if (ratedKva is null)
            warnings.Add(line.Id, "transformers without a rating get the power at which their short-circuit voltage is 10 %");

        TransformerPlate On(Branch tapped, bool tapsTo)
        {
            double fromTap = tapped.Ratio * ratedKv / toKv, tappedKv = tapsTo ? ratedKv / fromTap : ratedKv;
            double baseOhm = 1000 * tappedKv * tappedKv / kva;
            (Complex series, Complex core) =
                (new Complex(tapped.ROhm, tapped.XOhm) / baseOhm, 1e-6 * baseOhm * new Complex(tapped.GUs, tapped.BUs));
            // The star-delta transform leaves the product of the two as it is, so it is undone by the same factor.
            Complex growth = isTModel ? 1 + (series * core / 4) : 1;
            (series, core) = (series / growth, core * growth);
            return new(
                kva, ratedKv, new(tapped.ROhm < 0 ? series.Real : Math.Max(0, series.Real), series.Imaginary),
                new(Math.Max(0, core.Real), Math.Min(0, core.Imaginary)), tapsTo, tapsTo ? 1 / fromTap : fromTap);
        }

        if (line.Taps is not { Positions.Count: > 1 } taps)
            return On(line, tapsTo: false);
        (TransformerPlate plate, double misfit) = ((bool[])[false, true]).Select(tapsTo =>
        {
            TransformerPlate[] steps = [.. taps.Positions.Select((_, at) => On(line.OnTap(at), tapsTo))];
            TransformerPlate now = On(line, tapsTo) with { StepSize = (steps[^1].Tap - steps[0].Tap) / (steps.Length - 1) };
            return (Plate: now, Misfit: steps.Select((step, at) => now.Misfit(step, at - taps.Present)).Max());
        }).MinBy(each => each.Misfit);
        if (misfit > 1e-6)
            warnings.Add(line.Id, "tap steps are made equal and keep one impedance, so only the present step is exact");
        return plate;
    }

    private double Misfit(TransformerPlate other, int stepsAway) => Math.Abs(Tap + (stepsAway * StepSize) - other.Tap)
        + (SeriesPu - other.SeriesPu).Size() + (CorePu - other.CorePu).Size();
}
