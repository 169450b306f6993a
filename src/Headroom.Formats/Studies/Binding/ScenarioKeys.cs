using Headroom.Formats.Series;
using Headroom.Formats.Studies.Keys;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Binding;

/// <summary>The keys under <c>scenarios</c>.</summary>
internal static class ScenarioKeys
{
    public const long MaxSamples = 1_000_000_000;

    private const int MaxFiles = 5000;

    private static readonly TextShape Path = new("a path");

    private static readonly SectionShape Profile = new(
        new("column", Name, "The column that holds the profile. Default: the profile's own name."),
        new("scale", new EitherShape(new ChoiceShape(["peak"]), new NumberShape(-NumberShape.Largest)),
            "peak divides the column by its largest magnitude; a number multiplies it. Default 1."));

    /// <summary>What may be said of one file in a list, or beside <c>series</c> and <c>table</c> of all files.</summary>
    public static Key[] OfFile { get; } =
    [
        new("sheet", Name, "The sheet to read, where the file is a workbook with several."),
        new("time_column", Name, "The series' column of times. Default: the first that holds dates."),
        new("date_order", Choice<DateOrder>(), "How to read 01/02/2025, where the series does not show it."),
        new("decimal_mark", Choice<DecimalMark>(), "How to read 1.234, where the file does not show it."),
        new("stamps", Choice<Stamps>(),
            "Whether a time is the start or the end of its row. Default: as the file shows, or start."),
        new("clock", new TextShape("a clock, such as utc, UTC+1, Europe/Berlin or local"),
            "The clock of times that give no offset: utc, an offset, a time zone, or local where all files share one."),
        new("year", new WholeShape(1900, 2200), "Moves the series' dates to this year."),
        new("missing", new ListShape(new TextShape("a code"), "a list of codes, such as [-1, Bad]"),
            "What stands for a missing reading. Default: the usual codes, such as -9999, where they are out of range."),
        new("profiles", new MapShape(new EitherShape(Name, Profile), "a set of profiles, such as {load: Demand}"),
            "For each profile, its column, or its column and scale."),
    ];

    private static EitherShape SeriesFile { get; } =
        new(Path, new SectionShape([new("file", Path, "The file's path.", Required: true), .. OfFile]));

    public static SectionShape Section { get; } = new(
    [
        new("series", new EitherShape(SeriesFile, new ListShape(SeriesFile, "a list of files", 1, MaxFiles)),
            "A file with a time column and a column for each profile, or a list of files to join on time."),
        new("table", Path, "A file with a weight column and a column for each profile."),
        new("from_network", new FlagShape(), "Whether to use the series that the network's file holds. Default false."),
        new("step", Choice<JoinStep>(), "Which step to take, where joined files differ in theirs. Default shortest."),
        .. OfFile,
        new("sample", new SectionShape(
                new("count", new WholeShape(1, MaxSamples), "How many scenarios to draw.", Required: true),
                new(
                    "load_spread",
                    new NumberShape(0, 10),
                    "The standard deviation of each load's own noise, as a share of it. Default 0."),
                new("seed", Seed, "Fixes the draws. Default 1.")),
            "Draws rows by weight, each load with its own noise."),
        new("synthetic", new FlagShape(),
            "Whether they are made up, which results then say. Default: whether a file has 'synthetic' in its name."),
        new("load_scale", new NumberShape(0, 1e6), "Multiplies every load. Default 1."),
        new("reduce", new SectionShape(
                new(
                    "count",
                    new WholeShape(1, 1_000_000),
                    "How many rows to keep, or days where hours are coupled.",
                    Required: true),
                new("method", Choice<ReductionMethod>(), "Default backward.")),
            "What the search works on. Results always hold on the full set."),
    ]);
}
