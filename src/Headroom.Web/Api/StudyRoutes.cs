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

    private readonly ReportLinks links = new(options.Token, TimeProvider.System);

    public void Map(IEndpointRouteBuilder app)
    {
        RouteGroupBuilder studies = app.MapGroup("/studies").WithTags("studies").ProducesProblem(401).ProducesProblem(503);
        studies.MapPost("", SubmitAsync).WithName("submit").ProducesProblem(400).ProducesProblem(413).ProducesProblem(429)
            .WithSummary("Submits a study or campaign, or attaches to the one with the same inputs.");
        studies.MapGet("", ListAsync)
            .WithName("list").WithSummary("Lists studies and campaigns, the unfinished first and then the newest.");
        RouteGroupBuilder study = studies.MapGroup("/{id}").ProducesProblem(404);
        study.MapGet("", DescribeAsync).WithName("status").WithSummary("Tells where one stands.");
        study.MapDelete("", DeleteAsync).WithName("delete").ProducesProblem(409)
            .WithSummary("Removes one that is not running, and all that only it stored.");
        study.MapGet("/results/{**file}", DownloadAsync).WithName("result").WithSummary("Returns one of its result files.")
            .Produces<Stream>(200, "application/octet-stream");
        study.MapGet("/results.zip", ZipAsync).WithName("results").WithSummary("Returns all its result files.")
            .Produces<Stream>(200, "application/zip").ProducesProblem(409);
        foreach ((string name, Verb verb, State goal) in (ReadOnlySpan<(string, Verb, State)>)
            [("pause", Verb.Pause, State.Paused), ("resume", Verb.Resume, State.Running),
                ("cancel", Verb.Cancel, State.Cancelled), ("retry", Verb.Retry, State.Running)])
        {
            study.MapPost($"/{name}", (string id, CancellationToken token) => OrderAsync(id, verb, goal, token))
                .WithName(name).ProducesProblem(409).WithSummary($"Asks it to {name}. Repeating this is harmless.");
        }
        app.MapGet("/reports/{id}/{key}/{**file}", OpenReportAsync).AllowAnonymous().ExcludeFromDescription();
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
            await RequireRoomAsync(token);
            await node.SubmitAsync(submission, patience.Token);
            return known is null;
        }, patience.Token);
        StudyStatus status = await DescribeAsync(submission.Id, token);
        return isNew ? TypedResults.Created($"/studies/{status.Id}", status) : TypedResults.Ok(status);
    }

    private async Task RequireRoomAsync(CancellationToken token)
    {
        if (await node.Catalogue.CountUnfinishedAsync(token) >= options.MaxQueued)
            throw new RefusalException(
                429, "The queue is full.", $"At most {options.MaxQueued} studies may be running or paused here.");
    }

    private async Task<List<StudyStatus>> ListAsync(int? limit, CancellationToken token) =>
        (await node.Catalogue.ListAsync(Math.Clamp(limit ?? 200, 0, 10_000), token)).ConvertAll(links.AddTo);

    private async Task<StudyStatus> DescribeAsync(string id, CancellationToken token) =>
        links.AddTo(await KnownAsync(id, node.Catalogue.DescribeAsync, token));

    private Task<StudyStatus> FindAsync(string id, CancellationToken token) => KnownAsync(id, node.Catalogue.FindAsync, token);

    private static async Task<StudyStatus> KnownAsync(
        string id, Func<string, CancellationToken, Task<StudyStatus?>> find, CancellationToken token) =>
        (id.All(c => char.IsAsciiLetterOrDigit(c) || c == '-') ? await find(id, token) : null)
        ?? throw new RefusalException(
            404, "There is no such study.", "GET /studies, or 'headroom status', lists those there are.");

    private async Task<StudyStatus> OrderAsync(string id, Verb verb, State goal, CancellationToken token)
    {
        State state = await GiveAsync(id, verb, token);
        return state == goal ? await DescribeAsync(id, token) : throw new RefusalException(
            409,
            $"The study is {state.Word()}.",
            (verb, state) switch
            {
                (Verb.Retry, _) => "Nothing in it has failed.",
                (_, State.Finished) => "Download its results.",
                _ => "Submit it again to go on.",
            });
    }

    private async Task<NoContent> DeleteAsync(string id, CancellationToken token)
    {
        if (options.MaxQueued == 0)
            throw new RefusalException(409, "The study belongs to a local run.", "Delete its folder when the run has ended.");
        if (await GiveAsync(id, Verb.Delete, token) != State.Unknown)
            throw new RefusalException(409, "The study is running.", "Cancel it first.");
        try
        {
            using CancellationTokenSource patience = Impatient(token);
            await node.Database.ReclaimAsync(patience.Token);
        }
        catch (Exception exception) when (exception is OperationCanceledException || Database.IsOutage(exception))
        {
            // The study is gone, and the database reuses its room in any case.
        }
        return TypedResults.NoContent();
    }

    private async Task<State> GiveAsync(string id, Verb verb, CancellationToken token)
    {
        StudyStatus status = await FindAsync(id, token);
        if (status.Campaign is { } campaign)
            throw new RefusalException(409, "The study belongs to a campaign.", $"Give the order to {campaign}.");
        if (verb == Verb.Retry && status.HasEnded)
            await RequireRoomAsync(token);
        using CancellationTokenSource patience = Impatient(token);
        return await node.OrderAsync(id, verb, patience.Token);
    }

    private async Task<IResult> DownloadAsync(string id, string file, HttpResponse response, CancellationToken token)
    {
        StudyStatus status = await FindAsync(id, token);
        Stream content = await node.Catalogue.OpenResultAsync(status, file, token) ?? throw new RefusalException(
            404, "There is no such result file.", $"The study is {status.State.Word()}, and its status lists its files.");
        // A report shows users' text, so it is kept from the dashboard's origin and token.
        response.Headers.ContentSecurityPolicy = "sandbox allow-scripts allow-downloads allow-modals";
        return Results.Stream(content, MediaTypes.TryGetContentType(file, out string? type) ? $"{type}; charset=utf-8" : null);
    }

    private Task<IResult> OpenReportAsync(string id, string key, string file, HttpResponse response, CancellationToken token)
    {
        if (!links.Opens(key, id, file))
            throw new RefusalException(403, "The link is wrong or has expired.", "Open the report from the dashboard again.");
        response.Headers["Referrer-Policy"] = "no-referrer";
        return DownloadAsync(id, file, response, token);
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
