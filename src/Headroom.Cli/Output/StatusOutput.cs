using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Model.Wording;

namespace Headroom.Cli.Output;

internal static class StatusOutput
{
    /// <summary>A row for each study, then what is known of the one that was asked about.</summary>
    public static void Write(IReadOnlyList<StudyStatus> studies, StudyStatus? asked)
    {
        if (studies.Count == 0)
        {
            Console.WriteLine("No study has been submitted.");
            return;
        }
        TextTable table = new("id", "state", ">done", ">time", ">left", "stage", "question", "name");
        foreach (StudyStatus study in studies)
        {
            table.Add(
                study.Id, study.State.Word(), $"{study.Fraction * 100:0} %", Clock(study.Seconds), Clock(study.SecondsLeft),
                Stage(study), study.Question, study.Name);
        }
        table.Write(Console.Out);
        foreach (string line in asked?.Error?.Split('\n') ?? asked?.Summary ?? [])
            Console.WriteLine(TextTable.Printable(line));
        if (asked?.UsableWorkers is { } workers)
        {
            Console.WriteLine(
                $"It can use about {Words.Count(workers, "worker")}: {asked.WorkSeconds:0.0} s of work, "
                + $"with {asked.SpanSeconds:0.0} s in its longest chain.");
        }
    }

    private static string? Stage(StudyStatus study) => study switch
    {
        { Feasible: false, Question: not null } => "no solution",
        { Feasible: false } => "no feasible plan",
        { HasEnded: false } => study.Stage,
        { FailedStudies: > 0 } => $"{study.FailedStudies} failed",
        _ => null,
    };

    private static string? Clock(double? seconds) => seconds is { } known
        ? ProgressDisplay.Clock(TimeSpan.FromSeconds(known))
        : null;
}
