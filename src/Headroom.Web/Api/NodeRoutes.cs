using Headroom.Cluster.Nodes;

namespace Headroom.Web.Api;

/// <summary>The routes about the node itself: the cluster, probes and metrics.</summary>
internal static class NodeRoutes
{
    private static readonly TimeSpan ProbePatience = TimeSpan.FromSeconds(2);

    public static void Map(IEndpointRouteBuilder app, Node node)
    {
        RouteGroupBuilder routes = app.MapGroup("").WithTags("node");
        routes.MapGet("/cluster", (CancellationToken token) => ClusterView.OfAsync(Member(node), token))
            .WithName("cluster").WithSummary("Lists the nodes and their load.").ProducesProblem(401).ProducesProblem(503);
        routes.MapGet("/healthz/live", () => "live\n").AllowAnonymous()
            .WithName("live").WithSummary("Answers while the process serves.");
        routes.MapGet("/healthz/ready", (CancellationToken token) => ReadyAsync(node, token)).AllowAnonymous()
            .WithName("ready").WithSummary("Answers when the node is a member and its database answers.").ProducesProblem(503);
        routes.MapPrometheusScrapingEndpoint("/metrics");
    }

    private static Incarnation Member(Node node) =>
        node.Member ?? throw new RefusalException(503, "The node is not ready.", "It is not a member of a cluster just now.");

    private static async Task<string> ReadyAsync(Node node, CancellationToken token)
    {
        Member(node);
        await node.Database.ExecuteAsync($"SELECT 1", token).WaitAsync(ProbePatience, token);
        return "ready\n";
    }
}
