using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Clusters;

public sealed class NodeTests
{
    [Fact]
    public async Task Clients_AgainstANodeThatRestarts_SubmitOrderFollowAndDownload()
    {
        using Scratch scratch = new();
        scratch.Write("données/niveaux été.csv", "weight,load\n1,0.6\n1,1\n");
        scratch.Write("s/study.yaml", StudyTexts.Search() + "scenarios: {table: '../données/niveaux été.csv'}\n");
        scratch.Write("long.yaml", StudyTexts.Search(generations: 100_000));
        using NodeProcess node = new NodeProcess(scratch.Folder, "node.db").Start();
        await node.MembersAsync(1);

        Assert.Contains("HEADROOM_TOKEN", (await Tool.RunAsync(scratch.Folder, "status", "--server", node.Url)).Expect(2).Errors);
        string slow = (await AskAsync("submit", "long.yaml")).Expect().Output.Trim();
        Assert.Contains("paused", (await AskAsync("pause", slow)).Expect().Output);
        Assert.Contains("no results yet", (await AskAsync("results", slow)).Expect(2).Errors);

        node.Process.Signal("TERM");
        (await node.Process.EndAsync()).Expect();
        Task<ToolResult> run = AskAsync("run", "s/study.yaml", "--seed", "7", "--out", "out");
        node.Start();
        Assert.Contains("recommended", (await run).Expect().Output);

        JsonArray listed = JsonNode.Parse((await AskAsync("status", "--json")).Expect().Output)!.AsArray();
        Assert.Equal(["paused", "finished"], listed.Select(study => $"{study!["state"]}"));
        Assert.Equal(Engine.Study.Load(scratch["s/study.yaml"], 7).Id, $"{listed[1]!["id"]}");
        Assert.Equal(2, Engine.Result.Read(scratch["out"]).Scenarios);

        string finished = $"{listed[1]!["id"]}";
        ToolResult again = await AskAsync("run", "s/study.yaml", "--seed", "7", "--out", "out", "--fresh");
        Assert.Contains($"Submitted study as {finished}", again.Expect().Errors);
        Assert.Contains("Nothing in it has failed", (await AskAsync("retry", finished)).Expect(2).Errors);
        (await AskAsync("delete", finished)).Expect();
        Assert.Contains("no such study", (await AskAsync("status", finished)).Expect(2).Errors);
        JsonNode[] logs = [.. node.Logs.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];
        Assert.Contains(logs, line => $"{line["Study"]}" == slow);
        Assert.DoesNotContain(NodeProcess.Secret, node.Logs);

        Task<ToolResult> AskAsync(params string[] command) =>
            Tool.RunAsync(scratch.Folder, [.. command, "--server", node.Url], NodeProcess.WithToken);
    }

    [Fact]
    public async Task Node_WithAForeignCertificate_IsRefusedWhileItsOwnKindJoins()
    {
        using TestCluster cluster = new();
        string[] ours = Issue(cluster.Scratch, "ours");
        // The stranger trusts our authority, so it is our side that must refuse.
        string[] foreign = [.. Issue(cluster.Scratch, "foreign")[..4], .. ours[4..]];
        NodeProcess first = cluster.Add().Start(ours);
        await first.MembersAsync(1);

        NodeProcess stranger = cluster.Add().Start([.. foreign, "--seed-nodes", first.Address]);
        NodeProcess friend = cluster.Add().Start(ours);
        await Wait.UntilAsync(() => stranger.Logs.Contains("still waiting to join"));

        JsonNode view = await first.MembersAsync(2);
        Assert.Equal([first.Address, friend.Address], view["nodes"]!.AsArray().Select(node => $"{node!["address"]}"));
        Assert.Contains("TLS", first.Logs);
    }

    [Fact]
    public async Task Node_OverHttps_IsTrustedOnlyWithItsAuthority()
    {
        using Scratch scratch = new();
        string url = $"https://127.0.0.1:{Ports.Next()}";
        using Tool node = Tool.Start(scratch.Folder, ["node", "--http", url, .. Issue(scratch, "ours")[..4]]);
        await Wait.UntilAsync(() => node.Errors.Contains("is a member"));
        string[] status = ["status", "--server", url];

        Assert.Contains("HEADROOM_TLS_CA", (await Tool.RunAsync(scratch.Folder, status)).Expect(2).Errors);
        (await Tool.RunAsync(scratch.Folder, status, new Dictionary<string,
            string>
        { ["HEADROOM_TLS_CA"] = "ours-ca.crt" })).Expect();
    }

    /// <summary>Makes an authority and a node's certificate, and returns the flags that name them.</summary>
    private static string[] Issue(Scratch scratch, string name)
    {
        (DateTimeOffset from, DateTimeOffset to) = (DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddHours(2));
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        CertificateRequest root = new("CN=authority", authorityKey, HashAlgorithmName.SHA256);
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 authority = root.CreateSelfSigned(from, to);
        CertificateRequest request = new("CN=node", key, HashAlgorithmName.SHA256);
        SubjectAlternativeNameBuilder names = new();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate = request.Create(authority, from, to, [1]);
        return
        [
            "--tls-cert", scratch.Write($"{name}.crt", certificate.ExportCertificatePem()),
            "--tls-key", scratch.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()),
            "--tls-ca", scratch.Write($"{name}-ca.crt", authority.ExportCertificatePem()),
        ];
    }
}
