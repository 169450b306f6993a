using System.Net;
using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Clusters;

/// <summary>
/// Real node processes on a PostgreSQL server of their own, each behind a <see cref="Relay"/>, all on loopback.
/// </summary>
internal sealed class TestCluster : IDisposable
{
    private readonly List<Relay> relays = [];
    private volatile NodeProcess? cutOff;

    public TestCluster()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && PostgresServer.IsInstalled, PostgresServer.Missing);
        (Scratch, Database) = (new Scratch(), new PostgresServer().Start());
    }

    public Scratch Scratch { get; }

    public PostgresServer Database { get; }

    public List<NodeProcess> Nodes { get; } = [];

    /// <summary>The node that can reach no other. It still reaches the database, so both sides may ask for the lease.</summary>
    public NodeProcess? CutOff { get => cutOff; set => cutOff = value; }

    public string Urls => string.Join(',', Nodes.Select(node => node.Url));

    public NodeProcess Add()
    {
        NodeProcess node = new(Scratch.Folder, Database.ConnectionString, $"127.0.0.{11 + Nodes.Count}");
        relays.Add(new Relay(new IPEndPoint(IPAddress.Parse(node.Host), node.Port), ends => CutOff is { } cut
            && ends.Contains(cut.Host)));
        Nodes.Add(node);
        return node;
    }

    public Task StartAsync(int nodes)
    {
        for (int node = 0; node < nodes; node++)
            Add().Start();
        return WholeAsync();
    }

    public Task WholeAsync() => Task.WhenAll(Nodes.Select(node => node.MembersAsync(Nodes.Count)));

    /// <summary>Runs a client command against the cluster, and expects it to succeed.</summary>
    public async Task<string> AskAsync(params string[] command) =>
        (await Tool.RunAsync(Scratch.Folder, [.. command, "--server", Urls], NodeProcess.WithToken)).Expect().Output.Trim();

    public async Task<NodeProcess> CoordinatorAsync(string id)
    {
        JsonNode? Holder(JsonNode cluster) =>
            cluster["nodes"]!.AsArray().FirstOrDefault(node => node!["studies"]!.AsArray().Any(study => $"{study}" == id));
        string address = $"{Holder(await Nodes[0].UntilAsync("/cluster", cluster => Holder(cluster) is not null))!["address"]}";
        return Nodes.Single(node => node.Address == address);
    }

    public void Dispose()
    {
        foreach (NodeProcess node in Nodes)
        {
            TestContext.Current.TestOutputHelper?.WriteLine($"Log of {node.Address}:\n{node.Logs}");
            node.Dispose();
        }
        relays.ForEach(relay => relay.Dispose());
        Database.Dispose();
        Scratch.Dispose();
    }
}
