using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Results;

/// <summary>One file of a result. Nothing is worked out until it is written, and a large file is never held in memory.</summary>
internal sealed record ResultFile(string Name, Action<Stream> Write)
{
    private static readonly JsonWriterOptions JsonOptions =
        new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    public static ResultFile Csv(string name, Action<CsvWriter> write) => new(name, stream =>
    {
        using CsvWriter csv = new(stream);
        write(csv);
    });

    /// <summary>A file of one object, whose fields <paramref name="write"/> gives.</summary>
    public static ResultFile Json(string name, Action<Utf8JsonWriter> write) => new(name, stream =>
    {
        using (Utf8JsonWriter json = new(stream, JsonOptions))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }
        stream.Write("\n"u8);
    });
}

/// <summary>The files of a study that are the same on every run.</summary>
internal static class ResultFiles
{
    public const long MaxScenariosInFull = 100_000;

    /// <summary>result.json comes last, so that in a folder it marks the others as complete.</summary>
    /// <param name="result">Of a search or an evaluation.</param>
    /// <param name="rows">Operates the recommended plan in the given scenarios, or for null in all.</param>
    /// <param name="allScenarios">Whether operation.csv has every scenario, however many there are.</param>
    public static IReadOnlyList<ResultFile> Of(
        StudyResult result, Func<IReadOnlyList<long>?, IEnumerable<OperationRow>> rows, bool allScenarios = false)
    {
        long[]? chosen = allScenarios || result.Study.Scenarios.Count <= MaxScenariosInFull
            ? null
            : [.. result.RecommendedPlan.WorstScenarios.Order()];
        return
        [
            ResultFile.Csv("front.csv", csv => FrontCsv.Write(csv, result)),
            ResultFile.Csv(
                "operation.csv", csv => OperationCsv.Write(csv, result.Study, result.RecommendedPlan.Plan, rows(chosen))),
            ResultFile.Csv("voltages.csv", csv => SpreadCsv.WriteVoltages(csv, result)),
            ResultFile.Csv("loadings.csv", csv => SpreadCsv.WriteLoadings(csv, result)),
            .. result.Study.Contingencies is null
                ? []
                : new[] { ResultFile.Csv("contingencies.csv", csv => ContingencyCsv.Write(csv, result)) },
            ResultFile.Json("result.json", json => ResultJson.Write(json, result)),
        ];
    }
}
