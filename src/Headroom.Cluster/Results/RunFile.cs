using System.Text.Json;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;

namespace Headroom.Cluster.Results;

/// <summary>run.json: how a study or campaign ran, which differs from run to run.</summary>
internal static class RunFile
{
    public const string Name = "run.json";

    /// <param name="id">Of the study or campaign.</param>
    /// <param name="question">What was asked of it.</param>
    /// <param name="counters">When the file is written.</param>
    /// <param name="folders">Of a campaign's studies.</param>
    public static ResultFile Of(string id, Question question, Counters counters, string[] folders) =>
        ResultFile.Json(Name, json => Write(json, id, question, counters, folders));

    private static void Write(Utf8JsonWriter json, string id, Question question, Counters counters, string[] folders)
    {
        json.WriteNumber("format", 1);
        json.WriteString("id", id);
        if (question != Question.Plans)
            json.WriteString("question", question.Word());
        json.WriteNumber("seconds", Math.Round(counters.Seconds, 3));
        json.WriteNumber("work_seconds", Math.Round(counters.WorkSeconds, 3));
        json.WriteNumber("span_seconds", Math.Round(counters.SpanSeconds, 3));
        json.WriteStrings("releases", counters.Releases);
        json.WriteNumber("evaluations", counters.Evaluations);
        json.WriteNumber("power_flows", counters.PowerFlows);
        json.WriteBoolean("resumed", counters.Resumed);
        json.WriteStartObject("batches_by_node");
        foreach ((string node, long batches) in counters.BatchesByNode.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            json.WriteNumber(node, batches);
        json.WriteEndObject();
        if (folders.Length > 0)
            json.WriteStrings("folders", folders);
    }
}
