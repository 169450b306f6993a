using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Results;
using Headroom.Cluster.Scheduling;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Serilog;

namespace Headroom.Cluster.Entities;

/// <summary>
/// What studies and campaigns share: a journalled <see cref="Wire.Ledger"/>, orders, and a published status. An order is
/// decided, persisted, applied, published and only then answered. An entity that is not running leaves memory.
/// </summary>
internal abstract class Entity : ReceivePersistentActor, IWithTimers
{
    /// <summary>Each snapshot deletes all before it, which bounds both the database and the time to recover.</summary>
    public const int EventsPerSnapshot = 16;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>There may be a thousand that wait, with nothing new to say.</summary>
    private const long PublishWaitingEveryMs = 10_000;

    private readonly MemoryBudget room;
    private readonly HashSet<IActorRef> waiting = [];
    private readonly HashSet<IActorRef> deleters = [];
    private readonly Stopwatch clock = new();
    private IActorRef? lastOrderer;
    private Activation? activation;
    private Advanced? saving;
    private long snapshotAt;
    private bool statusOwed = true;
    private bool publishing;
    private long quietUntil;
    private int choresUnderWay;
    private bool erasing;
    private bool leaving;

    /// <param name="id">Of the study or campaign.</param>
    /// <param name="node">Where it runs.</param>
    /// <param name="room">From which it claims the memory that it holds while it runs.</param>
    protected Entity(string id, NodeServices node, MemoryBudget room)
    {
        this.room = room;
        (PersistenceId, Node, Logger) = (id, node, Serilog.Log.ForContext("Study", id));
        Recover<SnapshotOffer>(offer =>
            (Ledger, snapshotAt) = (offer.Snapshot as Ledger ?? ((Event)offer.Snapshot).Snapshot, offer.Metadata.SequenceNr));
        Recover<Event>(stored => Ledger.Apply(stored.Guarded ?? stored));
        Recover<RecoveryCompleted>(_ => Wake());
        Command<Order>(HandleOrder);
        Command<Tick>(_ => OnTick());
        Command<Later>(later => later.Action());
        Command<SaveAndStop>(_ => Stop());
        Command<SaveSnapshotSuccess>(saved => Compact(saved.Metadata.SequenceNr));
        Command<SaveSnapshotFailure>(failure => EndChore(failure.Cause));
        Command<DeleteMessagesSuccess>(_ => EndChore());
        Command<DeleteMessagesFailure>(failure => EndChore(failure.Cause));
        Command<DeleteSnapshotsSuccess>(_ => EndChore());
        Command<DeleteSnapshotsFailure>(failure => EndChore(failure.Cause));
    }

    public override string PersistenceId { get; }

    public ITimerScheduler Timers { get; set; } = null!;

    protected NodeServices Node { get; }

    protected Akka.Cluster.Cluster Cluster { get; } = Akka.Cluster.Cluster.Get(Context.System);

    protected ILogger Logger { get; }

    protected Ledger Ledger { get; private set; } = new();

    /// <summary>The journalled counters, and what has been counted since.</summary>
    protected Counters Counters { get; private set; } = new();

    protected bool IsRunning => activation is not null;

    /// <summary>Whether it is running in name only, for want of memory or workers.</summary>
    protected virtual bool IsWaiting => activation is { Held.IsGranted: false } or { Busy: false, Work.IsGranted: false };

    /// <summary>The batches that could run now, and those that do.</summary>
    protected abstract (int Waiting, int Out) Batches { get; }

    /// <summary>Whether it has nothing left to do, now that it is not running.</summary>
    protected virtual bool IsAtRest => true;

    /// <summary>Takes the work a step further. Called on every tick and change of state, whatever the state.</summary>
    protected abstract void Proceed();

    /// <summary>Lets go of the work in hand.</summary>
    protected abstract void Halt();

    /// <summary>Brings <see cref="Counters"/> up to date.</summary>
    protected abstract void Count();

    /// <summary>What is needed to go on from here, but for the counters.</summary>
    protected abstract Advanced Position();

    /// <summary>Journals the position, and with it a change of state if one is given.</summary>
    protected void Save(Changed? changed = null) =>
        Save(changed, !IsRunning ? null : changed?.State == State.Finished ? new Advanced() : Position());

    /// <summary>Ends it with a cause. The position is not saved, as the failure may have left it half changed.</summary>
    protected void Fail(Exception exception)
    {
        Changed failed = new() { State = State.Failed, Error = exception.Message };
        if (exception is InputException input)
            failed.Faults.Add(
                input.Faults.Select(f => new InputFault { File = f.File, Place = f.Place, Cause = f.Cause, Remedy = f.Remedy }));
        else if (exception is BatchException or InsufficientMemoryException)
            Logger.Error("{Name} failed: {Cause:l}", Ledger.Submitted.Name, exception.Message);
        else
            Logger.Error(exception, "{Name} failed", Ledger.Submitted.Name);
        Save(failed, (saving ?? Ledger.Advanced).Clone());
    }

