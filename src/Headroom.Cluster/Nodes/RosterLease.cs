using Akka.Actor;
using Akka.Coordination;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Serilog;

namespace Headroom.Cluster.Nodes;

/// <summary>
/// The split-brain resolver's lease. To acquire it is to strike the unreachable members off the <see cref="Roster"/>, so
/// nothing is held or expires, and a second failure is settled as quickly as the first.
/// </summary>
internal sealed class RosterLease(LeaseSettings settings, ExtendedActorSystem system) : Lease(settings)
{
    public override async Task<bool> Acquire()
    {
        string[] unreachable = [.. Akka.Cluster.Cluster.Get(system).State.Unreachable.Select(member => member.Address.Name())];
        using CancellationTokenSource patience = new(Settings.TimeoutSettings.OperationTimeout);
        try
        {
            bool won = await NodeSetup.Of(system).Roster!.StrikeAsync(unreachable, patience.Token);
            Log.Warning("Cannot reach {Nodes}; this side {Outcome}", unreachable, won ? "goes on" : "stops");
            return won;
        }
        catch (Exception exception) when (exception is OperationCanceledException || Database.IsOutage(exception))
        {
            Log.Warning("Cannot reach {Nodes}, nor the database; this side stops", (object)unreachable);
            return false;
        }
    }

    public override Task<bool> Acquire(Action<Exception> leaseLostCallback) => Acquire();

    public override Task<bool> Release() => Task.FromResult(true);

    public override bool CheckLease() => false;
}
