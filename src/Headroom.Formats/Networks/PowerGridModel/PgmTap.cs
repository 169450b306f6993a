using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;

namespace Headroom.Formats.Networks.PowerGridModel;

/// <summary>The tap changer of a power-grid-model transformer.</summary>
internal sealed class PgmTap
{
    private readonly JsonRow row;
    private readonly double nominal, stepVolts;

    public PgmTap(JsonRow row)
    {
        (double min, double max) = (row.Number("tap_min"), row.Number("tap_max"));
        (this.row, nominal, stepVolts) = (row, row.Optional("tap_nom") ?? 0, row.Number("tap_size"));
        Range = new(min, max, Math.Max(Math.Min(min, max), Math.Min(Math.Max(min, max), row.Optional("tap_pos") ?? nominal)));
    }

    public TapRange Range { get; }

    /// <summary>What a step multiplies its winding's rated voltage by.</summary>
    public double Factor(double tap, double ratedVolts) =>
        1 + ((Range.Last > Range.First ? 1 : -1) * (tap - nominal) * stepVolts / ratedVolts);

    /// <summary>A figure runs in straight lines from the nominal tap to its values at the two extreme taps.</summary>
    public Func<double, double> ByTap(string attribute)
    {
        double value = row.Number(attribute);
        (double atMin, double atMax) = (row.Optional($"{attribute}_min") ?? value, row.Optional($"{attribute}_max") ?? value);
        return tap =>
        {
            (double end, double atEnd) =
                (tap - nominal) * (Range.Last - nominal) > 0 ? (Range.Last, atMax) : (Range.First, atMin);
            return end == nominal ? value : value + ((atEnd - value) * (tap - nominal) / (end - nominal));
        };
    }
}
