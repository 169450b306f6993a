using Headroom.Testing;
using Headroom.Web.Hosting;

namespace Headroom.Cli.Tests.Deployment;

public sealed class ClusterConfigTests
{
    [Theory]
    [InlineData("one-machine.yaml", false)]
    [InlineData("three-machines.yaml", true)]
    public async Task File_BesideItsSecrets_IsAcceptedByTheNode(string name, bool secured)
    {
        Assert.SkipWhen(Machine.Find("openssl") is null, "OpenSSL is not on the path.");
        using Scratch scratch = new();
        using Tool script = new(scratch.Folder, [Checkout.Path("deploy/make-secrets.sh"), ".", "node1.example.org"]);
        (await script.EndAsync()).Expect();
        File.Copy(Checkout.Path($"cluster-config/{name}"), scratch["node.yaml"]);
        Dictionary<string, string> environment = new()
        {
            ["HEADROOM_CONFIG"] = scratch["node.yaml"],
            ["HEADROOM_PUBLIC_HOST"] = "node1.example.org",
        };

        NodeSettings settings = new(NodeKeys.Gather(_ => null, environment.GetValueOrDefault));

        Assert.Equal(secured, settings.Node.Tls is not null);
        Assert.Equal(secured, settings.Api.Certificate?.MatchesHostname("node1.example.org") is true);
        Assert.Equal(!secured, settings.Api.Url.IsLoopback);
    }
}
