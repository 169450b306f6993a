using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Testing;
using Headroom.Web.Api;
using Headroom.Web.Hosting;

namespace Headroom.Web.Tests;

/// <summary>A node on SQLite with its API on a loopback port, a token and small limits.</summary>
public sealed class ApiNode : IAsyncLifetime
{
    public const string Secret = "a-token-for-tests";

    private readonly Scratch scratch = new();
    private ApiServer server = null!;

    /// <summary>It sends the token.</summary>
    public HttpClient Http { get; } = new() { DefaultRequestHeaders = { Authorization = new("Bearer", Secret) } };

    internal Node Node { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Node = new Node(Database.At(scratch["journal.db"]), new NodeOptions { Workers = 1 });
        ApiOptions options = new() { Url = new Uri("http://127.0.0.1:0"), Token = Secret, MaxUploadMb = 2, MaxQueued = 2 };
        server = await ApiServer.StartAsync(Node, options, default);
        Http.BaseAddress = server.Url;
        await Wait.ForAsync(() => Http.GetAsync("/healthz/ready"), response => response.IsSuccessStatusCode);
    }

    /// <summary>Sends a request, checks its status, and returns its JSON.</summary>
    public async Task<JsonNode> AskAsync(HttpStatusCode expected, HttpMethod method, string route, HttpContent? body = null)
    {
        using HttpRequestMessage request = new(method, route) { Content = body, Headers = { ExpectContinue = body is not null } };
        using HttpResponseMessage response = await Http.SendAsync(request);
        string text = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == expected, $"{response.StatusCode}: {text}");
        Assert.Equal(
            response.IsSuccessStatusCode ? "application/json" : "application/problem+json",
            response.Content.Headers.ContentType?.MediaType);
        return JsonNode.Parse(text)!;
    }

    public Task<JsonNode> FinishedAsync(JsonNode submitted) =>
        Wait.ForAsync(
            async () => (await Http.GetFromJsonAsync<JsonNode>($"/studies/{submitted["id"]}"))!,
            status => $"{status["state"]}" == "finished");

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await server.DisposeAsync();
        await Node.DisposeAsync();
        Node.Database.Dispose();
        scratch.Dispose();
    }
}
