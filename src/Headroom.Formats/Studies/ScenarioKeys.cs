using Headroom.Formats.Series;
using Headroom.Formats.Studies.Keys;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies;

/// <summary>The keys under <c>scenarios</c>.</summary>
internal static class ScenarioKeys
{
    public const long MaxSamples = 1_000_000_000;

    private static readonly TextShape Path = new("a path");

    private static readonly SectionShape Profile = new(
        new("column", Name, "The column that holds the profile. Default: the profile's own name."),
        new("scale", new EitherShape(new ChoiceShape(["peak"]), new NumberShape(-NumberShape.Largest)),
            "peak divides the column by its largest magnitude; a number multiplies it. Default 1."));

    public static SectionShape Section { get; } = new(
        new("series", Path, "A file with a time column and a column for each profile."),
        new("table", Path, "A file with a weight column and a column for each profile."),
        new("sheet", Name, "The sheet to read, where the file is a workbook with several."),
        new("time_column", Name, "The series' column of times. Default: the first that holds dates."),
        new("date_order", Choice<DateOrder>(), "How to read 01/02/2025, where the series does not show it."),
        new("profiles", new MapShape(new EitherShape(Name, Profile), "a set of profiles, such as {load: Demand}"),
            "For each profile, its column, or its column and scale."),
        new("sample", new SectionShape(
                new("count", new WholeShape(1, MaxSamples), "How many scenarios to draw.", Required: true),
                new(
                    "load_spread",
                    new NumberShape(0, 10),
                    "The standard deviation of each load's own noise, as a share of it. Default 0."),
                new("seed", Seed, "Fixes the draws. Default 1.")),
            "Draws rows by weight, each load with its own noise."),
        new("load_scale", new NumberShape(0, 1e6), "Multiplies every load. Default 1."),
        new("reduce", new SectionShape(
                new(
                    "count",
                    new WholeShape(1, 1_000_000),
                    "How many rows to keep, or days where hours are coupled.",
                    Required: true),
                new("method", Choice<ReductionMethod>(), "Default backward.")),
            "What the search works on. Results always hold on the full set."));
}
