using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Formats.Studies.Networks;
using Headroom.Model.Studies;

namespace Headroom.Engine.Hosts;

/// <summary>The routes of a cluster's HTTP API. Each is idempotent, so the connection may repeat any of them.</summary>
internal sealed class ServerHost(IReadOnlyList<Uri> servers, string? bearer, Action<string> notice) : IStudyHost
{
    private readonly ServerConnection connection = new(servers, bearer, notice);

    public async Task<StudyStatus> SubmitAsync(Submission submission, CancellationToken token)
    {
        if (submission.Inputs.Question != Question.Plans || submission is { IsEvaluation: true, File.IsCampaign: true })
            await RequireUpgradedAsync(token);
        (StudyStatus status, bool isNew) = await connection.SendAsync(
            HttpMethod.Post, "studies", () => Form(submission.Inputs),
            async response => (await ReadAsync(response, token), response.StatusCode == HttpStatusCode.Created), token);
        notice(isNew
            ? $"Submitted {status.Name} as {status.Id}."
            : $"{status.Name} was submitted before, as {status.Id}, and is {status.State.Word()}.");
        return status;
    }

    public async Task<StudyStatus> NextAsync(string id, CancellationToken token)
    {
        await Task.Delay(500, token);
        return await StatusAsync(id, token);
    }

    public Task<StudyStatus> StatusAsync(string id, CancellationToken token) =>
        connection.SendAsync(HttpMethod.Get, Route(id), null, response => ReadAsync(response, token), token);

    public Task<List<StudyStatus>> ListAsync(CancellationToken token) =>
        connection.SendAsync(
            HttpMethod.Get, "studies", null,
            async response =>
                await response.Content.ReadFromJsonAsync(StatusJson.Default.ListStudyStatus, token) ?? throw new JsonException(),
            token);

    /// <summary>The order is pause, resume, cancel or retry.</summary>
    public Task<StudyStatus> OrderAsync(string id, string order, CancellationToken token) =>
        connection.SendAsync(HttpMethod.Post, $"{Route(id)}/{order}", null, response => ReadAsync(response, token), token);

    public Task<StudyStatus> RetryAsync(string id, CancellationToken token) => OrderAsync(id, "retry", token);

    public Task DeleteAsync(string id, CancellationToken token) =>
        connection.SendAsync(HttpMethod.Delete, Route(id), null, _ => Task.FromResult(true), token);

    /// <summary>Stops and deletes a study, if the cluster has it.</summary>
    public async Task DiscardAsync(string id, CancellationToken token)
    {
        // It may have ended or be gone, which is no fault here.
        await SendAsync(HttpMethod.Post, $"{Route(id)}/cancel", HttpStatusCode.Conflict);
        if (await SendAsync(HttpMethod.Delete, Route(id), HttpStatusCode.MethodNotAllowed) == HttpStatusCode.MethodNotAllowed)
            notice("The server's release cannot delete a study, so what it has of this one is used again.");

        Task<HttpStatusCode> SendAsync(HttpMethod method, string route, HttpStatusCode allowed) => connection.SendAsync(
            method, route, null, response => Task.FromResult(response.StatusCode), token, HttpStatusCode.NotFound, allowed);
    }

    public void Copy(StudyStatus status, string file, Stream target, CancellationToken token)
    {
        string path = string.Join('/', file.Split('/').Select(Uri.EscapeDataString));
        target.Write(connection
            .SendAsync(HttpMethod.Get, $"{Route(status.Id)}/results/{path}", null,
                response => response.Content.ReadAsByteArrayAsync(token), token)
            .GetAwaiter().GetResult());
    }

    public ValueTask DisposeAsync()
    {
        connection.Dispose();
        return ValueTask.CompletedTask;
    }

    private static string Route(string id) => $"studies/{Uri.EscapeDataString(id)}";

    private static async Task<StudyStatus> ReadAsync(HttpResponseMessage response, CancellationToken token) =>
        await response.Content.ReadFromJsonAsync(StatusJson.Default.StudyStatus, token) is { Id: not null } status
            ? status
            : throw new JsonException();

    /// <summary>The first release would refuse the upload too, but could not say why.</summary>
    private async Task RequireUpgradedAsync(CancellationToken token)
    {
        JsonElement cluster = await connection.SendAsync(
            HttpMethod.Get, "cluster", null, response => response.Content.ReadFromJsonAsync<JsonElement>(token), token);
        if (cluster.ValueKind == JsonValueKind.Object && cluster.TryGetProperty("release", out JsonElement release)
            && $"{release}".StartsWith(Release.First, StringComparison.Ordinal))
        {
            throw new InputException(
                "--server", "", $"this node is of release {Release.First}, which only searches, or evaluates a single study",
                "Name a node that has been upgraded, or leave --server out");
        }
    }

    private static MultipartFormDataContent Form(Inputs inputs)
    {
        MultipartFormDataContent form = [];
        foreach (InputFile file in inputs.Files)
            Add(file.Path == inputs.Entry && inputs.BareNetwork is null ? "study" : "file", file);
        if (inputs.Question != Question.Plans)
            form.Add(new StringContent(inputs.Question.Word()), "question");
        if (inputs.Capacity is { } capacity)
            form.Add(new StringContent(((CapacityOf)capacity.Of).Word()), "of");
        if (inputs.Capacity is { HasSpread: true, Spread: var spread })
            form.Add(new StringContent(((SpreadBy)spread).Word()), "spread");
        if (inputs.BareNetwork is { } options)
        {
            form.Add(new StringContent(inputs.Entry), "network");
            form.Add(new StringContent(((Controls)options.Controls).Word()), "controls");
        }
        if (inputs.Plan is { } plan)
            Add("plan", plan);
        if (inputs.HasSeed)
            form.Add(new StringContent(FormattableString.Invariant($"{inputs.Seed}")), "seed");
        return form;

        void Add(string name, InputFile file) => form.Add(new ReadOnlyMemoryContent(file.Content.Memory)
        {
            Headers =
                { ContentDisposition = new ContentDispositionHeaderValue("form-data") { Name = name, FileNameStar = file.Path } },
        });
    }
}