    /// <summary>Journals a position, a change of state or both. Messages wait until they are written.</summary>
    protected void Save(Changed? changed, Advanced? position)
    {
        List<Event> events = [];
        if (position is not null)
        {
            // These are the orderly stops, and the steps after the last batch.
            (position.Counters, position.Crashes) = (CurrentCounters(), null);
            events.Add(new Event { Advanced = position });
        }
        if (changed is not null)
        {
            changed.AtUnixMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
            events.Add(new Event { Changed = changed });
        }
        Record(events);
    }

    /// <summary>Journals a position while messages go on being handled.</summary>
    protected void SaveAside(Advanced position, Action then)
    {
        position.Counters = CurrentCounters();
        PersistAsync(Guard(new Event { Advanced = saving = position }), stored =>
        {
            saving = null;
            Apply(stored.Guarded, isLast: true);
            then();
        });
    }

    protected void Record(IReadOnlyList<Event> events) =>
        PersistAll(events.Select(Guard).ToList(), stored => Apply(stored.Guarded, ReferenceEquals(stored.Guarded, events[^1])));

    /// <summary>
    /// Runs long work on a thread of its own, one piece at a time, and hands its result to the actor. Without the memory, or
    /// after a database outage, nothing is handed over, so the next tick asks again. Any other exception fails the entity.
    /// </summary>
    protected void RunInBackground<T>(Func<CancellationToken, T> work, Action<T> then)
    {
        if (activation is not { Busy: false } mine || !HasRoom(mine))
            return;
        mine.Busy = true;
        (IActorRef self, MemoryBudget.Claim claim) = (Self, mine.Work!);
        Task.Factory.StartNew(Work, mine.Stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .ContinueWith(Hand, TaskScheduler.Default);

        T Work()
        {
            Thread.CurrentThread.Name = "load or report";
            return work(mine.Stop.Token);
        }

        void Hand(Task<T> done)
        {
            claim.Dispose();
            self.Tell(new Later(() => Take(done)));
        }

        void Take(Task<T> done)
        {
            (mine.Busy, mine.Work) = (false, null);
            if (mine != activation)
                return;
            if (done.Exception?.InnerException is not { } exception)
                then(done.Result);
            else if (Database.IsOutage(exception))
                Node.DatabaseFailure(exception);
            else if (exception is OutOfMemoryException)
                OutOfMemory(mine, claim.Bytes);
            else
                Fail(exception);
        }
    }

    /// <summary>Blocks while it writes and stores result files. The counters, and so run.json, take the time for that.</summary>
    protected void Store(IEnumerable<ResultFile> files, Counters counters, string[] folders, CancellationToken token)
    {
        (Stopwatch writing, double began) = (Stopwatch.StartNew(), ThreadTime.Seconds);
        Node.Files.PutAsync(PersistenceId, WithRun(), shareScripts: Cluster.IsUpgraded(), token).GetAwaiter().GetResult();

        IEnumerable<ResultFile> WithRun()
        {
            foreach (ResultFile file in files)
                yield return file;
            counters.Seconds += writing.Elapsed.TotalSeconds;
            counters.SpanSeconds += ThreadTime.Seconds - began;
            yield return RunFile.Of(PersistenceId, Ledger.Submitted.Question, counters, folders);
        }
    }

    protected override void PostStop()
    {
        Deactivate();
        base.PostStop();
    }

    /// <summary>Late answers need nothing.</summary>
    protected override void Unhandled(object message)
    {
    }

    private static Event Guard(Event happened) => new() { Guarded = happened };

    private void Apply(Event happened, bool isLast)
    {
        Ledger.Apply(happened);
        if (!isLast)
            return;
        bool stateChanged = (happened.Changed ?? (object)happened.Submitted) is not null;
        if (LastSequenceNr - snapshotAt >= EventsPerSnapshot || (stateChanged && Ledger.State != State.Running))
        {
            (snapshotAt, choresUnderWay) = (LastSequenceNr, choresUnderWay + 1);
            SaveSnapshot(new Event { Snapshot = Ledger.Clone() });
        }
        if (stateChanged)
            Align(resumed: happened.Submitted is null);
        else if (happened.Advanced is null)
            Proceed();
    }

    /// <summary>Whether the memory for work in the background is there. If not, it goes on when it is.</summary>
    private bool HasRoom(Activation mine)
    {
        IActorRef self = Self;
        void Granted() => self.Tell(new Later(Proceed));
        // The first release made no estimate.
        long heldBytes = Math.Max(Ledger.Submitted.HeldBytes, Footprint.OfCoordinator(buses: 0));
        SharedInputs inputs = new(Ledger.Submitted.Inputs, Ledger.Submitted.InputBytes);
        // A campaign's studies seldom read its inputs again.
        long readBytes = inputs.Id == PersistenceId ? inputs.Bytes : 0;
        long workBytes = Math.Max(Footprint.OfReadingOrWriting(heldBytes + readBytes), mine.LeastWorkBytes);
        return (mine.Held ??= room.Ask(heldBytes, inputs, Granted)).IsGranted
            && (mine.Work ??= Node.Memory.Work.Ask(workBytes, inputs, Granted)).IsGranted;
    }

    private void OutOfMemory(Activation mine, long claimedBytes)
    {
        if (Node.Memory.Work.After(claimedBytes) is { } bytes)
        {
            mine.LeastWorkBytes = bytes;
            return;
        }
        Fail(new InsufficientMemoryException(
            $"Reading its inputs or writing its results ran out of memory on {Cluster.SelfAddress.Name()}, with no batch "
            + "running there. Give that node more memory, and retry the study."));
    }

    private void Wake()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        if (Ledger.State == State.Unknown)
            return;
        Counters = Ledger.Advanced.Counters.Clone();
        if (Ledger.State == State.Running)
            Align(resumed: true);
    }

