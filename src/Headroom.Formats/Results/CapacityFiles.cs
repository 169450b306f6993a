using System.Globalization;
using System.Text.Json;
using Headroom.Formats.Answers;
using Headroom.Grid.Networks;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Results;

/// <summary>A limit at one place and scenario, as files name them. A part that does not apply is null.</summary>
internal sealed record NamedLimit(string Limit, string? Where, long? Scenario)
{
    public static NamedLimit Of(Study study, BindingLimit limit) => new(
        limit.Kind.Key(),
        limit.Place < 0 ? null
            : limit.Kind.Words().Subject == LimitSubject.Branch ? study.Limits.TightestLine(study.Network, limit.Place).Id
            : study.Network.Buses[limit.Place].Id,
        limit.Scenario < 0 ? null : limit.Scenario + 1);
}

internal static class CapacityFiles
{
    public const string CsvName = "capacity.csv", JsonName = "capacity.json";

    private const int Format = 1;

    public static ResultFile Csv(CapacityMap map) => ResultFile.Csv(CsvName, csv =>
    {
        Network network = map.Study.Network;
        csv.Row("bus", "kw", "limit", "where", "scenario");
        foreach (BusCapacity bus in map.Buses)
        {
            NamedLimit? limit = bus.Binding is { } binding ? NamedLimit.Of(map.Study, binding) : null;
            csv.Text(network.Buses[bus.Bus].Id).Number(bus.Kw).Text(limit?.Limit).Text(limit?.Where).Number(limit?.Scenario)
                .EndRow();
        }
    });

    public static ResultFile Json(CapacityMap map) => ResultFile.Json(JsonName, json =>
    {
        Network network = map.Study.Network;
        json.WriteNumber("format", Format);
        json.WriteString("study", map.Study.Name);
        json.WriteNumber("scenarios", map.Study.Scenarios.Count);
        json.WriteStartArray("buses");
        foreach (BusCapacity bus in map.Buses)
        {
            json.WriteStartObject();
            json.WriteString("bus", network.Buses[bus.Bus].Id);
            WriteNumber(json, "kw", bus.Kw);
            WriteLimit(json, bus.Binding is { } binding ? NamedLimit.Of(map.Study, binding) : null);
            json.WriteString("time", TimeOf(map.Study.Scenarios, bus.Binding));
            json.WriteString("label", network.Buses[bus.Bus].Label is { Length: > 0 } label ? label : null);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStartArray("already_broken");
        foreach (LimitUse use in map.AlreadyBroken)
        {
            json.WriteStartObject();
            WriteLimit(json, NamedLimit.Of(map.Study, new BindingLimit(use.Kind, use.Place, use.Scenario)));
            WriteNumber(json, "value", use.Kind == LimitKind.NoSolution ? null : use.Value);
            WriteNumber(json, "allowed", use.Kind == LimitKind.NoSolution ? null : use.Limit);
            json.WriteString("text", LimitWords.Of(map.Study, use).Clause());
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStrings("warnings", map.Study.Warnings);
    });

    private static string? TimeOf(ScenarioSettings scenarios, BindingLimit? binding) =>
        scenarios is { Sample: null, Table.Times: { } times } && binding is { Scenario: >= 0 and long row }
            ? times[(int)row].ToString("s", CultureInfo.InvariantCulture)
            : null;

    private static void WriteLimit(Utf8JsonWriter json, NamedLimit? limit)
    {
        json.WriteString("limit", limit?.Limit);
        json.WriteString("where", limit?.Where);
        WriteNumber(json, "scenario", limit?.Scenario);
    }

    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }
}
