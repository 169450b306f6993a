using System.IO.Compression;
using System.Text;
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

    /// <summary>Its content as gzip, where it is held so already.</summary>
    public byte[]? Gzip { get; private init; }

    public static ResultFile FromGzip(string name, byte[] gzip) => new(name, stream =>
    {
        using GZipStream content = new(new MemoryStream(gzip), CompressionMode.Decompress);
        content.CopyTo(stream);
    })
    { Gzip = gzip };

    public static ResultFile Text(string name, string text) => new(name, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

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
    /// <summary>result.json comes last, so that in a folder it marks the others as complete.</summary>
    /// <param name="result">Of a search or an evaluation.</param>
    /// <param name="operation">Its operation.csv.</param>
    public static IReadOnlyList<ResultFile> Of(StudyResult result, ResultFile operation) =>
    [
        ResultFile.Csv("front.csv", csv => FrontCsv.Write(csv, result)),
        operation,
        ResultFile.Csv("voltages.csv", csv => SpreadCsv.WriteVoltages(csv, result)),
        ResultFile.Csv("loadings.csv", csv => SpreadCsv.WriteLoadings(csv, result)),
        .. !result.Study.Network.HasPhases ? [] : new[]
        {
            ResultFile.Csv("phase_voltages.csv", csv => SpreadCsv.WritePhaseVoltages(csv, result)),
            ResultFile.Csv("phase_currents.csv", csv => SpreadCsv.WritePhaseCurrents(csv, result)),
        },
        .. result.Study.Contingencies is null
            ? []
            : new[] { ResultFile.Csv("contingencies.csv", csv => ContingencyCsv.Write(csv, result)) },
        ResultFile.Json("result.json", json => ResultJson.Write(json, result)),
    ];
}
