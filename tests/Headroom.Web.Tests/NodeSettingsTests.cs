using Headroom.Cluster.Storage;
using Headroom.Formats.Inputs;
using Headroom.Testing;
using Headroom.Web.Hosting;

namespace Headroom.Web.Tests;

/// <summary>These only read settings: nothing here listens or connects.</summary>
public sealed class NodeSettingsTests
{
    private const string Shared = "database=Host=127.0.0.1";

    [Fact]
    public void Defaults_ListenOnLoopbackOnly()
    {
        NodeSettings settings = Read();

        Assert.Equal(("127.0.0.1", "127.0.0.1"), (settings.Api.Url.Host, settings.Node.Host));
    }

    [Fact]
    public void Gather_FlagEnvironmentAndFile_OverrideInThatOrder()
    {
        using Scratch scratch = new();
        scratch.Write("token", "from-a-file\n");
        string config =
            scratch.Write("node.yaml", "workers: 1\nport: 1\nmax_queued: 1\ntoken_file: token\nseed_nodes: ['localhost:1']\n");
        Dictionary<string, string> environment =
            new() { ["HEADROOM_CONFIG"] = config, ["HEADROOM_WORKERS"] = "2", ["HEADROOM_PORT"] = "2" };

        NodeSettings settings = new(NodeKeys.Gather(key => key.Flag == "--workers" ? "3" : null, environment.GetValueOrDefault));

        Assert.Equal(
            (3, 2, 1, "from-a-file"), (settings.Node.Workers, settings.Node.Port, settings.Api.MaxQueued, settings.Api.Token));
        Assert.Equal(["localhost:1"], settings.Node.SeedNodes);
    }

    [Fact]
    public void Gather_UnknownKey_NamesItsLineAndTheNearest()
    {
        using Scratch scratch = new();

        Fault fault = Assert.Single(
            Assert.Throws<InputException>(() => Read($"config={scratch.Write("node.yaml", "port: 1\nwokers: 2\n")}")).Faults);

        Assert.Equal("line 2", fault.Place);
        Assert.Contains("workers", fault.Remedy);
    }

    [Theory]
    [InlineData("no token", "http=http://0.0.0.0:8080")]
    [InlineData("no token", "http=http://node.example:8080")]
    [InlineData("mutual TLS", Shared, "host=0.0.0.0", "public_host=node.example", "token=secret")]
    public void Exposure_WithoutItsSafeguards_IsRefusedUnlessWaived(string cause, params string[] settings)
    {
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(settings)).Message);
        Assert.True(Read([.. settings, "insecure=true"]).Api.Insecure);
    }

    [Theory]
    [InlineData("public_host", Shared, "host=0.0.0.0", "insecure=true")]
    [InlineData("whole number", "workers=two")]
    [InlineData("whole number", "workers=0")]
    [InlineData("number of days", "keep_days=0")]
    [InlineData("number of days", "keep_days=NaN")]
    [InlineData("HOST:PORT", Shared, "seed_nodes=node1")]
    [InlineData("stands alone", "seed_nodes=a:1,b:1")]
    [InlineData("no certificate", "http=https://127.0.0.1:8443")]
    [InlineData("tls_key", "tls_ca=ca.crt")]
    [InlineData("TLS", "tls_cert=missing.crt", "tls_key=missing.key")]
    [InlineData("one word", "token=the hunter2")]
    public void Setting_ThatIsWrong_IsRefusedWithoutQuotingASecret(string cause, params string[] settings)
    {
        string message = Assert.Throws<InputException>(() => Read(settings)).Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void Database_WithAPassword_NeverShowsIt()
    {
        using Database database = Database.At("postgresql://me:hunter2@127.0.0.1:5/grid");

        Assert.Equal("PostgreSQL at 127.0.0.1:5/grid", database.Name);
        Assert.DoesNotContain(
            "hunter2", Assert.Throws<InputException>(() => Database.At("Host=127.0.0.1;Password=hunter2;hunter2=1")).Message);
    }

    private static NodeSettings Read(params string[] settings)
    {
        Dictionary<string, string> environment = settings.Select(setting => setting.Split('=', 2))
            .ToDictionary(pair => $"HEADROOM_{pair[0].ToUpperInvariant()}", pair => pair[1]);
        return new NodeSettings(NodeKeys.Gather(_ => null, environment.GetValueOrDefault));
    }
}
