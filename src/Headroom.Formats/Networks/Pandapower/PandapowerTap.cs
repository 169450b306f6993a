using Headroom.Formats.Networks.Json;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>One of a transformer's tap changers.</summary>
internal sealed record PandapowerTap(
    string? Type, string? Side, double? Position, double? Neutral, double Percent, double Degrees)
{
    public int Direction => Side switch { "hv" => 1, "mv" or "lv" => -1, _ => 0 };

    public bool IsIgnored => Type is not ("Ideal" or "Ratio" or "Symmetrical") && (Position - Neutral ?? 0) * Percent != 0;

    public static PandapowerTap Of(JsonRow row, string tap) => new(
        row.Has($"{tap}_changer_type") ? row.Text($"{tap}_changer_type")
        : row.Flag($"{tap}_phase_shifter", false) ? "Ideal"
        : "Ratio",
        row.Text($"{tap}_side"), row.Optional($"{tap}_pos"), row.Optional($"{tap}_neutral"),
        row.Optional($"{tap}_step_percent") ?? 0, row.Optional($"{tap}_step_degree") ?? 0);

    public Nameplate Tap(Nameplate nameplate, double factor) => nameplate with
    {
        FromTap = nameplate.FromTap * (Side == "hv" ? factor : 1),
        ToTap = nameplate.ToTap * (Side == "lv" ? factor : 1),
    };

    /// <summary>What it multiplies its winding's voltage by on a step, and the angle that it adds.</summary>
    public (double Factor, double Degrees) On(double? step)
    {
        double steps = step - Neutral ?? 0, share = steps * Percent / 100;
        if (Type == "Ideal")
            return (1, (steps * Degrees) + LibraryMath.Steady(double.RadiansToDegrees(2 * Math.Asin(share / 2))));
        if (Type is not ("Ratio" or "Symmetrical"))
            return (1, 0);
        double along = 1 + (share * LibraryMath.Steady(double.CosPi(Degrees / 180)));
        double across = share * LibraryMath.Steady(double.SinPi(Degrees / 180));
        return (Math.Sqrt((along * along) + (across * across)), LibraryMath.Degrees(new(along, across)));
    }
}
