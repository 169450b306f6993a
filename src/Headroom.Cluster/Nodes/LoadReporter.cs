using Akka.Actor;
using Headroom.Cluster.Wire;
using Headroom.Cluster.Workers;

namespace Headroom.Cluster.Nodes;

/// <summary>Tells any member how busy this node is.</summary>
internal sealed class LoadReporter : ReceiveActor
{
    public LoadReporter(WorkerPool pool, Func<IEnumerable<string>> coordinated)
    {
        // Until its own node has registered, a reporter may be started on another, where it must stay silent.
        string node = Akka.Cluster.Cluster.Get(Context.System).SelfAddress.Name();
        Receive<LoadAsked>(asked => asked.Node == node, _ => Sender.Tell(new NodeLoad
        {
            Workers = pool.Workers,
            Busy = pool.Busy,
            Load = pool.Load,
            Batches = pool.Batches,
            MemoryBytes = Environment.WorkingSet,
            Studies = { coordinated() },
        }));
    }
}
