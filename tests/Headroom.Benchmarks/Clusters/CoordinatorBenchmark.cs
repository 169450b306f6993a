using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Planning.Courses;
using Headroom.Planning.Courses.Wire;
using Headroom.Testing;

namespace Headroom.Benchmarks.Clusters;

/// <summary>
/// How many workers one coordinator can keep busy: the processor time of a batch, over that of handling it. Two nodes in this
/// process talk over TCP and write to PostgreSQL. One coordinates, and the other replays recorded answers at no cost. All the
/// process's time is counted as the coordinator's, though the worker's node and Akka's other threads bear much of it.
/// </summary>
internal static class CoordinatorBenchmark
{
    private const int Recorded = 32;

    public static async Task RunAsync()
    {
        Console.WriteLine($"{"study",-32}{"batches",9}{"solve ms",10}{"handle ms",11}{"workers",9}");
        await MeasureAsync("a billion sampled scenarios", StudyTexts.Sampled(1_000_000_000), StudyTexts.BarePlan);
        await MeasureAsync("a population of 4,096", Candidates, null);
    }

    private static string Candidates => """
        network: taiwan83
        scenarios: {sample: {count: 48, load_spread: 0.1, seed: 1}}
        limits: {voltage_pu: [0.95, 1.05], current_a: 300}
        generators:
          - {name: dg, buses: all, max_units: 6, max_kw: 15000}
        sops: {branches: all, max_units: 3, max_kva: 3000}
        objectives: [hosting_kw, annual_cost]
        search: {population: 4096, generations: 4}
        """;

    private static async Task MeasureAsync(string name, string text, string? plan)
    {
        using Scratch scratch = new();
        Submission submission =
            Submission.Load(scratch.Write("study.yaml", text), null, plan is null ? null : scratch.Write("plan.json", plan));
        (Dictionary<(long, long), Answer> answers, double solveMs) = Record(submission);
        (long Batches, TimeSpan Used) start = default, end = default;
        long batches = 0;
        Answer Replay(Job job, CancellationToken token)
        {
            // The first quarter is left out, as the runtime is still compiling.
            if (++batches <= (plan is null ? answers.Count : 40_000) / 4)
                start = (batches, Environment.CpuUsage.TotalTime);
            end = (batches, Environment.CpuUsage.TotalTime);
            Answer answer = answers[(job.Round, plan is null ? job.Index : job.Index % Recorded)].Clone();
            answer.Index = job.Index;
            return answer;
        }

        using PostgresServer server = new PostgresServer().Start();
        using Database first = Database.At(server.ConnectionString), second = Database.At(server.ConnectionString);
        await using Node coordinator = new(first, new NodeOptions { Workers = 0, Port = Ports.Next() });
        await Wait.UntilAsync(() => coordinator.Member is not null);
        await coordinator.SubmitAsync(submission, default);
        await using Node worker = new(second, new NodeOptions { Workers = 1, Port = Ports.Next(), Solver = _ => Replay });
        await Wait.ForAsync(
            () => coordinator.Catalogue.FindAsync(submission.Id, default), status => status!.HasEnded || batches >= 40_000);

        double handleMs = (end.Used - start.Used).TotalMilliseconds / (end.Batches - start.Batches);
        Console.WriteLine(
            $"{name,-32}{end.Batches - start.Batches,9}{solveMs,10:0.0}{handleMs,11:0.000}{solveMs / handleMs,9:0}");
    }

    /// <summary>Solves a search whole, or the first batches of an evaluation, which then stand for all the others.</summary>
    private static (Dictionary<(long, long), Answer> Answers, double SolveMs) Record(Submission submission)
    {
        Course course = Course.Begin(submission.Study(0), submission.Plan);
        JobRunner runner = new(submission.Study(0));
        Dictionary<(long, long), Answer> answers = [];
        List<double> solveMs = [];
        while (!course.IsFinished && (submission.Plan is null || answers.Count < Recorded))
        {
            Job job = course.Unanswered().First();
            TimeSpan before = Environment.CpuUsage.TotalTime;
            Answer answer = answers[(job.Round, job.Index)] = runner.Run(job, default);
            solveMs.Add((Environment.CpuUsage.TotalTime - before).TotalMilliseconds);
            course.Accept(answer.Clone());
        }
        return (answers, solveMs.Skip(solveMs.Count / 4).Average());
    }
}
