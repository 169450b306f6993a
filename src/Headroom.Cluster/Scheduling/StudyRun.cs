using Google.Protobuf;
using Headroom.Cluster.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Scheduling;

/// <summary>
/// One stretch of a study's running: it takes the hosts' messages to the <see cref="Dispatch"/> and the workflow, and says when
/// to save. It reads no clock and no database; times are in milliseconds. Once the workflow has finished, it is not used again.
/// </summary>
internal sealed class StudyRun
{
    /// <summary>Inside a long round, the most work that a crash can cost.</summary>
    private const long SaveEveryMs = 2000;

    /// <summary>With no batch out for this long, the study is said to wait.</summary>
    private const long IdleMs = 2000;

    /// <summary>A node that is not clear for a trial by then is passed over.</summary>
    private const long TrialOfferMs = 10_000;

    private readonly IWorkflow workflow;
    private readonly long id;
    private readonly Dispatch dispatch;
    private readonly Counters counters;
    private readonly CriticalPath path;
    private readonly CrashWatch? watch;
    private readonly Pieces pieces = new();
    private long savedRound;
    private long savedAt;
    private long busyAt;
    private bool unsaved;

    /// <summary>Whether the journal must have the crash record as it now is, before any batch goes out.</summary>
    private bool mustSave;
    private (long Round, bool Holds)? saving;
    private long trialRound;
    private long trialOfferedAt;
    private bool trialIsNoted;
    private Pull? trialPull;
    private int trialOffers;

    /// <param name="workflow">As the journal has it.</param>
    /// <param name="study">What every demand says: the run, and where the inputs are.</param>
    /// <param name="buses">Of the study's network.</param>
    /// <param name="counters">Takes the work that is done.</param>
    /// <param name="watch">Null where crashes are not counted.</param>
    /// <param name="now">The time.</param>
    public StudyRun(IWorkflow workflow, Demand study, int buses, Counters counters, CrashWatch? watch, long now)
    {
        (this.workflow, id, this.counters, this.watch) = (workflow, study.Run, counters, watch);
        (savedRound, savedAt, busyAt, mustSave) = (workflow.Round, now, now, watch is not null);
        path = new CriticalPath(workflow, counters.SpanSeconds);
        dispatch = new Dispatch(workflow, study, buses) { IsHeld = mustSave };
    }

    public (int Waiting, int Out) Batches => (dispatch.Waiting, dispatch.Out);

    private long FirstUnanswered => workflow.Unanswered().First().Index;

    public bool IsWaiting(long now) => now - busyAt > IdleMs && dispatch.Out == 0;

    /// <exception cref="BatchException">A batch has used up its attempts.</exception>
    public void Receive(IMessage message, long now)
    {
        switch (message)
        {
            case Pull pull when pull.Run == id:
                if (!BeginsTrial(pull))
                    dispatch.Pulled(pull, now);
                break;
            case Holding holding when holding.Run == id:
                dispatch.Holds(holding, now);
                break;
            case BatchFailed failed when failed.Run == id:
                dispatch.Failed(failed, now);
                break;
            case Piece piece when piece.Run == id && pieces.Join(piece.Incarnation, piece) is { } answer:
                Accept(piece, answer, now);
                break;
        }
        Steer(now);
    }

    /// <summary>Call it twice a second.</summary>
    /// <exception cref="BatchException">A batch has killed its last process.</exception>
    public void Review(IReadOnlyList<WorkerNode> nodes, long now)
    {
        foreach ((string node, long index) in dispatch.Review(nodes, now))
        {
            if (watch is null || index != FirstUnanswered)
                continue;
            watch.StandsAt(workflow.Round, index);
            watch.Died(node);
            mustSave = true;
        }
        Steer(now);
    }

    /// <summary>What to journal now, if anything. Call <see cref="Saved"/> when it is written.</summary>
    public Advanced? BeginSave(long now)
    {
        if (saving is not null || !(mustSave || savedRound != workflow.Round || (unsaved && now - savedAt >= SaveEveryMs)))
            return null;
        (saving, mustSave, unsaved, savedAt) = ((workflow.Round, mustSave), false, false, now);
        watch?.StandsAt(workflow.Round, FirstUnanswered);
        Advanced position = Position();
        position.Crashes = watch?.Record();
        return position;
    }

    public void Saved(long now)
    {
        (savedRound, saving) = (saving!.Value.Round, null);
        Hold();
        if (trialPull is { } pull && !dispatch.IsHeld)
        {
            trialPull = null;
            dispatch.Pulled(pull, now);
        }
        Steer(now);
    }

    /// <summary>What is needed to go on from here.</summary>
    public Advanced Position() => new() { Checkpoint = UnsafeByteOperations.UnsafeWrap(workflow.Checkpoint().ToByteArray()) };

    public void Withdraw() => dispatch.Withdraw();

    private void Accept(Piece piece, ByteString answer, long now)
    {
        dispatch.Answered(piece, now);
        if (!path.Accept(answer.Span, piece.Seconds))
            return;
        (unsaved, busyAt) = (true, now);
        if (piece.Index != Pieces.Interim && dispatch.NodeOf(piece.Incarnation)?.Name is { } node)
            counters.BatchesByNode[node] = counters.BatchesByNode.GetValueOrDefault(node) + 1;
        (counters.WorkSeconds, counters.SpanSeconds) = (counters.WorkSeconds + piece.Seconds, path.Seconds);
    }

    private void Steer(long now)
    {
        if (workflow.IsFinished)
            return;
        dispatch.Follow(now);
        if (watch is { WantsTrials: true })
            watch.StandsAt(workflow.Round, FirstUnanswered);
        if (watch is { WantsTrials: true })
            OfferTrial(watch, now);
        else if (dispatch.Trial is not null)
            (dispatch.Trial, trialIsNoted, mustSave) = (null, false, true);
        Hold();
        dispatch.Announce(now);
    }

    /// <summary>Workers start on a round while the last is written, and go no further, so a crash costs one round.</summary>
    private void Hold() => dispatch.IsHeld = mustSave || saving is { Holds: true } || workflow.Round > savedRound + 1;

    private void OfferTrial(CrashWatch watch, long now)
    {
        long index = FirstUnanswered;
        bool stands = trialRound == workflow.Round && dispatch.Trial is var (offered, host) && offered == index
            && (trialPull is not null || dispatch.IsOut(index)
                || (!trialIsNoted && now - trialOfferedAt < TrialOfferMs && dispatch.NodeOf(host) is not null));
        if (stands)
            return;
        // With no node to take it, it is offered to none.
        WorkerNode[] takers = dispatch.Takers(index, now);
        dispatch.Trial = (index, takers.Length == 0 ? 0 : takers[trialOffers++ % takers.Length].Incarnation);
        // The journal must not go on naming a node where another study may now run.
        mustSave |= trialIsNoted;
        (watch.TrialNode, trialIsNoted, trialRound, trialOfferedAt) = ("", false, workflow.Round, now);
    }

    /// <summary>Such a pull keeps its node clear, and is answered once the journal says where the batch runs.</summary>
    private bool BeginsTrial(Pull pull)
    {
        if (watch is null || dispatch.Trial is not var (index, host) || host != pull.Incarnation || !pull.Alone
            || dispatch.IsOut(index) || dispatch.NodeOf(host) is not { } node)
            return false;
        (watch.TrialNode, trialIsNoted, trialPull, mustSave) = (node.Name, true, pull, true);
        return true;
    }
}
