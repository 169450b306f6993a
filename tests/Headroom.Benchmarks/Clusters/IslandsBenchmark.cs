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
    public static void Run(string file, int islands, int? generations)
    {

        Study study = Submission.Load(file).Study(0);
        (Recording one, List<Generation> alone) = Search(study, study.Search with { Islands = 1 }, null);
        double[][] scale = alone[^1].Front;
        (Recording many, List<Generation> together) =
            Search(study, study.Search with { Islands = islands, Generations = generations }, scale);
        double Volume(Generation generation) => Hypervolume.Relative(generation.Front, scale);

        Bench.Header("islands", "generations", "work, s", "span, s", "last hypervolume", "span to one island's last, s");
        foreach ((int count, Recording run, List<Generation> history) in (ReadOnlySpan<(int, Recording, List<Generation>)>)
            [(1, one, alone), (islands, many, together)])
        {
            double? reached = history.Find(generation => Volume(generation) >= Volume(alone[^1]))?.SpanSeconds;
            Bench.Row(
                count, history.Count, $"{run.WorkSeconds:0}", $"{run.SpanSeconds:0.0}", $"{Volume(history[^1]):0.0000}",
                reached is null ? "never" : $"{reached:0.0} ({100 * reached / one.SpanSeconds:0} % of its span)");
        }
    }

    private static (Recording, List<Generation>) Search(Study study, SearchSettings search, double[][]? scale)
    {
        study = study with { Search = search };
        Recording run = new(study, () => StudyWorkflow.Begin(study, null));
        List<Generation> generations = [];
        run.Run(accepted: () =>
        {
            if (run.Workflow.Progress.Generation == generations.Count)
                return;
            double[][] front = [.. run.Workflow.Checkpoint().Search.Front
                .Where(plan => plan.Violation <= 0).Select(plan => plan.Objectives.ToArray())];
            generations.Add(new Generation(run.SpanSeconds, front));
            Console.Error.WriteLine(
                $"{search.Islands} islands, generation {generations.Count}: span {run.SpanSeconds:0.00} s, "
                + $"hypervolume {(front.Length == 0 ? 0 : Hypervolume.Relative(front, scale ?? front)):0.0000}");
        });
        Console.Error.WriteLine($"{search.Islands} islands: work {run.WorkSeconds:0} s, span {run.SpanSeconds:0.00} s");
        return (run, generations);
    }

    private sealed record Generation(double SpanSeconds, double[][] Front);
}
