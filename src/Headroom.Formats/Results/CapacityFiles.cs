using System.Text.Json;
using Headroom.Formats.Answers;
using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Results;

internal static class CapacityFiles
{
    public const string CsvName = "capacity.csv", JsonName = "capacity.json";

    private const int Format = 1;

    /// <summary>Of the capacity under one limit alone.</summary>
    public static string ColumnOf(string limit) => $"by_{limit}_kw";

    public static ResultFile Csv(CapacityMap map) => ResultFile.Csv(CsvName, csv =>
    {
        LimitKind[] kinds = [.. map.Buses.SelectMany(bus => bus.ByLimit).Select(each => each.Kind).Distinct().Order()];
        csv.Row(
        [
            "bus", "kw", "limit", "where", "scenario", "time", "label", "x", "y", "flexible_kw", "fault_ka",
            .. kinds.Select(kind => ColumnOf(kind.Key())),
        ]);
        foreach (BusCapacity each in map.Buses)
        {
            (Bus bus, NamedLimit limit) = (map.Study.Network.Buses[each.Bus], NamedLimit.Of(map.Study, each.Binding));
            csv.Text(bus.Id).Number(each.Kw).Text(limit.Limit).Text(limit.Where).Number(limit.Scenario).Text(limit.Time)
                .Text(bus.Label).Number(bus.Position?.X).Number(bus.Position?.Y).Number(each.FlexibleKw).Number(each.FaultKa);
            foreach (LimitKind kind in kinds)
                csv.Number(each.ByLimit.FirstOrDefault(alone => alone.Kind == kind).Kw);
            csv.EndRow();
        }
    });

    public static ResultFile Json(CapacityMap map) => ResultFile.Json(JsonName, json =>
    {
        json.WriteNumber("format", Format);
        json.WriteString("release", Release.Name);
        json.WriteString("study", map.Study.Name);
        json.WriteNumber("scenarios", map.Study.Scenarios.Count);
        json.WriteString("of", map.Study.Capacity.Of.Word());
        if (map.Study.Capacity.Spread is { } spread)
            WriteSpread(json, map, spread);
        ResultJson.WriteObjects(json, "buses", map.Buses, bus => WriteBus(json, map.Study, bus));
        BrokenJson.Write(json, map.Study, map.AlreadyBroken);
        json.WriteStrings("warnings", map.Study.Warnings);
    });

    private static void WriteBus(Utf8JsonWriter json, Study study, BusCapacity capacity)
    {
        Bus bus = study.Network.Buses[capacity.Bus];
        json.WriteString("bus", bus.Id);
        json.WriteNumber("kw", capacity.Kw);
        NamedLimit.Of(study, capacity.Binding).Write(json);
        json.WriteString("label", bus.Label is { Length: > 0 } label ? label : null);
        json.WriteNumber("x", bus.Position?.X);
        json.WriteNumber("y", bus.Position?.Y);
        json.WriteStartObject("by_limit");
        foreach ((LimitKind kind, double? kw) in capacity.ByLimit)
            json.WriteNumber(kind.Key(), kw);
        json.WriteEndObject();
        if (capacity.FlexibleKw is { } flexibleKw)
            json.WriteNumber("flexible_kw", flexibleKw);
        if (capacity.FaultKa is { } ka)
            json.WriteNumber("fault_ka", ka);
    }

    private static void WriteSpread(Utf8JsonWriter json, CapacityMap map, SpreadBy spread)
    {
        json.WriteStartObject("spread");
        foreach ((string key, double share) in CapacityMap.SharesOf(map.Study))
            json.WriteNumber(key, map.TotalKw(share));
        if (spread == SpreadBy.Load)
            NamedLimit.Of(map.Study, map.Totals[0].Limit).Write(json);
        json.WriteString("text", CapacityStory.Spread(map));
        json.WriteEndObject();
    }
}
