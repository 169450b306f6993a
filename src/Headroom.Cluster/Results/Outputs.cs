using System.Diagnostics;
using System.Text.Json;
using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Operators;
using Headroom.Planning.Wire;
using Headroom.Report;

namespace Headroom.Cluster.Results;

/// <summary>What a finished study or campaign leaves behind.</summary>
internal static class Outputs
{
    public const string RunFile = "run.json";

    /// <summary>
    /// A campaign's study gives its last checkpoint too, for the comparison. The time that the files take is added to the span.
    /// </summary>
    public static IEnumerable<ResultFile> OfStudy(
        string id, StudyResult result, Counters counters, Checkpoint? kept, CancellationToken token)
    {
        (Stopwatch writing, double began) = (Stopwatch.StartNew(), ThreadTime.Seconds);
        foreach (ResultFile file in ResultFiles.Of(result,
            chosen => Rows(result.Study, result.RecommendedPlan.Plan, chosen, token)))
            yield return file;
        yield return ReportWriter.Of(result, token);
        if (kept is not null)
            yield return new ResultFile(FileStore.Checkpoint, kept.WriteTo);
        counters.SpanSeconds += ThreadTime.Seconds - began;
        yield return Run(id, counters, writing.Elapsed, []);
    }

    /// <summary>Blocks while it fetches each study's result.</summary>
    public static IEnumerable<ResultFile> OfCampaign(
        Submission campaign, IReadOnlyList<MemberEnded> ended, Counters counters, FileStore files, CancellationToken token)
    {
        Stopwatch writing = Stopwatch.StartNew();
        CaseOutcome[] outcomes = [.. ended.Select(member => member.Outcome.State == State.Finished
            ? new CaseOutcome(campaign.File.Cases[member.Member], Result(member.Member))
            : new CaseOutcome(campaign.File.Cases[member.Member], null, member.Outcome.Error))];
        Comparison comparison = Comparison.Of(campaign.File.VariedKeys, outcomes);
        yield return comparison.ToFile();
        yield return ReportWriter.Of(campaign.File.Name, comparison);
        yield return Run(campaign.Id, counters, writing.Elapsed, [.. campaign.File.Cases.Select(study => study.Folder)]);

        StudyResult Result(int member)
        {
            byte[] checkpoint =
                files.ReadAsync(Submission.MemberId(campaign.Id, member), FileStore.Checkpoint, token).GetAwaiter().GetResult();
            return campaign.Workflow(member, UnsafeByteOperations.UnsafeWrap(checkpoint), token).Result();
        }
    }

    /// <summary>What to do, on what conditions, and what else a reader should know.</summary>
    public static IEnumerable<string> Summary(StudyResult result) => [.. PlanStory.Answer(result), .. result.Notes];

    public static IEnumerable<OperationRow> Rows(Study study, Plan plan, IReadOnlyList<long>? scenarios, CancellationToken token)
    {
        foreach (OperationRow row in OperationLog.Rows(study, plan, scenarios))
        {
            token.ThrowIfCancellationRequested();
            yield return row;
        }
    }

    private static ResultFile Run(string id, Counters counters, TimeSpan writing, string[] folders) =>
        ResultFile.Json(RunFile, json => WriteRun(json, id, counters, writing, folders));

    private static void WriteRun(Utf8JsonWriter json, string id, Counters counters, TimeSpan writing, string[] folders)
    {
        json.WriteNumber("format", 1);
        json.WriteString("id", id);
        json.WriteNumber("seconds", Math.Round(counters.Seconds + writing.TotalSeconds, 3));
        json.WriteNumber("work_seconds", Math.Round(counters.WorkSeconds, 3));
        json.WriteNumber("span_seconds", Math.Round(counters.SpanSeconds, 3));
        json.WriteStartArray("releases");
        foreach (string release in counters.Releases)
            json.WriteStringValue(release);
        json.WriteEndArray();
        json.WriteNumber("evaluations", counters.Evaluations);
        json.WriteNumber("power_flows", counters.PowerFlows);
        json.WriteBoolean("resumed", counters.Resumed);
        json.WriteStartObject("batches_by_node");
        foreach ((string node, long batches) in counters.BatchesByNode.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            json.WriteNumber(node, batches);
        json.WriteEndObject();
        if (folders.Length == 0)
            return;
        json.WriteStartArray("folders");
        Array.ForEach(folders, json.WriteStringValue);
        json.WriteEndArray();
    }
}
