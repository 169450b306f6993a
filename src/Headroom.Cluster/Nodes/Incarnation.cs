using Akka.Actor;
using Headroom.Cluster.Entities;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Cluster.Workers;
using Serilog;

namespace Headroom.Cluster.Nodes;

/// <summary>One actor system, from joining a cluster to leaving it or being expelled. A node then makes another.</summary>
internal sealed class Incarnation
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    private readonly Node node;
    private readonly Roster? roster;
    private readonly ActorSystem system;
    private readonly TaskCompletionSource up = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private NodeServices? services;

    public Incarnation(Node node)
    {
        long ticket = Random.Shared.NextInt64();
        this.node = node;
        roster = node.Database is PostgresDatabase shared ? new Roster(shared.ForRoster, ticket) : null;
        system = ActorSystem.Create(
            "headroom",
            SystemSettings.For(node.Options, node.Database.JournalOptions(ticket), new NodeSetup(roster, node.Report)));
        Cluster = Akka.Cluster.Cluster.Get(system);
        Cluster.RegisterOnMemberUp(up.SetResult);
        system.ActorOf(
            Props.Create<WorkerHost>(node.Workers, node.Memory.Work, node.Submissions, node.Options.Solver), WorkerHost.Name);
        // Before joining, because the shard coordinators wait for the distributed data of every member.
        Func<IEnumerable<string>> running = () => Running;
        Reporters = NodeSharding.Start(system, Props.Create<LoadReporter>(node.Workers, running));
    }

    public Akka.Cluster.Cluster Cluster { get; }

    public IActorRef Reporters { get; }

    public IActorRef Entities { get; private set; } = ActorRefs.Nobody;

    /// <summary>The ids of the studies and campaigns that it coordinates.</summary>
    public ICollection<string> Running => services?.Running.Keys ?? [];

    /// <summary>For each of those, the batches that could run now, and those that do.</summary>
    public ICollection<(int Waiting, int Out)> Backlogs => services?.Backlogs.Values ?? [];

    /// <summary>Completes when a node that has joined is struck off the roster, or downed.</summary>
    public Task Expelled { get; private set; } = Task.CompletedTask;

    private string Name => Cluster.SelfAddress.Name();

    /// <summary>
    /// Founds or joins the cluster that holds the journal, and starts taking studies. False if that cluster is gone.
    /// </summary>
    public async Task<bool> JoinAsync(CancellationToken token)
    {
        if (roster is null)
            Cluster.Join(Cluster.SelfAddress);
        else if (!await EnterAsync(roster, token))
            return false;
        Expelled = RenewAsync();
        if (await Task.WhenAny(up.Task, Expelled).WaitAsync(token) == Expelled)
            return false;
        services = new NodeServices(node.Catalogue, node.Files, node.Submissions, node.Memory, node.Process, node.Report);
        Entities = EntitySharding.Start(system, services);
        Log.Information("{Node} is a member of the cluster, with {Workers} workers", Name, node.Workers.Workers);
        return true;
    }

    /// <summary>Saves the running studies and, in a cluster, hands them over.</summary>
    public async Task LeaveAsync()
    {
        if (roster is not null)
        {
            Task left = CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.ClusterLeavingReason.Instance);
            await Task.WhenAny(left, Expelled);
            return;
        }
        IEnumerable<Task> saved = services!.Running.Values
            .Select(entity => entity.GracefulStop(TimeSpan.FromSeconds(5), Entity.SaveAndStop.Instance));
        await Task.WhenAll(saved).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task EndAsync()
    {
        await system.Terminate();
        if (roster is not null)
            await TryAsync(roster.LeaveAsync, CancellationToken.None);
    }

    private async Task RenewAsync()
    {
        do
            await Task.WhenAny(system.WhenTerminated, Task.Delay(Heartbeat));
        while (!system.WhenTerminated.IsCompleted && (roster is null || await TryAsync(roster.RenewAsync, default) != false));
    }

    private async Task<bool> EnterAsync(Roster roster, CancellationToken token)
    {
        IReadOnlyList<string> seeds = node.Options.SeedNodes;
        bool mayFound = seeds.Count == 0 || seeds.Contains(Name, StringComparer.OrdinalIgnoreCase);
        for (int attempt = 0; !system.WhenTerminated.IsCompleted; attempt++)
        {
            if (up.Task.IsCompleted)
            {
                string[] peers = [.. Cluster.State.Members.Select(member => member.Address.Name()).Where(peer => peer != Name)];
                if (await TryAsync(patience => roster.EnterAsync(Name, peers, patience), token) is { } entered)
                    return entered;
                await Task.Delay(Heartbeat, token);
                continue;
            }
            string[] live = [];
            bool? founded = await TryAsync(
                async patience =>
                {
                    live = [.. await roster.LiveAsync(patience)];
                    return live.Length == 0 && mayFound && await roster.FoundAsync(Name, patience);
                },
                token);
            if (Cluster.State.Members.Count > 0)
            {
                // It was admitted, but by a cluster that has died since: only a new actor system can start afresh.
                if (founded is not null && !live.Any(peer => peer != Name))
                    return false;
            }
            else if (founded == true)
            {
                Cluster.Join(Cluster.SelfAddress);
                return true;
            }
            else if (live.Where(peer => peer != Name).ToArray() is [_, ..] peers && attempt % 2 == 0)
            {
                Cluster.Join(
                    Address.Parse($"{Cluster.SelfAddress.Protocol}://{system.Name}@{peers[attempt / 2 % peers.Length]}"));
            }
            if (attempt % 30 == 10)
                Log.Warning("{Node} is still waiting to join {Members}", Name, live.Length > 0 ? live : seeds);
            await Task.WhenAny(up.Task, Task.Delay(Heartbeat, token)).Unwrap();
        }
        return false;
    }

    /// <summary>Null while the database does not answer.</summary>
    private async Task<bool?> TryAsync(Func<CancellationToken, Task<bool>> ask, CancellationToken token)
    {
        using CancellationTokenSource patience = CancellationTokenSource.CreateLinkedTokenSource(token);
        patience.CancelAfter(5 * Heartbeat);
        try
        {
            return await ask(patience.Token);
        }
        catch (Exception exception)
            when (!token.IsCancellationRequested && (patience.IsCancellationRequested || Database.IsOutage(exception)))
        {
            node.Report(exception);
            return null;
        }
    }
}
