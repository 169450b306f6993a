using Headroom.Formats.Answers;
using Headroom.Formats.Studies;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Results;

/// <summary>A capacity map in a few figures. The smallest and largest are of the buses at which something binds.</summary>
/// <param name="Case">The study.</param>
/// <param name="Error">Why it has no figures; null where it has them.</param>
internal sealed record CapacityRow(StudyCase Case, string? Error)
{
    public int? Buses { get; private init; }

    public BusCapacity? Smallest { get; private init; }

    public double? MedianKw { get; private init; }

    public BusCapacity? Largest { get; private init; }

    /// <summary>The one that binds at most buses.</summary>
    public LimitKind? Limit { get; private init; }

    public int? AlreadyBroken { get; private init; }

    /// <summary>The total of a spread; of a random one, that which 5, 50 and 95 % of the draws stay below.</summary>
    public IReadOnlyList<double?> SpreadKw { get; private init; } = [];

    public static CapacityRow Of(StudyCase study, CapacityMap map)
    {
        if (map.UnsolvedScenario() is { } scenario)
            return new CapacityRow(study, CollapseWords.Of(map.Study, scenario));
        BusCapacity[] limited = map.Limited();
        return new CapacityRow(study, null)
        {
            Buses = map.Buses.Count,
            Smallest = limited.FirstOrDefault(),
            MedianKw = map.MedianKw(),
            Largest = limited.LastOrDefault(),
            Limit = limited.Length == 0 ? null : limited.CountBy(bus => bus.Binding!.Value.Kind).MaxBy(kind => kind.Value).Key,
            SpreadKw = [.. CapacityMap.SharesOf(map.Study).Select(each => map.TotalKw(each.Share))],
            AlreadyBroken = map.AlreadyBroken.Count,
        };
    }

    public string? IdOf(BusCapacity? bus) => bus is null ? null : Case.Study.Network.Buses[bus.Bus].Id;
}

/// <summary>The capacity maps of a campaign side by side.</summary>
internal sealed record CapacityComparison(IReadOnlyList<string> VariedKeys, IReadOnlyList<CapacityRow> Rows)
{
    public ResultFile ToFile() => ResultFile.Csv(Comparison.FileName, csv =>
    {
        string[] spread = [.. CapacityMap.SharesOf(Rows[0].Case.Study).Select(each => $"spread_{each.Key}")];
        csv.Row(
        [
            .. VariedKeys, "folder", "buses", "min_kw", "min_bus", "median_kw", "max_kw", "max_bus", "limit", "already_broken",
            "error", .. spread,
        ]);
        foreach (CapacityRow row in Rows)
        {
            foreach (string value in row.Case.Values)
                csv.Text(value);
            csv.Text(row.Case.Folder).Number(row.Buses).Number(row.Smallest?.Kw).Text(row.IdOf(row.Smallest)).Number(row.MedianKw)
                .Number(row.Largest?.Kw).Text(row.IdOf(row.Largest)).Text(row.Limit?.Key()).Number(row.AlreadyBroken)
                .Text(row.Error);
            for (int at = 0; at < spread.Length; at++)
                csv.Number(row.SpreadKw.ElementAtOrDefault(at));
            csv.EndRow();
        }
    });
}
