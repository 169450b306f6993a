using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Clusters;

/// <summary>A real `headroom node`, which can be started again at the same addresses.</summary>
internal sealed class NodeProcess(string folder, string database, string publicHost = "127.0.0.1") : IDisposable
{
    public const string Secret = "a-token-for-tests";

    private readonly HttpClient http =
        new() { Timeout = TimeSpan.FromSeconds(10), DefaultRequestHeaders = { Authorization = new("Bearer", Secret) } };
    private Tool? process;
    private string earlierLogs = "";

    public static Dictionary<string, string> WithToken => new() { ["HEADROOM_TOKEN"] = Secret };

    /// <summary>The program that the next start runs.</summary>
    public string[] Command { get; set; } = Checkout.Tool;

    public int Workers { get; set; } = 1;

    public long? HeapBytes { get; set; }

    public string Host => publicHost;

    public int Port { get; } = Ports.Next();

    public string Url { get; } = $"http://127.0.0.1:{Ports.Next()}";

    public string Address => $"{publicHost}:{Port}";

    public Tool Process => process!;

    public string Logs => earlierLogs + process?.Errors;

    public NodeProcess Start(params string[] more)
    {
        earlierLogs = Logs;
        process?.Dispose();
        string[] command =
        [
            .. Command, "node", "--database", database, "--port", $"{Port}", "--public-host", publicHost, "--http", Url,
            "--workers", $"{Workers}", .. more,
        ];
        Dictionary<string, string> environment = WithToken;
        if (HeapBytes is { } limit)
            environment["DOTNET_GCHeapHardLimit"] = $"0x{limit:X}";
        process = new Tool(folder, command, environment);
        return this;
    }

    /// <summary>Asks until the node answers with something that is accepted.</summary>
    public async Task<JsonNode> UntilAsync(string route, Func<JsonNode, bool> accept) =>
        (await Wait.ForAsync(() => GetAsync(route), json => json is not null && accept(json)))!;

    /// <summary>Waits until the node sees this many members, all of them at work.</summary>
    public Task<JsonNode> MembersAsync(int count) =>
        UntilAsync("/cluster", cluster => cluster["nodes"]!.AsArray() is var nodes
            && nodes.Count == count && nodes.All(node => (int)node!["workers"]! > 0));

    /// <summary>Waits until the node has solved a batch.</summary>
    public Task<JsonNode> HasWorkedAsync() =>
        UntilAsync("/cluster", cluster => cluster["nodes"]!.AsArray()
            .Any(node => $"{node!["address"]}" == Address && (long)node["batches"]! > 0));

    public void Dispose()
    {
        process?.Dispose();
        http.Dispose();
    }

    private async Task<JsonNode?> GetAsync(string route)
    {
        Assert.False(Process.HasExited, Logs);
        try
        {
            return await http.GetFromJsonAsync<JsonNode>(Url + route);
        }
        catch (Exception exception) when (exception is HttpRequestException or TaskCanceledException or IOException)
        {
            return null;
        }
    }
}
