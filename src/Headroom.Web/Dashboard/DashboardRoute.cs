using Headroom.Model.Metrics;
using Headroom.Report.Pages;
using Headroom.Web.Api;

namespace Headroom.Web.Dashboard;

/// <summary>Serves the dashboard to anyone: the page holds nothing of the cluster's, and asks the API for all it shows.</summary>
internal static class DashboardRoute
{
    public static void Map(IEndpointRouteBuilder routes, ApiOptions options)
    {
        Lazy<byte[]> page = new(() => Render(
            new Settings(
                options.Token is not null, options.MaxQueued > 0,
                [.. Enum.GetValues<Metric>().Select(metric => Quantity.Of(metric, currency: ""))])));
        routes.MapGet("/", (HttpResponse response) =>
        {
            // No other site may frame the page and steer a click onto its buttons.
            response.Headers.ContentSecurityPolicy = "frame-ancestors 'none'";
            response.Headers.CacheControl = "no-cache";
            return Results.Bytes(page.Value, "text/html; charset=utf-8");
        }).AllowAnonymous().ExcludeFromDescription();
    }

    private static byte[] Render(Settings settings)
    {
        using MemoryStream html = new();
        new Page("Dashboard", "dashboard.js")
        {
            Assets = typeof(DashboardRoute).Assembly,
            Style = "dashboard.css",
            CallsServer = true,
        }.Write(html, settings);
        return html.ToArray();
    }

    private sealed record Settings(bool NeedsToken, bool TakesStudies, IReadOnlyList<Quantity> Metrics);
}
