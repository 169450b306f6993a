using System.Diagnostics;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Testing;

namespace Headroom.Benchmarks.Clusters;

/// <summary>
/// The time from starting a node to the first batch of its study, and the journal's size, early and late in a search.
/// </summary>
internal static class RecoveryBenchmark
{
    private const int Repeats = 7;

    public static async Task RunAsync()
    {
        using Scratch scratch = new();
        Submission submission =
            Submission.Load(scratch.Write("study.yaml", StudyTexts.Search(generations: 100_000, population: 8)));
        int[] ages = [100, 1000, 10_000];
        foreach (int age in ages)
        {
            await GrowAsync(scratch["journal.db"], submission, age);
            File.Copy(scratch["journal.db"], scratch[$"{age}.db"]);
        }

        // In turns, so that a busy machine slows all alike.
        List<double>[] times = [.. ages.Select(_ => new List<double>())];
        for (int turn = 0; turn < Repeats * ages.Length; turn++)
        {
            File.Copy(scratch[$"{ages[turn % ages.Length]}.db"], scratch[$"copy{turn}.db"]);
            times[turn % ages.Length].Add(await RecoverAsync(scratch[$"copy{turn}.db"]));
        }
        double[] medians = [.. times.Select(each => each.Order().ElementAt(Repeats / 2))];
        Console.WriteLine($"{"generations",12}{"journal kB",12}{"recovery ms",13}{"ratio",7}");
        foreach ((int age, double median) in ages.Zip(medians))
            Console.WriteLine(
                $"{age,12}{new FileInfo(scratch[$"{age}.db"]).Length >> 10,12}{median,13:0}{median / medians[0],7:0.00}");
    }

    /// <summary>Runs the search until its status shows so many generations.</summary>
    private static async Task GrowAsync(string journal, Submission submission, int generations)
    {
        using Database database = Database.At(journal);
        await using Node node = new(database, new NodeOptions());
        await database.PrepareAsync(default);
        await node.SubmitAsync(submission, default);
        while ((await node.Catalogue.FindAsync(submission.Id, default))!.Generation < generations)
            await Task.Delay(100);
    }

    private static async Task<double> RecoverAsync(string journal)
    {
        TaskCompletionSource reached = new(TaskCreationOptions.RunContinuationsAsynchronously);
        Stopwatch clock = Stopwatch.StartNew();
        using Database database = Database.At(journal);
        await using Node node = new(database, Holding(reached));
        await reached.Task;
        return clock.Elapsed.TotalMilliseconds;
    }

    private static NodeOptions Holding(TaskCompletionSource reached) => new()
    {
        Solver = _ => (_, token) =>
        {
            reached.TrySetResult();
            token.WaitHandle.WaitOne();
            throw new OperationCanceledException(token);
        },
    };
}
