using Headroom.Cluster.Submissions;
using Headroom.Model.Studies;
using Headroom.Planning.Workflow;
using Headroom.Search.Fronts;

namespace Headroom.Benchmarks.Clusters;

/// <summary>
/// Whether islands pay: how soon, by span, many islands reach the hypervolume at which one island's search ends. All fronts are
/// the search's own, on the working set. The volume is scaled to one island's last, and reaches a tenth beyond its worst values.
/// </summary>
internal static class IslandsBenchmark
{
    public static void Run(string file, int islands)
    {
        Study study = Submission.Load(file).Study(0);
        (Recording one, List<Generation> alone) = Search(study, 1);
        (Recording many, List<Generation> together) = Search(study, islands);
        double[][] scale = alone[^1].Front;
        double Volume(Generation generation) => Hypervolume.Relative(generation.Front, scale);

        Bench.Header("islands", "generations", "work, s", "span, s", "last hypervolume", "span to one island's last, s");
        foreach ((int count, Recording run, List<Generation> generations) in (ReadOnlySpan<(int, Recording, List<Generation>)>)
            [(1, one, alone), (islands, many, together)])
        {
            double? reached = generations.Find(generation => Volume(generation) >= Volume(alone[^1]))?.SpanSeconds;
            Bench.Row(
                count, generations.Count, $"{run.WorkSeconds:0}", $"{run.SpanSeconds:0.0}", $"{Volume(generations[^1]):0.0000}",
                reached is null ? "never" : $"{reached:0.0} ({100 * reached / one.SpanSeconds:0} % of its span)");
        }
    }

    private static (Recording, List<Generation>) Search(Study study, int islands)
    {
        study = study with { Search = study.Search with { Islands = islands } };
        Recording run = new(study, () => StudyWorkflow.Begin(study, null));
        List<Generation> generations = [];
        run.Run(accepted: () =>
        {
            if (run.Workflow.Progress.Generation == generations.Count)
                return;
            double[][] front =
                [.. run.Workflow.Checkpoint().Search.Front.Where(plan => plan.Violation <= 0).Select(plan => plan.Objectives.ToArray())];
            generations.Add(new Generation(run.SpanSeconds, front));
            Console.Error.WriteLine($"{islands} islands: generation {generations.Count} after a span of {run.SpanSeconds:0.00} s");
        });
        return (run, generations);
    }

    private sealed record Generation(double SpanSeconds, double[][] Front);
}
