using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Headroom.Cluster.Nodes;
using Headroom.Formats.Inputs;

namespace Headroom.Engine.Hosts;

/// <summary>Sends requests to one of a cluster's nodes, and rides out restarts and failovers.</summary>
internal sealed class ServerConnection : IDisposable
{
    /// <summary>A server that has never answered is more likely mistyped than restarting.</summary>
    private static readonly TimeSpan FirstPatience = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    private readonly IReadOnlyList<Uri> servers;
    private readonly Action<string> notice;
    private readonly HttpClient http;
    private int turn;
    private bool answered;

    public ServerConnection(IReadOnlyList<Uri> servers, string? bearer, Action<string> notice)
    {
        (this.servers, this.notice) = (servers, notice);
        bearer = (bearer ?? Environment.GetEnvironmentVariable("HEADROOM_TOKEN"))?.Trim() ?? "";
        if (bearer.Any(c => c is <= ' ' or > '~'))
            throw new InputException(
                "HEADROOM_TOKEN", "", "a token is one word of ASCII letters, digits and signs", "Copy it again");
        SocketsHttpHandler handler = new() { AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(10) };
        handler.UseProxy = !servers.All(server => server.IsLoopback);
        if (Environment.GetEnvironmentVariable("HEADROOM_TLS_CA") is { Length: > 0 } path)
        {
            X509Certificate2Collection authorities = MutualTls.LoadAuthorities(path);
            handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, errors) => errors == SslPolicyErrors.None
                || (errors == SslPolicyErrors.RemoteCertificateChainErrors
                    && MutualTls.IsSigned(certificate as X509Certificate2, authorities));
        }
        http = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        if (bearer.Length > 0)
            http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", bearer);
    }

    private Uri Server => servers[turn % servers.Count];

    /// <summary>Without any password in the URL.</summary>
    private string Name => Server.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

    /// <exception cref="InputException">The server refuses, or is not a node.</exception>
    /// <exception cref="WebException">The server stays away, or fails.</exception>
    public async Task<T> SendAsync<T>(
        HttpMethod method,
        string route,
        Func<HttpContent>? body,
        Func<HttpResponseMessage, Task<T>> read,
        CancellationToken token,
        params HttpStatusCode[] alsoRead)
    {
        Stopwatch waited = Stopwatch.StartNew();
        for (int attempt = 0; ; attempt++, turn++)
        {
            string cause;
            try
            {
                using HttpResponseMessage response = await AttemptAsync(method, route, body, token);
                answered = true;
                if (response.IsSuccessStatusCode || alsoRead.Contains(response.StatusCode))
                    return await read(response);
                if (response.StatusCode
                    is not (HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout))
                    throw await RefusalAsync(response, token);
                cause = "it is not ready";
            }
            catch (JsonException)
            {
                throw new InputException(Name, "", "it does not answer as a Headroom node does", "Check the URL");
            }
            catch (HttpRequestException exception) when (exception.InnerException is AuthenticationException tls)
            {
                throw new InputException(
                    Name, "", tls.Message.TrimEnd('.'), "Check the URL, and name its authority's PEM file in HEADROOM_TLS_CA");
            }
            catch (Exception exception)
                when (exception is HttpRequestException or OperationCanceledException && !token.IsCancellationRequested)
            {
                cause = exception is HttpRequestException
                    ? exception.GetBaseException().Message.TrimEnd('.')
                    : "it does not answer";
            }
            if (waited.Elapsed > (answered ? Patience : FirstPatience))
                throw new WebException(
                    $"{Name} cannot be reached: {cause}. Check that the node is running, and give the same command again.");
            if (attempt == servers.Count - 1)
                notice($"Waiting for {Name}: {cause}.");
            await Task.Delay(attempt < servers.Count - 1 ? 0 : 1000, token);
        }
    }

    public void Dispose() => http.Dispose();

    private async Task<HttpResponseMessage> AttemptAsync(
        HttpMethod method, string route, Func<HttpContent>? body, CancellationToken token)
    {
        using HttpRequestMessage request =
            new(method, $"{Server.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{route}") { Content = body?.Invoke() };
        // So that a refusal of the token or the size arrives before the upload.
        request.Headers.ExpectContinue = body is not null;
        using CancellationTokenSource patience = CancellationTokenSource.CreateLinkedTokenSource(token);
        patience.CancelAfter(body is null && !route.Contains("/results/") ? TimeSpan.FromSeconds(30) : TimeSpan.FromMinutes(10));
        return await http.SendAsync(request, patience.Token);
    }

    private async Task<Exception> RefusalAsync(HttpResponseMessage response, CancellationToken token)
    {
        Problem problem = response.Content.Headers.ContentType?.MediaType == "application/problem+json"
            ? JsonSerializer.Deserialize<Problem>(await response.Content.ReadAsStringAsync(token), JsonSerializerOptions.Web)!
            : new Problem($"It answers {(int)response.StatusCode} {response.ReasonPhrase}", "Check the URL", null);
        if (response.StatusCode >= HttpStatusCode.InternalServerError)
            return new WebException($"{Name}: {problem.Title} {problem.Detail}");
        string remedy = response.StatusCode == HttpStatusCode.Unauthorized
            ? "Set HEADROOM_TOKEN to the node's token"
            : problem.Detail ?? "";
        return new InputException(problem.Faults ?? [new Fault(Name, "", $"{problem.Title}".TrimEnd('.'), remedy.TrimEnd('.'))]);
    }

    private sealed record Problem(string? Title, string? Detail, Fault[]? Faults);
}
