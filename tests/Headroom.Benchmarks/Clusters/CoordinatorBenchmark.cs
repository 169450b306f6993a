using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;

namespace Headroom.Benchmarks.Clusters;

/// <summary>
/// How many workers one coordinator can keep busy: the processor time of a batch, over that of handling it. Two nodes in this
/// process talk over TCP and write to PostgreSQL. One coordinates, and the other replays recorded answers at no cost. All the
/// process's time is counted as the coordinator's, though the worker's node and Akka's other threads bear much of it.
/// </summary>
internal static class CoordinatorBenchmark
{
    private const int Recorded = 16;

    /// <summary>Only the last is measured, since the runtime is still compiling in the others.</summary>
    private const int Passes = 3;

    public static async Task RunAsync()
    {
        Bench.Header("study", "batches", "solve, ms", "handle, ms", "workers");
        await MeasureAsync("a billion sampled scenarios", StudyTexts.Sampled(1_000_000_000), StudyTexts.BarePlan);
        await MeasureAsync("a population of 1,024", Candidates, null);
    }

    private static string Candidates => """
        network: taiwan83
        scenarios: {sample: {count: 48, load_spread: 0.1, seed: 1}}
        limits: {voltage_pu: [0.95, 1.05], current_a: 300}
        generators:
          - {name: dg, buses: all, max_units: 6, max_kw: 15000}
        sops: {branches: all, max_units: 3, max_kva: 3000}
        objectives: [hosting_kw, annual_cost]
        search: {population: 1024, generations: 2}
        """;

    private static async Task MeasureAsync(string name, string text, string? plan)
    {
        using Scratch scratch = new();
        Submission Load(int pass) => Submission.Load(
            scratch.Write("study.yaml", $"{text}\n# pass {pass}"), null, plan is null ? null : scratch.Write("plan.json", plan));
        (Dictionary<(long, long), Answer> answers, double solveMs) = Record(Load(0));
        List<TimeSpan> usedAtBatch = [];
        Answer Replay(Job job, CancellationToken token)
        {
            usedAtBatch.Add(Environment.CpuUsage.TotalTime);
            Answer answer = answers[(job.Round, plan is null ? job.Index : job.Index % Recorded)].Clone();
            answer.Index = job.Index;
            return answer;
        }

        using PostgresServer server = new PostgresServer().Start();
        using Database first = Database.At(server.ConnectionString), second = Database.At(server.ConnectionString);
        await using Node coordinator = new(first, new NodeOptions { Workers = 0, Port = Ports.Next() });
        await Wait.UntilAsync(() => coordinator.Member is not null);
        double handleMs = 0;
        for (int pass = 0; pass < Passes; pass++)
        {
            // Submitted while the first node is alone, so that it coordinates.
            Submission submission = Load(pass);
            await coordinator.SubmitAsync(submission, default);
            usedAtBatch.Clear();
            await using Node worker = new(second, new NodeOptions { Workers = 1, Port = Ports.Next(), Solver = _ => Replay });
            await Wait.ForAsync(() => coordinator.Catalogue.FindAsync(submission.Id, default), status => status!.HasEnded);
            handleMs = (usedAtBatch[^1] - usedAtBatch[0]).TotalMilliseconds / usedAtBatch.Count;
        }
        Bench.Row(name, usedAtBatch.Count, $"{solveMs:0.0}", $"{handleMs:0.000}", $"{solveMs / handleMs:0}");
    }

    /// <summary>Solves a search whole, or the first batches of an evaluation, which then stand for all the others.</summary>
    private static (Dictionary<(long, long), Answer> Answers, double SolveMs) Record(Submission submission)
    {
        StudyWorkflow workflow = submission.Workflow(0, Google.Protobuf.ByteString.Empty, default);
        JobRunner runner = new(submission.Study(0));
        Dictionary<(long, long), Answer> answers = [];
        List<double> solveMs = [];
        while (!workflow.IsFinished && (!submission.IsEvaluation || answers.Count < Recorded))
        {
            Job job = workflow.Unanswered().First();
            TimeSpan before = Environment.CpuUsage.TotalTime;
            Answer answer = answers[(job.Round, job.Index)] = runner.Run(job, default);
            solveMs.Add((Environment.CpuUsage.TotalTime - before).TotalMilliseconds);
            workflow.Accept(answer.Clone());
        }
        return (answers, solveMs.Skip(solveMs.Count / 4).Average());
    }
}
