using System.Globalization;
using System.Text.Json;
using Headroom.Engine;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Grid.Limits;

namespace Headroom.Cli.Output;

/// <summary>A capacity map on the terminal. It is read from capacity.json, so it looks the same wherever it was found.</summary>
internal static class CapacityOutput
{
    /// <summary>The files that a finished study has left in its folder.</summary>
    public static ResultFile FileOf(Outcome outcome, string name) => new(name, target =>
    {
        using FileStream file = File.OpenRead(Path.Combine(outcome.Folder, name));
        file.CopyTo(target);
    });

    /// <returns>The exit code.</returns>
    public static int ReportNoSolution(IReadOnlyList<string> summary)
    {
        Console.Error.WriteLine(TextTable.Printable($"error: {summary[0]}"));
        return ExitCode.NoSolution;
    }

    /// <summary>Warns of the limits that are already broken, and prints a file, or without one a table.</summary>
    /// <returns>The exit code.</returns>
    public static int Write(ResultFile capacityJson, ResultFile? printed)
    {
        using MemoryStream content = new();
        capacityJson.Write(content);
        using JsonDocument map = JsonDocument.Parse(content.GetBuffer().AsMemory(0, (int)content.Length));
        BrokenOutput.Warn(map.RootElement);
        if (printed is not null)
        {
            Print(printed);
            return ExitCode.Done;
        }
        Table(map.RootElement).Write(Console.Out);
        if (map.RootElement.TryGetProperty("spread", out JsonElement spread))
            Console.WriteLine($"\n{TextTable.Printable(Text(spread, "text")!)}");
        return ExitCode.Done;
    }

    public static void Print(ResultFile file)
    {
        using Stream output = Console.OpenStandardOutput();
        file.Write(output);
    }

    private static TextTable Table(JsonElement map)
    {
        Dictionary<string, string> subjects =
            Enum.GetValues<LimitKind>().ToDictionary(kind => kind.Key(), kind => $"{kind.Words().Subject.Word()} ");
        TextTable table = new("bus", ">kw", "limit", "where", ">scenario", "time", ">flexible_kw", "label");
        foreach (JsonElement bus in map.GetProperty("buses").EnumerateArray())
        {
            table.Add(
                Text(bus, "bus"),
                Size(bus, "kw") ?? "unlimited",
                Text(bus, "limit"),
                Text(bus, "where") is { } place ? subjects.GetValueOrDefault(Text(bus, "limit")!) + place : null,
                map.GetProperty("scenarios").GetInt64() > 1 ? $"{bus.GetProperty("scenario")}" : null,
                Text(bus, "time") is { } time ? $"{DateTime.Parse(time, CultureInfo.InvariantCulture):yyyy-MM-dd HH:mm}" : null,
                Size(bus, "flexible_kw"),
                Text(bus, "label"));
        }
        return table;
    }

    /// <summary>Rounded down, since a little more does not fit.</summary>
    public static string? Size(JsonElement holder, string field) =>
        holder.TryGetProperty(field, out JsonElement kw) && kw.ValueKind == JsonValueKind.Number
            ? $"{Math.Floor((10 * kw.GetDouble()) + 1e-6) / 10:F1}"
            : null;

    private static string? Text(JsonElement holder, string field) => holder.GetProperty(field).GetString();
}
