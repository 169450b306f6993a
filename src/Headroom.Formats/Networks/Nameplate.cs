using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks;

/// <summary>A two-winding transformer as its maker describes it.</summary>
/// <param name="Kva">Rated power.</param>
/// <param name="FromKv">Rated voltage of the winding at the branch's From end.</param>
/// <param name="ToKv">Rated voltage of the other.</param>
/// <param name="UkPercent">Short-circuit voltage.</param>
/// <param name="UrPercent">Its resistive part: the copper loss at rated current, in percent of the rated power.</param>
internal sealed record Nameplate(double Kva, double FromKv, double ToKv, double UkPercent, double UrPercent)
{
    /// <summary>How far a resistive part may pass its whole before that is more than rounding.</summary>
    private const double Rounding = 1.05;

    public double IronKw { get; init; }

    /// <summary>No-load current. Where rounding leaves it below the iron loss, nothing magnetises.</summary>
    public double I0Percent { get; init; }

    /// <summary>The winding's voltage on its present tap, over its rated voltage.</summary>
    public double FromTap { get; init; } = 1;

    public double ToTap { get; init; } = 1;

    /// <summary>Whether the magnetising branch sits between the halves of the leakage impedance, not half at each end.</summary>
    public bool TModel { get; init; } = true;

    /// <summary>The share of its rated power that it may carry: a loading cap, or a derating.</summary>
    public double Loadable { get; init; } = 1;

    /// <summary>Whether its file's tool judges its apparent power, and not the rated current of each winding.</summary>
    public bool RatedByPower { get; init; }

    /// <summary>Whether it is a leg of a three-winding transformer, whose short-circuit figures may be negative.</summary>
    public bool IsStarLeg { get; init; }

    /// <summary>Of its per-unit figures, at <c>To</c> and on its present tap.</summary>
    public double BaseOhm => 1000 * (ToKv * ToTap) * (ToKv * ToTap) / Kva;

    /// <summary>The voltage at <c>From</c> over that at <c>To</c>, with no load.</summary>
    public double Turns => FromKv * FromTap / (ToKv * ToTap);

    /// <summary>The admittance of its core.</summary>
    public Complex CorePu => new(IronKw / Kva, -Remainder(I0Percent / 100, IronKw / Kva));

    /// <summary>Why these figures describe no transformer; null where they do.</summary>
    public string? Flaw =>
        Kva <= 0 || FromKv <= 0 || ToKv <= 0 ? "its rated power and voltages must be above 0"
        : (!IsStarLeg && (UkPercent < 0 || UrPercent < 0)) || IronKw < 0 || I0Percent < 0
            ? "its short-circuit and no-load figures must not be negative"
        : !IsStarLeg && UrPercent > UkPercent * Rounding
            ? $"its resistive voltage of {UrPercent:G4} % is above its short-circuit voltage of {UkPercent:G4} %"
        : null;

    /// <summary>What stands at right angles to a part of a whole.</summary>
    public static double Remainder(double whole, double part) => Math.Sqrt(Math.Max(0, (whole * whole) - (part * part)));

    /// <summary>Gives a branch this transformer's electrical figures, between buses of these nominal voltages.</summary>
    public Branch Fill(Branch branch, double fromBusKv, double toBusKv)
    {
        (double tappedKv, double baseOhm, Complex shunt) = (ToKv * ToTap, BaseOhm, CorePu);
        Complex series = new Complex(UrPercent, (UkPercent < 0 ? -1 : 1) * Remainder(UkPercent, UrPercent)) / 100;
        if (TModel)
        {
            // The star-delta transform of z/2, y, z/2.
            Complex growth = 1 + (series * shunt / 4);
            (series, shunt) = (series * growth, shunt / growth);
        }
        bool matchesBuses = Math.Abs((FromKv / fromBusKv / (ToKv / toBusKv)) - 1) < 1e-12;
        return branch with
        {
            IsTransformer = true,
            Plate = matchesBuses && Loadable == 1 && tappedKv == toBusKv
                ? null
                : new(Kva * toBusKv * toBusKv / (ToKv * ToKv), matchesBuses ? 1 : FromKv / fromBusKv / (ToKv / toBusKv),
                    1 / (ToTap * ToTap)),
            ROhm = (UrPercent < 0 ? series.Real : Math.Max(0, series.Real)) * baseOhm,
            XOhm = series.Imaginary * baseOhm,
            GUs = 1e6 * shunt.Real / baseOhm,
            BUs = 1e6 * shunt.Imaginary / baseOhm,
            Ratio = FromKv * FromTap / fromBusKv / (tappedKv / toBusKv),
            MaxKva = RatedByPower ? Loadable * Kva : null,
            MaxA = RatedByPower ? null : Loadable * Amperes(Kva, ToKv),
            FromMaxA = RatedByPower || matchesBuses ? null : Loadable * Amperes(Kva, FromKv),
        };
    }

    private static double Amperes(double kva, double kv) => kva / (Math.Sqrt(3) * kv);
}
