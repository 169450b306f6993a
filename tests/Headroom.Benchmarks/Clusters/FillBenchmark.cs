using System.Collections.Concurrent;
using System.Diagnostics;
using Google.Protobuf;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Planning.Wire;
using Headroom.Testing;

namespace Headroom.Benchmarks.Clusters;

/// <summary>
/// A simulation of how much of a large cluster one study fills. The coordinator, the hosts, TCP and PostgreSQL are real. The
/// workers are stand-ins: each sleeps for the processor time that its batch took when the study was run beforehand, and
/// returns the answer of then. All nodes are in this process, so they compete for its cores, which real ones would not.
/// </summary>
internal static class FillBenchmark
{
    private const int WorkersPerNode = 64;

    public static async Task RunAsync(string study, string? plan, int workers, int solvesOneIn)
    {
        Submission submission = Submission.Load(study, null, plan);
        if (submission.File.IsCampaign)
            throw new ArgumentException("This measures one study, not a campaign.");
        Recording recorded =
            new Recording(submission.Study(0), () => submission.Workflow(0, ByteString.Empty, default)).Run(solvesOneIn);
        ConcurrentDictionary<(long, long), (long Began, long Ended)> replayed = [];
        Answer StandIn(Job job, CancellationToken token)
        {
            // The last jobs that a search makes are dropped, and never needed an answer.
            Recorded? batch = recorded.Batches.GetValueOrDefault((job.Round, job.Index));
            long began = Stopwatch.GetTimestamp();
            token.WaitHandle.WaitOne(batch is null ? Timeout.Infinite : (int)Math.Round(1000 * batch.Seconds));
            token.ThrowIfCancellationRequested();
            replayed.TryAdd((job.Round, job.Index), (began, Stopwatch.GetTimestamp()));
            return recorded.AnswerTo(job);
        }

        using PostgresServer server = new PostgresServer().Start();
        List<Node> nodes = [];
        try
        {
            // The first node is a seed, without workers.
            foreach (int size in Enumerable.Range(0, workers).Chunk(WorkersPerNode).Select(node => node.Length).Prepend(0))
            {
                NodeOptions options =
                    new() { Workers = size, Port = Ports.Next(), MemoryBytes = 1L << 40, Solver = _ => StandIn };
                nodes.Add(new Node(Database.At(server.ConnectionString), options));
                await Wait.UntilAsync(() => nodes[^1].Member is not null);
            }
            await nodes[0].SubmitAsync(submission, default);
            StudyStatus? status;
            while ((status = await nodes[0].Catalogue.FindAsync(submission.Id, default)) is not { HasEnded: true })
                await Task.Delay(500);
            if (status.State != State.Finished)
                throw new InvalidOperationException(status.Error);
        }
        finally
        {
            await Task.WhenAll(nodes.Select(node => node.DisposeAsync().AsTask()));
            nodes.ForEach(node => node.Database.Dispose());
        }

        // Only recorded time counts as busy: not a copy of a batch, nor a sleep that overran.
        (double work, double span) = (recorded.WorkSeconds, recorded.SpanSeconds);
        double elapsed = Stopwatch
            .GetElapsedTime(replayed.Values.Min(batch => batch.Began), replayed.Values.Max(batch => batch.Ended)).TotalSeconds;
        Bench.Header("study", "batches", "work, s", "span, s", "first to last batch, s", "workers", "busy");
        Bench.Row(
            submission.File.Name, recorded.Batches.Count, $"{work:0.0}", $"{span:0.00}", $"{elapsed:0.00}", workers,
            $"{work / elapsed:0.0} ({100 * work / elapsed / workers:0} %)");
    }
}
