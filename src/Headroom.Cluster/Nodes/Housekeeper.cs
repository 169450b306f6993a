using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Serilog;

namespace Headroom.Cluster.Nodes;

/// <summary>
/// A node's standing chores: it begins the studies that an upgrade held up, and deletes those that have been kept long
/// enough. Each is harmless when repeated, so every node does them and none has to be chosen.
/// </summary>
internal sealed class Housekeeper
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(10);

    private readonly Node node;
    private DateTimeOffset sweepAt;

    public Housekeeper(Node node, CancellationToken token)
    {
        this.node = node;
        Life = LiveAsync(token);
    }

    public Task Life { get; }

    private async Task LiveAsync(CancellationToken token)
    {
        while (true)
        {
            await Task.Delay(Interval, token);
            if (node.Member is null)
                continue;
            try
            {
                await BeginDeferredAsync(token);
                if (node.Options.Keep is { } keep && DateTimeOffset.UtcNow >= sweepAt)
                    await SweepAsync(keep, token);
            }
            catch (Exception exception) when (Database.IsOutage(exception))
            {
                node.Report(exception);
            }
            catch (Exception exception) when (!token.IsCancellationRequested)
            {
                Log.Error(exception, "Housekeeping failed, and will be tried again");
            }
        }
    }

    private async Task BeginDeferredAsync(CancellationToken token)
    {
        foreach (string id in await node.Catalogue.DeferredAsync(token))
        {
            byte[] order = await node.Files.ReadAsync(id, FileStore.Deferred, token);
            await node.AskAsync((Order)Checksums.Verify(Order.Parser, order), token);
        }
    }

    private async Task SweepAsync(TimeSpan keep, CancellationToken token)
    {
        List<string> expired = await node.Catalogue.EndedBeforeAsync(DateTimeOffset.UtcNow - keep, token);
        foreach (string id in expired)
            await node.AskAsync(new Order { Study = id, Verb = Verb.Delete }, token);
        if (expired.Count > 0)
            await node.Database.ReclaimAsync(token);
        sweepAt = DateTimeOffset.UtcNow + (keep < SweepInterval ? keep : SweepInterval);
    }
}
