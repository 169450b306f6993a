using Akka.Actor;
using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Results;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Exact;
using Headroom.Model.Studies;
using Headroom.Planning.Wire;
using Serilog;

namespace Headroom.Cluster.Workers;

/// <summary>Joins a node's <see cref="Intake"/> to the network and to its threads. It has nothing to lose.</summary>
internal sealed class WorkerHost : ReceiveActor, IWithTimers
{
    /// <summary>The same on every node, so a coordinator finds a host as soon as its node is a member.</summary>
    public const string Name = "workers";

    private static readonly TimeSpan ReviewInterval = TimeSpan.FromMilliseconds(250);

    private readonly IActorRef self = Context.Self;
    private readonly Intake intake;
    private readonly SubmissionStore submissions;
    private readonly Func<Study, Solver> makeSolver;

    public WorkerHost(WorkerPool pool, MemoryBudget memory, SubmissionStore submissions, Func<Study, Solver> makeSolver)
    {
        (this.submissions, this.makeSolver) = (submissions, makeSolver);
        intake = new Intake(
            Akka.Cluster.Cluster.Get(Context.System).SelfUniqueAddress.Uid, pool.Workers, memory,
            batch => pool.Add(() => self.Tell(new Solved(batch, Solve(batch)))),
            () => self.Tell(new Review()));
        Receive<IMessage>(message =>
        {
            IActorRef coordinator = Sender;
            intake.Receive(message, reply => coordinator.Tell(reply, self), Now);
        });
        Receive<Solved>(Finish);
        Receive<Interim>(interim =>
        {
            foreach (Piece piece in Pieces.Cut(new Piece(interim.Batch.Label) { Index = Pieces.Interim }, interim.Answer))
                interim.Batch.Client.Send(piece);
        });
        Receive<Review>(_ => intake.Review(Now));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private static long Now => Environment.TickCount64;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Review), new Review(), ReviewInterval);

    protected override void PostStop() => intake.Stop();

    private void Finish(Solved solved)
    {
        if (solved.Outcome.Failure is { } failure)
        {
            Log.ForContext("Study", solved.Batch.Client.Demand.Inputs)
                .Warning(failure, "Batch {Index} of round {Round} failed", solved.Batch.Label.Index, solved.Batch.Label.Round);
        }
        intake.Finish(solved.Batch, solved.Outcome, Now);
    }

    /// <summary>Runs on a worker's thread.</summary>
    private BatchOutcome Solve(Assignment batch)
    {
        if (batch.Token.IsCancellationRequested)
            return new BatchOutcome(0);
        double began = ThreadTime.Seconds;
        try
        {
            byte[] answer = AnswerInAllFreeMemory(batch).ToByteArray();
            return new BatchOutcome(ThreadTime.Seconds - began, answer);
        }
        catch (Exception exception) when (batch.Token.IsCancellationRequested || Database.IsOutage(exception))
        {
            return new BatchOutcome(ThreadTime.Seconds - began);
        }
        catch (Exception exception)
        {
            return new BatchOutcome(ThreadTime.Seconds - began, Failure: exception);
        }
    }

    /// <summary>
    /// Near its limit, the runtime may refuse memory that it only keeps in store, such as what a report has just used. So a
    /// shortage counts only if it outlasts giving all that back.
    /// </summary>
    private Answer AnswerInAllFreeMemory(Assignment batch)
    {
        try
        {
            return Answer(batch);
        }
        catch (OutOfMemoryException)
        {
            // Until this block is left, the stack still holds the solver.
        }
        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return Answer(batch);
    }

    /// <summary>A solver that throws is not put back.</summary>
    private Answer Answer(Assignment batch)
    {
        (Demand demand, SolverCache cache) = (batch.Client.Demand, batch.Client.Solvers);
        Job job = Job.Parser.ParseFrom(batch.Job);
        Study Study() => (cache.Submission ??= submissions.Get(demand.Inputs, batch.Token)).Study(demand.Member);
        if (job.Exact is not null)
        {
            return ExactJob.Run(
                Study(), job, interim => self.Tell(new Interim(batch, interim.ToByteArray())), TimeProvider.System, batch.Token);
        }
        if (job.Write is not null)
            return ResultJob.Run(Study(), job, batch.Token);
        Solver solver = cache.Idle.TryPop(out Solver? idle) ? idle : makeSolver(Study());
        Answer answer = solver(job, batch.Token);
        cache.Idle.Push(solver);
        return answer;
    }

    private sealed record Solved(Assignment Batch, BatchOutcome Outcome);

    private sealed record Interim(Assignment Batch, byte[] Answer);

    private sealed record Review;
}
