using System.IO.Compression;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.StaticFiles;

namespace Headroom.Web.Api;

/// <summary>The routes under /studies. Reads go to the database, and only orders to the actors.</summary>
internal sealed class StudyRoutes(Node node, ApiOptions options) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);
    private static readonly FileExtensionContentTypeProvider MediaTypes = new();

    /// <summary>Uploads take memory and time to check, so they take turns.</summary>
    private readonly SemaphoreSlim uploads = new(2);

    /// <summary>Counting the queue and adding to it are one step on this node.</summary>
    private readonly SemaphoreSlim admission = new(1);

    public void Map(IEndpointRouteBuilder app)
    {
        RouteGroupBuilder studies = app.MapGroup("/studies").WithTags("studies").ProducesProblem(401).ProducesProblem(503);
        studies.MapPost("", SubmitAsync).WithName("submit").ProducesProblem(400).ProducesProblem(413).ProducesProblem(429)
            .WithSummary("Submits a study or campaign, or attaches to the one with the same inputs.");
        studies.MapGet(
            "", (int? limit, CancellationToken token) => node.Catalogue.ListAsync(Math.Clamp(limit ?? 200, 0, 10_000), token))
            .WithName("list").WithSummary("Lists studies and campaigns, the unfinished first and then the newest.");
        RouteGroupBuilder study = studies.MapGroup("/{id}").ProducesProblem(404);
        study.MapGet("", DescribeAsync).WithName("status").WithSummary("Tells where one stands.");
        study.MapGet("/results/{**file}", DownloadAsync).WithName("result").WithSummary("Returns one of its result files.")
            .Produces<Stream>(200, "application/octet-stream");
        study.MapGet("/results.zip", ZipAsync).WithName("results").WithSummary("Returns all its result files.")
            .Produces<Stream>(200, "application/zip").ProducesProblem(409);
        foreach ((string name, Verb verb, State goal) in (ReadOnlySpan<(string, Verb, State)>)
            [("pause", Verb.Pause, State.Paused), ("resume", Verb.Resume, State.Running),
                ("cancel", Verb.Cancel, State.Cancelled)])
        {
            study.MapPost($"/{name}", (string id, CancellationToken token) => OrderAsync(id, verb, goal, token))
                .WithName(name).ProducesProblem(409).WithSummary($"Asks it to {name}. Repeating this is harmless.");
        }
    }

    public void Dispose()
    {
        uploads.Dispose();
        admission.Dispose();
    }

    private async Task<Results<Created<StudyStatus>, Ok<StudyStatus>>> SubmitAsync(
        HttpRequest request, string? seed, CancellationToken token)
    {
        Submission submission = await InTurnAsync(uploads, async () =>
        {
            Inputs inputs = await Upload.ReadAsync(request, seed, token);
            return await Task.Factory.StartNew(
                () => Submission.Read(inputs), token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }, token);
        using CancellationTokenSource patience = Impatient(token);
        bool isNew = await InTurnAsync(admission, async () =>
        {
            StudyStatus? known = await node.Catalogue.FindAsync(submission.Id, token);
            if (known is { State: not (State.Cancelled or State.Failed) })
                return false;
            if (await node.Catalogue.CountUnfinishedAsync(token) >= options.MaxQueued)
                throw new RefusalException(
                    429, "The queue is full.", $"At most {options.MaxQueued} studies may be running or paused here.");
            await node.SubmitAsync(submission, patience.Token);
            return known is null;
        }, patience.Token);
        StudyStatus status = await DescribeAsync(submission.Id, token);
        return isNew ? TypedResults.Created($"/studies/{status.Id}", status) : TypedResults.Ok(status);
    }

    private async Task<StudyStatus> DescribeAsync(string id, CancellationToken token) =>
        (id.All(c => char.IsAsciiLetterOrDigit(c) || c == '-') ? await node.Catalogue.DescribeAsync(id, token) : null)
        ?? throw new RefusalException(
            404, "There is no such study.", "GET /studies, or 'headroom status', lists those there are.");

    private async Task<StudyStatus> OrderAsync(string id, Verb verb, State goal, CancellationToken token)
    {
        if ((await DescribeAsync(id, token)).Campaign is { } campaign)
            throw new RefusalException(409, "The study belongs to a campaign.", $"Give the order to {campaign}.");
        using CancellationTokenSource patience = Impatient(token);
        State state = await node.OrderAsync(id, verb, patience.Token);
        return state == goal ? await DescribeAsync(id, token) : throw new RefusalException(
            409,
            $"The study is {state.Word()}.",
            state == State.Finished ? "Download its results." : "Submit it again to go on.");
    }

    private async Task<IResult> DownloadAsync(string id, string file, HttpResponse response, CancellationToken token)
    {
        StudyStatus status = await DescribeAsync(id, token);
        Stream content = await node.Catalogue.OpenResultAsync(status, file, token) ?? throw new RefusalException(
            404, "There is no such result file.", $"The study is {status.State.Word()}, and its status lists its files.");
        // A report shows users' text, so it is kept from the dashboard's origin and token.
        response.Headers.ContentSecurityPolicy = "sandbox allow-scripts allow-downloads allow-modals";
        return Results.Stream(content, MediaTypes.TryGetContentType(file, out string? type) ? $"{type}; charset=utf-8" : null);
    }

    private async Task<IResult> ZipAsync(string id, HttpContext context, CancellationToken token)
    {
        StudyStatus status = await DescribeAsync(id, token);
        if (status.Files.Count == 0)
            throw new RefusalException(409, "There are no results.", $"The study is {status.State.Word()}.");
        // ZipArchive writes the end of each entry synchronously.
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        return Results.Stream(
            async body =>
            {
                await using ZipArchive zip =
                    await ZipArchive.CreateAsync(body, ZipArchiveMode.Create, leaveOpen: true, null, token);
                foreach (string file in status.Files)
                {
                    await using Stream content = (await node.Catalogue.OpenResultAsync(status, file, token))!;
                    await using Stream entry = await zip.CreateEntry(file, CompressionLevel.Fastest).OpenAsync(token);
                    await content.CopyToAsync(entry, token);
                }
            },
            "application/zip", $"{status.Id}.zip");
    }

    private static CancellationTokenSource Impatient(CancellationToken token)
    {
        CancellationTokenSource patience = CancellationTokenSource.CreateLinkedTokenSource(token);
        patience.CancelAfter(Patience);
        return patience;
    }

    private static async Task<T> InTurnAsync<T>(SemaphoreSlim turns, Func<Task<T>> work, CancellationToken token)
    {
        await turns.WaitAsync(token);
        try
        {
            return await work();
        }
        finally
        {
            turns.Release();
        }
    }
}
