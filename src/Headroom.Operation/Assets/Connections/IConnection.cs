namespace Headroom.Operation.Assets.Connections;

/// <summary>A generator or a load that is given, not chosen.</summary>
internal interface IConnection
{
    /// <summary>Its place in the queue, from 0.</summary>
    int Turn { get; }
}

internal static class Queues
{
    extension(Study study)
    {
        /// <summary>Its connections, in the order in which they asked.</summary>
        public Asset[] Queue =>
            [.. study.Assets.Where(asset => asset is IConnection).OrderBy(asset => ((IConnection)asset).Turn)];

        /// <summary>With only the first so many of its queue.</summary>
        public Study WithConnections(int count)
        {
            Asset[] kept = [.. study.Assets.Where(asset => asset is not IConnection connection || connection.Turn < count)];
            IEnumerable<Load> loads = kept.OfType<ConnectedLoad>().Select(each => each.Load);
            return study with
            {
                Assets = kept,
                Network = study.Network with { Loads = [.. study.Network.Loads.Where(load => !load.IsConnection), .. loads] },
            };
        }
    }
}