    private void HandleOrder(Order order)
    {
        if (leaving)
        {
            // The shard holds it until this actor has stopped, and then starts another.
            Context.Parent.Forward(order);
            return;
        }
        // Whoever gave the order gives it again.
        if (erasing || IsTooNewFor(order))
            return;
        lastOrderer = order is { Meant: Verb.Proceed, Submitted.Release: not "" } ? Sender : null;
        Changed? next = Ledger.After(order);
        if (order.Meant == Verb.Delete)
            deleters.Add(Sender);
        else if (next is null && Ledger.State == State.Unknown)
            Sender.Tell(UnknownReceipt(order.Submitted?.Member ?? 0));
        else
            waiting.Add(Sender);
        if (next is null)
            Settle();
        else if (Ledger.State == State.Unknown)
            Record([new Event { Submitted = order.Submitted }]);
        else
            Save(next);
    }

    /// <summary>
    /// A campaign on the first release could not read this study's last checkpoint. It hears of the end once it has moved.
    /// </summary>
    private bool IsTooNewFor(Order order) => order is { Verb: Verb.Proceed, Submitted.Release: "" }
        && Ledger.State == State.Finished && Ledger.Advanced.Counters.Releases.Count > 0;

    private static Receipt UnknownReceipt(int member) =>
        new() { Member = member, Changed = new Changed(), Counters = new Counters(), Release = Release.Name };

    /// <summary>Starts or stops the work to match the ledger's state.</summary>
    private void Align(bool resumed)
    {
        Deactivate();
        Counters = Ledger.Advanced.Counters.Clone();
        if (Ledger.State == State.Running)
        {
            activation = new Activation();
            Counters.Resumed |= resumed;
            Counters.Credit([Release.Name]);
            Node.Running[PersistenceId] = Self;
            clock.Restart();
        }
        else if (lastOrderer is not null)
        {
            waiting.Add(lastOrderer);
        }
        Logger.Information("{Name} is {State}", Ledger.Submitted.Name, Ledger.State.Word());
        statusOwed = true;
        Proceed();
        Settle();
    }

    private void Deactivate()
    {
        activation?.End();
        activation = null;
        clock.Reset();
        if (Node.Running.TryRemove(KeyValuePair.Create(PersistenceId, Self)))
            Node.Backlogs.TryRemove(PersistenceId, out _);
        Halt();
    }

    private void OnTick()
    {
        if (erasing)
            return;
        Proceed();
        if (!IsRunning)
        {
            Settle();
            return;
        }
        // One that has no room yet would have at least one batch.
        Node.Backlogs[PersistenceId] = Batches == default && IsWaiting ? (1, 0) : Batches;
        if (statusOwed || !IsWaiting || Environment.TickCount64 >= quietUntil)
            Publish();
    }

