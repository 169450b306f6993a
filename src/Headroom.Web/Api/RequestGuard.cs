using System.Security.Cryptography;
using System.Text;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Formats.Inputs;
using Microsoft.AspNetCore.Authorization;
using Serilog;

namespace Headroom.Web.Api;

/// <summary>Stands before every route: it checks who asks, and turns whatever goes wrong into RFC 9457 problem details.</summary>
internal sealed class RequestGuard(ApiOptions options)
{
    private const string Scheme = "Bearer ";

    public async Task PassAsync(HttpContext context, RequestDelegate next)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null)
                Admit(context);
            await next(context);
        }
        catch (Exception exception) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            await Problem(exception).ExecuteAsync(context);
        }
    }

    private void Admit(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (options.Token is { } token)
        {
            string given = request.Headers.Authorization.ToString();
            if (given.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) && Same(given[Scheme.Length..].Trim(), token))
                return;
            context.Response.Headers.WWWAuthenticate = "Bearer";
            throw new RefusalException(
                401, "The token is missing or wrong.", "Send the node's token as 'Authorization: Bearer TOKEN'.");
        }
        // With no token to ask for, any page in a browser on this machine could otherwise reach the node.
        string origin = request.Headers.Origin.ToString();
        bool otherSite = origin.Length > 0 && !origin.EndsWith($"://{request.Host}", StringComparison.OrdinalIgnoreCase);
        bool loopback = Uri.TryCreate($"http://{request.Host}", UriKind.Absolute, out Uri? named) && named.IsLoopback;
        if (otherSite || !(loopback || options.Insecure))
            throw new RefusalException(
                403, "This node answers only its own machine.", "Give it a token to serve other sites and names.");
    }

    /// <summary>Compares secrets in a time that tells nothing about them.</summary>
    public static bool Same(string given, string token) =>
        CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)), SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    private IResult Problem(Exception exception)
    {
        switch (exception)
        {
            case RefusalException refusal:
                return Results.Problem(refusal.Message, statusCode: refusal.Status, title: refusal.Title);
            case UpgradePendingException pending:
                return Results.Problem(pending.Message, statusCode: 409, title: "The study waits for an upgrade.");
            case InputException input:
                return Results.Problem(
                    input.Message, statusCode: 400, title: "The study cannot be used.",
                    extensions: new Dictionary<string, object?> { ["faults"] = input.Faults });
            case BadHttpRequestException { StatusCode: 413 }:
                return Results.Problem(
                    $"This node takes at most {options.MaxUploadMb} MB.", statusCode: 413, title: "The upload is too large.");
            case BadHttpRequestException bad:
                return Results.Problem(bad.Message, statusCode: bad.StatusCode, title: "The request cannot be read.");
            case OperationCanceledException:
            case var outage when Database.IsOutage(outage):
                return Results.Problem(
                    "It is starting, has lost its database, or is waiting for a failover. Try again.",
                    statusCode: 503, title: "The node is not ready.");
            default:
                Log.Error(exception, "A request failed");
                return Results.Problem("The node's log has the cause.", statusCode: 500, title: "The node failed.");
        }
    }
}
