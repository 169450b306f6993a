using Akka.Actor;
using Akka.Actor.Setup;
using Headroom.Cluster.Storage;

namespace Headroom.Cluster.Nodes;

/// <summary>Reaches the classes that Akka makes from their names in the configuration.</summary>
internal sealed class NodeSetup(Roster? roster, Action<Exception> databaseFailure) : Setup
{
    /// <summary>Null on SQLite.</summary>
    public Roster? Roster => roster;

    public Action<Exception> DatabaseFailure => databaseFailure;

    public static NodeSetup Of(ActorSystem system) => system.Settings.Setup.Get<NodeSetup>().Value;
}
