using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;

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
        TextTable table = new("id", "state", ">done", ">time", ">left", "stage", "name");
        foreach (StudyStatus study in studies)
        {
            table.Add(
                study.Id, study.State.Word(), $"{study.Fraction * 100:0} %", Clock(study.Seconds), Clock(study.SecondsLeft),
                study.Feasible == false ? "no feasible plan" : study.HasEnded ? null : study.Stage, study.Name);
        }
        table.Write(Console.Out);
        foreach (string line in asked?.Error?.Split('\n') ?? asked?.Summary ?? [])
            Console.WriteLine(TextTable.Printable(line));
    }

    private static string? Clock(double? seconds) => seconds is { } known
        ? ProgressDisplay.Clock(TimeSpan.FromSeconds(known))
        : null;
}
