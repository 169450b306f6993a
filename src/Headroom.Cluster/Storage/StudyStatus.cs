using System.Text.Json;
using System.Text.Json.Serialization;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;

namespace Headroom.Cluster.Storage;

/// <summary>Where a study stands. Its JSON is both stored and served: add fields, and never rename one.</summary>
internal sealed record StudyStatus(string Id, string Name, Kind Kind, State State, DateTimeOffset SubmittedAt)
{
    /// <summary>The stage of a running study that has no memory or worker yet.</summary>
    public const string Waiting = "waiting";

    /// <summary>What is asked of each study, where that is not its plans. Later releases add words.</summary>
    public string? Question { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    public string Stage { get; init; } = "";

    public int Generation { get; init; }

    public long Evaluations { get; init; }

    public long PowerFlows { get; init; }

    public double Fraction { get; init; }

    public double Seconds { get; init; }

    public double? SecondsLeft { get; init; }

    /// <summary>The processor time of its batches.</summary>
    public double WorkSeconds { get; init; }

    /// <summary>That of the longest chain of steps that wait for one another.</summary>
    public double SpanSeconds { get; init; }

    /// <summary>Work over span so far: more workers than this would not make it faster.</summary>
    public int? UsableWorkers { get; init; }

    /// <summary>Whether it has been taken up again from its journal.</summary>
    public bool Resumed { get; init; }

    public IReadOnlyList<string> Objectives { get; init; } = [];

    public IReadOnlyList<double[]> Front { get; init; } = [];

    public bool? Feasible { get; init; }

    public IReadOnlyList<string> Summary { get; init; } = [];

    public string? Error { get; init; }

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string? Campaign { get; init; }

    public string? Folder { get; init; }

    /// <summary>How many of a campaign's studies have failed.</summary>
    public int FailedStudies { get; init; }

    /// <summary>Where a browser finds the report, relative to the node. The API adds it, and it is not stored.</summary>
    public string? ReportUrl { get; init; }

    public IReadOnlyList<string> Files { get; init; } = [];

    public IReadOnlyList<StudyStatus> Studies { get; init; } = [];

    [JsonIgnore]
    public bool HasEnded => State is not (State.Running or State.Paused);

    public static StudyStatus Of(string id, Submitted submitted, Changed changed, Counters counters)
    {
        bool finished = changed.State == State.Finished;
        bool inCampaign = submitted.Inputs != id;
        double fraction = finished ? 1 : counters.Fraction;
        bool predictable = changed.State == State.Running && fraction >= 0.01;
        return new(id, submitted.Name, submitted.Kind, changed.State, DateTimeOffset.FromUnixTimeMilliseconds(submitted.AtUnixMs))
        {
            Question = submitted.Question == Wire.Question.Plans ? null : submitted.Question.Word(),
            EndedAt = changed is { State: not (State.Running or State.Paused), AtUnixMs: > 0 }
                ? DateTimeOffset.FromUnixTimeMilliseconds(changed.AtUnixMs)
                : null,
            Stage = finished ? "finished" : counters.Stage,
            Generation = counters.Generation,
            Evaluations = counters.Evaluations,
            PowerFlows = counters.PowerFlows,
            Fraction = fraction,
            Seconds = Math.Round(counters.Seconds, 3),
            SecondsLeft = predictable ? Math.Round(counters.Seconds * (1 - fraction) / fraction, 1) : null,
            WorkSeconds = Math.Round(counters.WorkSeconds, 3),
            SpanSeconds = Math.Round(counters.SpanSeconds, 3),
            UsableWorkers = counters is { WorkSeconds: > 0, SpanSeconds: > 0 }
                ? (int)Math.Max(1, Math.Round(counters.WorkSeconds / counters.SpanSeconds))
                : null,
            FailedStudies = counters.FailedStudies,
            Resumed = counters.Resumed,
            Objectives = submitted.Objectives,
            Front = [.. counters.Front.Select(point => point.Values.ToArray())],
            Feasible = changed.HasFeasible ? changed.Feasible : null,
            Summary = changed.Summary,
            Error = changed.HasError ? changed.Error : null,
            Faults = [.. changed.Faults.Select(fault => new Fault(fault.File, fault.Place, fault.Cause, fault.Remedy))],
            Warnings = submitted.Warnings,
            Campaign = inCampaign ? submitted.Inputs : null,
            Folder = inCampaign ? submitted.Folder : null,
        };
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy =
        JsonKnownNamingPolicy.SnakeCaseLower, Converters = [typeof(LowerCase<Kind>), typeof(LowerCase<State>)])]
[JsonSerializable(typeof(StudyStatus))]
[JsonSerializable(typeof(List<StudyStatus>))]
internal sealed partial class StatusJson : JsonSerializerContext;

internal sealed class LowerCase<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower)
    where T : struct, Enum;