    /// <summary>Answers orders once the status is published, and leaves when there is no more to do.</summary>
    private void Settle()
    {
        if (erasing || leaving)
            return;
        if (statusOwed && Ledger.State != State.Unknown)
        {
            Publish();
            return;
        }
        if (Ledger.State == State.Running)
        {
            Answer(waiting);
            Answer(deleters);
            return;
        }
        // One that has stopped answers only when it has written all, so that no late write can follow its deletion.
        if (choresUnderWay > 0 || publishing)
            return;
        Answer(waiting);
        if (!IsAtRest)
            return;
        if (deleters.Count > 0)
            Erase();
        else
            Leave();
    }

    private void Answer(HashSet<IActorRef> orderers)
    {
        foreach (IActorRef orderer in orderers)
        {
            Counters brief = Counters.Clone();
            brief.Front.Clear();
            orderer.Tell(new Receipt
            {
                Member = Ledger.Submitted.Member,
                Changed = Ledger.Changed,
                Counters = brief,
                Release = Release.Name,
                Retries = Ledger.Retries,
            });
        }
        orderers.Clear();
    }

    /// <summary>It leaves even after a failure, since the journal may be gone all the same.</summary>
    private void Erase()
    {
        erasing = true;
        Await(() => Node.Catalogue.EraseAsync(PersistenceId, CancellationToken.None), succeeded =>
        {
            if (succeeded)
            {
                Logger.Information("{Name} is deleted", Ledger.Submitted?.Name ?? PersistenceId);
                foreach (IActorRef deleter in deleters)
                    deleter.Tell(UnknownReceipt(0));
            }
            Leave();
        });
    }

    private void Leave()
    {
        leaving = true;
        Context.Parent.Tell(new Passivate(SaveAndStop.Instance));
    }

    /// <summary>Asks the database, and tells the actor whether that succeeded.</summary>
    private void Await(Func<Task> ask, Action<bool> then)
    {
        IActorRef self = Self;
        Task.Run(ask).ContinueWith(done => self.Tell(new Later(() => Take(done))), TaskScheduler.Default);

        void Take(Task done)
        {
            if (done.Exception?.InnerException is { } failure)
                Node.DatabaseFailure(failure);
            then(done.IsCompletedSuccessfully);
        }
    }

    private void Publish()
    {
        if (publishing)
            return;
        publishing = true;
        (Changed changed, int member, long version) = (Ledger.Changed, Ledger.Submitted.Member, LastSequenceNr);
        StudyStatus status = StudyStatus.Of(PersistenceId, Ledger.Submitted, changed, CurrentCounters());
        status = IsWaiting ? status with { Stage = StudyStatus.Waiting, SecondsLeft = null } : status;
        quietUntil = IsWaiting ? Environment.TickCount64 + PublishWaitingEveryMs : 0;
        Await(() => Node.Catalogue.PublishAsync(status, member, version, CancellationToken.None), succeeded =>
        {
            publishing = false;
            if (!succeeded)
                return;
            statusOwed &= !ReferenceEquals(changed, Ledger.Changed);
            Settle();
        });
    }

    private Counters CurrentCounters()
    {
        if (IsRunning)
        {
            Count();
            Counters.Seconds += clock.Elapsed.TotalSeconds;
            clock.Restart();
        }
        return Counters.Clone();
    }

    private void Compact(long sequenceNr)
    {
        // The snapshot's chore ends, and two begin.
        choresUnderWay++;
        DeleteMessages(sequenceNr);
        DeleteSnapshots(new SnapshotSelectionCriteria(sequenceNr - 1));
    }

    private void EndChore(Exception? failure = null)
    {
        choresUnderWay--;
        if (failure is not null)
            Node.DatabaseFailure(failure);
        Settle();
    }

    private void Stop()
    {
        if (IsRunning)
            Save(null, Position());
        leaving = true;
        DeferAsync(SaveAndStop.Instance, _ => Context.Stop(Self));
    }

    /// <summary>Sent by the entity's own node, before it moves or the node stops.</summary>
    public sealed class SaveAndStop
    {
        public static readonly SaveAndStop Instance = new();
    }

    private sealed record Tick;

    private sealed record Later(Action Action);

    /// <summary>One stretch of running, from a start or resumption to a pause or an end.</summary>
    private sealed class Activation
    {
        public CancellationTokenSource Stop { get; } = new();

        public bool Busy { get; set; }

        /// <summary>The memory for its state.</summary>
        public MemoryBudget.Claim? Held { get; set; }

        /// <summary>The memory for its work in the background.</summary>
        public MemoryBudget.Claim? Work { get; set; }

        /// <summary>Above the estimate, once that has proved too low.</summary>
        public long LeastWorkBytes { get; set; }

        /// <summary>Work that is under way gives back its own memory, when its thread has ended.</summary>
        public void End()
        {
            Stop.Cancel();
            Held?.Dispose();
            if (!Busy)
                Work?.Dispose();
        }
    }
}
