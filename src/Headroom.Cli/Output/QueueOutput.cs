using System.Text.Json;
using Headroom.Engine;
using Headroom.Formats.Results;
using Headroom.Model.Wording;

namespace Headroom.Cli.Output;

/// <summary>The verdicts on a queue, on the terminal. They are read from connections.json.</summary>
internal static class QueueOutput
{
    public static void Write(Outcome outcome)
    {
        using JsonDocument result = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(outcome.Folder, QueueFiles.JsonName)));
        BrokenOutput.Warn(result.RootElement);
        JsonElement[] applicants = [.. result.RootElement.GetProperty("connections").EnumerateArray()];
        TextTable table = new("name", "bus", ">kw", "fits", ">firm_kw", "limit", ">curtailed_percent", ">fix_annual_cost");
        foreach (JsonElement each in applicants)
        {
            table.Add(
                each.GetProperty("name").GetString(), each.GetProperty("bus").GetString(), CapacityOutput.Size(each, "kw"),
                each.GetProperty("fits").GetBoolean() ? "yes" : "no", CapacityOutput.Size(each, "firm_kw"),
                each.GetProperty("limit").GetString(), Figure(each.GetProperty("curtailed_percent")),
                each.GetProperty("fix") is { ValueKind: JsonValueKind.Object } fix
                    ? Figure(fix.GetProperty("metrics").GetProperty("annual_cost"))
                    : null);
        }
        table.Write(Console.Out);
        foreach (JsonElement each in applicants)
        {
            Console.WriteLine();
            foreach (JsonElement sentence in each.GetProperty("answer").EnumerateArray())
                Console.WriteLine(TextTable.Printable(sentence.GetString()!));
        }
        Console.WriteLine();
    }

    private static string? Figure(JsonElement number) =>
        number.ValueKind == JsonValueKind.Number ? Words.Number(number.GetDouble()) : null;
}
