using System.Diagnostics.Metrics;
using Headroom.Cluster.Nodes;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;

namespace Headroom.Web.Api;

/// <summary>
/// What /metrics serves, beside the runtime's own figures. Dashboards and alerts use these names, so they stay.
/// </summary>
internal static class NodeMetrics
{
    private const string Name = "Headroom";

    public static void Add(IServiceCollection services, Node node) =>
        services.AddMetrics().AddOpenTelemetry().WithMetrics(metrics => metrics
        .AddMeter(Name, "System.Runtime")
        .AddInstrumentation(provider => Observe(provider.GetRequiredService<IMeterFactory>().Create(Name), node))
        .AddPrometheusExporter());

    private static Meter Observe(Meter meter, Node node)
    {
        Gauge("ready", "1 while this node is a member of a cluster.", () => node.Member is null ? 0 : 1);
        Gauge("members", "Members of the cluster.", () => node.Member?.Cluster.State.Members.Count ?? 0);
        Gauge("members_unreachable", "Members that do not answer.", () => node.Member?.Cluster.State.Unreachable.Count ?? 0);
        Gauge("studies_running", "Studies and campaigns that this node coordinates.", () => node.Member?.Running.Count ?? 0);
        Gauge("workers", "Workers of this node.", () => node.Workers.Workers);
        Gauge("workers_busy", "Workers that are solving a batch.", () => node.Workers.Busy);
        Gauge(
            "batches_waiting", "Batches that wait for a worker, in the studies that this node coordinates.",
            () => node.Member?.Backlogs.Sum(backlog => backlog.Waiting) ?? 0);
        Gauge(
            "workers_wanted", "Those batches, and the ones that are being solved.",
            () => node.Member?.Backlogs.Sum(backlog => backlog.Waiting + backlog.Out) ?? 0);
        Counter("batches", "Batches that this node has worked on.", () => node.Workers.Batches);
        Counter("worker_seconds", "Time that its workers spent on them.", () => node.Workers.Seconds);
        Counter("database_failures", "Times that the database could not be used.", () => node.DatabaseFailures);
        return meter;

        void Gauge(string name, string help, Func<int> read) =>
            meter.CreateObservableGauge($"headroom_{name}", read, description: help);

        void Counter(string name, string help, Func<double> read) =>
            meter.CreateObservableCounter($"headroom_{name}", read, description: help);
    }
}
