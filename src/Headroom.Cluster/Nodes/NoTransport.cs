using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace Headroom.Cluster.Nodes;

/// <summary>
/// Gives a one-node cluster an address without opening a port, which any user of the machine could otherwise reach.
/// </summary>
internal sealed class NoTransport : Transport
{
    public NoTransport(ActorSystem system, Config config) => (System, Config, SchemeIdentifier) = (system, config, "none");

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() =>
        Task.FromResult(
            (new Address(SchemeIdentifier, System.Name, "local", 0), new TaskCompletionSource<IAssociationEventListener>()));

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        Task.FromException<AssociationHandle>(new InvalidAssociationException("This node stands alone."));

    public override Task<bool> Shutdown() => Task.FromResult(true);
}
