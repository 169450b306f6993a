using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Serialization;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Web.Api;
using Headroom.Web.Dashboard;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Serilog;

namespace Headroom.Web.Hosting;

/// <summary>A node's HTTP side. It reads no settings of its own, so no stray file or variable can open it wider.</summary>
internal sealed class ApiServer(WebApplication app, StudyRoutes studies) : IAsyncDisposable
{
    /// <summary>With the port that the system picked, where 0 was asked for.</summary>
    public Uri Url => new(app.Urls.First());

    /// <exception cref="InputException">The address cannot be listened on.</exception>
    public static async Task<ApiServer> StartAsync(Node node, ApiOptions options, CancellationToken token)
    {
        WebApplication app = Build(node, options);
        StudyRoutes studies = new(node, options);
        app.UseStatusCodePages();
        app.UseRouting();
        app.Use(new RequestGuard(options).PassAsync);
        studies.Map(app);
        NodeRoutes.Map(app, node);
        DashboardRoute.Map(app, options);
        app.MapOpenApi();
        try
        {
            await app.StartAsync(token);
            return new ApiServer(app, studies);
        }
        catch (Exception exception) when (exception is IOException or SocketException or InvalidOperationException)
        {
            await app.DisposeAsync();
            throw new InputException(
                "--http",
                "",
                $"cannot listen on {options.Url}: {exception.GetBaseException().Message.TrimEnd('.')}",
                "Choose another address");
        }
    }

    public async ValueTask DisposeAsync()
    {
        using CancellationTokenSource patience = new(TimeSpan.FromSeconds(3));
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
        studies.Dispose();
    }

    private static WebApplication Build(Node node, ApiOptions options)
    {
        WebApplicationBuilder builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = (long)options.MaxUploadMb << 20;
            kestrel.ConfigureHttpsDefaults(https => https.ServerCertificate = options.Certificate);
        });
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.Services.AddSerilog().AddRouting().AddProblemDetails().AddOpenApi(ApiDocument.Describe);
        NodeMetrics.Add(builder.Services, node);
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            json.SerializerOptions.Converters.Add(new LowerCase<Kind>());
            json.SerializerOptions.Converters.Add(new LowerCase<State>());
        });
        WebApplication app = builder.Build();
        app.Urls.Add(options.Url.GetLeftPart(UriPartial.Authority));
        return app;
    }

    /// <summary>The command that starts the server handles the signals.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
