using Akka.Actor;
using Akka.Cluster;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Nodes;

/// <summary>The cluster as one node sees it. The API serves it as JSON: add fields, and never rename one.</summary>
internal sealed record ClusterView(string Self, string Release, IReadOnlyList<NodeView> Nodes)
{
    public static async Task<ClusterView> OfAsync(Incarnation self, CancellationToken token)
    {
        ClusterEvent.CurrentClusterState state = self.Cluster.State;
        NodeView[] nodes = await Task.WhenAll(state.Members.Select(async member =>
        {
            bool reachable = !state.Unreachable.Contains(member);
            NodeLoad load = reachable && member.Status == MemberStatus.Up ? await LoadAsync(self, member, token) : new();
            return new NodeView(
                member.Address.Name(), member.ReleaseName(), member.Status.ToString().ToLowerInvariant(), reachable,
                load.Workers, load.Busy, Math.Round(load.Load, 2), load.Batches, load.MemoryBytes >> 20,
                [.. load.Studies.Order(StringComparer.Ordinal)]);
        }));
        return new ClusterView(self.Cluster.SelfAddress.Name(), Formats.Results.Release.Name, nodes);
    }

    private static async Task<NodeLoad> LoadAsync(Incarnation self, Member member, CancellationToken token)
    {
        try
        {
            LoadAsked asked = new() { Node = member.Address.Name() };
            return await self.Reporters.Ask<NodeLoad>(asked, TimeSpan.FromSeconds(2), token);
        }
        catch (AskTimeoutException)
        {
            return new NodeLoad();
        }
    }
}

internal sealed record NodeView(
    string Address, string Release, string Status, bool Reachable, int Workers, int Busy, double Load, long Batches,
    long MemoryMb, IReadOnlyList<string> Studies);
