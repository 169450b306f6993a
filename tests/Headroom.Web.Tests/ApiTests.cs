using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Wire;
using Headroom.Testing;
using Headroom.Web.Api;
using Headroom.Web.Hosting;
using static System.Net.HttpStatusCode;

namespace Headroom.Web.Tests;

public sealed class ApiTests(ApiNode node) : IClassFixture<ApiNode>
{
    private const string WithTable = "network: ieee33\nobjectives: [loss_kw]\nscenarios:\n  table: ";
    private const string Table = "weight,load\n1,0.5\n1,1\n";

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Submit_WithItsFilesAndAPlan_RunsOnceAndServesTheResults()
    {
        MultipartFormDataContent Body() =>
            Form(WithTable + "data/levels.csv", ("file", "data/levels.csv", Table), ("plan", "p.json", "{}"));

        JsonNode status = await node.FinishedAsync(await SubmitAsync(Created, Body()));

        Assert.Equal($"{status["id"]}", $"{(await SubmitAsync(OK, Body()))["id"]}");
        Assert.Equal("evaluation", $"{status["kind"]}");
        JsonNode result = await node.AskAsync(OK, HttpMethod.Get, $"/studies/{status["id"]}/results/result.json");
        Assert.Equal($"{(await node.AskAsync(OK, HttpMethod.Get, "/cluster"))["nodes"]![0]!["release"]}", $"{result["release"]}");
        // Baran and Wu's feeder has its lowest voltage, 0.9131 pu, at full load.
        Assert.Equal(0.9131, (double)result["baseline"]!["metrics"]!["vmin_pu"]!, 1e-4);
        using ZipArchive zip =
            new(new MemoryStream(await node.Http.GetByteArrayAsync($"/studies/{status["id"]}/results.zip", Token)));
        Assert.Equal(status["files"]!.AsArray().Select(file => $"{file}"), zip.Entries.Select(entry => entry.FullName));
        Assert.Contains(
            (await node.AskAsync(OK, HttpMethod.Get, "/studies")).AsArray(), listed => $"{listed!["id"]}" == $"{status["id"]}");
        await node.AskAsync(Conflict, HttpMethod.Post, $"/studies/{status["id"]}/pause");
        await node.AskAsync(NotFound, HttpMethod.Get, $"/studies/{status["id"]}/results/.inputs");
        await node.AskAsync(NotFound, HttpMethod.Get, "/studies/s0");
        await node.AskAsync(NotFound, HttpMethod.Get, "/nothing");
    }

    [Fact]
    public async Task Submit_CapacityOfABareNetwork_IsAnEvaluationWithAQuestionAndServesTheMap()
    {
        MultipartFormDataContent body = Parts(("question", "capacity"), ("network", "grid"), ("controls", "off"));
        body.Add(new StringContent("bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,0,0,\n"), "file", "grid/buses.csv");
        body.Add(new StringContent("branch,from,to,r_ohm,x_ohm,state\n1,1,2,1,0,closed\n"), "file", "grid/branches.csv");

        JsonNode status = await node.FinishedAsync(await SubmitAsync(Created, body));

        Assert.Equal(("evaluation", "capacity", "grid"), ($"{status["kind"]}", $"{status["question"]}", $"{status["name"]}"));
        JsonNode map = await node.AskAsync(OK, HttpMethod.Get, $"/studies/{status["id"]}/results/capacity.json");
        // Through 1 ohm, 11 MW raise 10 kV by a tenth.
        Assert.Equal(11_000, (double)map["buses"]![0]!["kw"]!, 0.1);
    }

    [Theory]
    [InlineData("must be plans, capacity or connect", "question=hosting", "network=ieee33")]
    [InlineData("no plans to search for", "network=ieee33")]
    [InlineData("no such file", "question=capacity", "network=grid")]
    [InlineData("does no search", "question=capacity", "network=ieee33", "seed=1")]
    [InlineData("as given", "question=capacity", "network=ieee33", "plan={}")]
    [InlineData("Only a 'network' takes", "question=capacity", "study=network: ieee33", "controls=on")]
    [InlineData("not expected", "question=capacity", "study=network: ieee33", "network=ieee33")]
    public async Task Submit_AQuestionThatCannotBeAsked_SaysWhy(string cause, params string[] parts)
    {
        JsonNode problem =
            await SubmitAsync(BadRequest, Parts([.. parts.Select(part => (part.Split('=')[0], part.Split('=')[1]))]));

        Assert.Contains(cause, $"{problem["detail"]}");
    }

    [Fact]
    public async Task Campaign_Finished_LinksToItsReportsWithoutTheTokenUntilItIsDeleted()
    {
        using HttpClient browser = new() { BaseAddress = node.Http.BaseAddress };
        JsonNode status = await node.FinishedAsync(await SubmitAsync(Created, new StringContent(StudyTexts.Campaign(2, 1, 4))));
        (string route, string link, JsonNode member) =
            ($"/studies/{status["id"]}", $"{status["report_url"]}", status["studies"]![1]!);

        Assert.Equal(
            await node.Http.GetStringAsync($"{route}/results/report.html", Token), await browser.GetStringAsync(link, Token));
        Assert.Equal(
            await browser.GetStringAsync($"{member["report_url"]}", Token),
            await browser.GetStringAsync(link.Replace("report.html", $"{member["folder"]}/report.html"), Token));
        foreach (string other in (string[])
            [link.Replace("report.html", "comparison.csv"), link.Replace($"{status["id"]}", $"{member["id"]}")])
            Assert.Equal(Forbidden, (await browser.GetAsync(other, Token)).StatusCode);
        await node.AskAsync(NotFound, HttpMethod.Get, $"{route}/results/{member["folder"]}/.checkpoint");
        await node.AskAsync(Conflict, HttpMethod.Post, $"{route}/retry");
        await node.AskAsync(Conflict, HttpMethod.Delete, $"/studies/{member["id"]}");

        Assert.Equal(NoContent, (await node.Http.DeleteAsync(route, Token)).StatusCode);
        await node.AskAsync(NotFound, HttpMethod.Delete, route);
        await node.AskAsync(NotFound, HttpMethod.Get, $"/studies/{member["id"]}");
        Assert.Equal(NotFound, (await browser.GetAsync(link, Token)).StatusCode);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void ReportLink_DaysLater_OpensOnlyUntilTheEndOfTheNextDay(int days, bool opens)
    {
        DateTimeOffset made = new(2026, 3, 6, 23, 59, 0, TimeSpan.Zero);
        StudyStatus finished = new("s1", "name", Kind.Study, State.Finished, made);
        string key = new ReportLinks("token", new Clock(made)).AddTo(finished).ReportUrl!.Split('/')[2];

        Assert.Equal(opens, new ReportLinks("token", new Clock(made.AddDays(days))).Opens(key, "s1", "report.html"));
        Assert.False(new ReportLinks("renewed", new Clock(made)).Opens(key, "s1", "report.html"));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("wrong")]
    public async Task Request_WithoutTheToken_IsRefusedOnAllButTheProbes(string? token)
    {
        using HttpClient stranger = new() { BaseAddress = node.Http.BaseAddress };
        stranger.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
        JsonObject paths = (await node.AskAsync(OK, HttpMethod.Get, "/openapi/v1.json"))["paths"]!.AsObject();
        Assert.Superset(
            new HashSet<string>
            {
                "/studies",
                "/studies/{id}/results/{file}",
                "/studies/{id}/cancel",
                "/cluster",
                "/healthz/ready",
                "/metrics",
            },
            paths.Select(path => path.Key).ToHashSet());

        foreach ((string path, string method) in paths.SelectMany(path => path.Value!.AsObject()
            .Select(method => (path.Key, method.Key))))
        {
            using HttpResponseMessage response =
                await stranger.SendAsync(new HttpRequestMessage(HttpMethod.Parse(method), path), Token);
            Assert.Equal(
                (path, path.StartsWith("/healthz", StringComparison.Ordinal) ? OK : Unauthorized), (path, response.StatusCode));
        }
        await StillServesAsync();
    }

    [Fact]
    public async Task Submit_NamingAFileOfTheServer_DoesNotFindIt()
    {
        using Scratch scratch = new();
        string real = scratch.Write("levels.csv", Table);

        foreach (string path in (string[])[real, Path.GetRelativePath(Environment.CurrentDirectory, real)])
        {
            JsonNode problem = await SubmitAsync(BadRequest, new StringContent(WithTable + path));
            Assert.Contains("no such file", $"{problem["faults"]![0]!["cause"]}");
        }
        await StillServesAsync();
    }

    [Theory]
    [InlineData("size", RequestEntityTooLarge, "2 MB")]
    [InlineData("parts", RequestEntityTooLarge, "parts")]
    [InlineData("nesting", BadRequest, "32")]
    [InlineData("aliases", BadRequest, "values")]
    [InlineData("scenarios", BadRequest, "count")]
    [InlineData("campaign", BadRequest, "at most 1000")]
    public async Task Submit_PastALimit_IsRefusedAndTheNodeKeepsServing(string limit, HttpStatusCode expected, string named)
    {
        HttpContent body = limit switch
        {
            "size" => new ByteArrayContent(new byte[3 << 20]),
            "parts" =>
                Form(StudyTexts.Search(), [.. Enumerable.Range(0, Upload.MaxParts).Select(part => ("file", $"{part}", ""))]),
            "nesting" => new StringContent($"network: {new string('[', 5000)}{new string(']', 5000)}"),
            "aliases" => new StringContent("a0: &a0 x\n" + string.Concat(Enumerable.Range(1, 12)
                .Select(level => $"a{level}: &a{level} [{string.Join(", ", Enumerable.Repeat($"*a{level - 1}", 10))}]\n"))),
            "scenarios" => new StringContent(StudyTexts.Sampled(1_000_000_001)),
            _ => new StringContent(StudyTexts.Campaign(seeds: 1001)),
        };

        Assert.Contains(named, $"{(await SubmitAsync(expected, body))["detail"]}");
        await StillServesAsync();
    }

    [Fact]
    public async Task Submit_WithAFullQueue_IsRefusedUntilOneEnds()
    {
        StringContent Long(int seed) => new(StudyTexts.Search(generations: 100_000 + seed));
        JsonNode[] queued = [await SubmitAsync(Created, Long(1)), await SubmitAsync(Created, Long(2))];
        Assert.Equal("paused", $"{(await node.AskAsync(OK, HttpMethod.Post, $"/studies/{queued[0]["id"]}/pause"))["state"]}");

        await SubmitAsync(TooManyRequests, Long(3));
        await SubmitAsync(OK, Long(2));

        foreach (JsonNode study in queued)
            await node.AskAsync(OK, HttpMethod.Post, $"/studies/{study["id"]}/cancel");
        await node.FinishedAsync(await SubmitAsync(Created, new StringContent(StudyTexts.Search(generations: 1))));
    }

    [Fact]
    public async Task Submit_MalformedForm_IsABadRequest()
    {
        await SubmitAsync(BadRequest, new MultipartFormDataContent { { new StringContent("1"), "seed" } });
        await SubmitAsync(BadRequest, Form(StudyTexts.Search(), ("seed", "seed", "one")));
        await SubmitAsync(BadRequest, Form(StudyTexts.Search(), ("other", "x", "")));
        await SubmitAsync(BadRequest, new StringContent("cut short") { Headers = { ContentType = new("multipart/form-data") } });
        await node.AskAsync(BadRequest, HttpMethod.Get, "/studies?limit=many");
    }

    [Theory]
    [InlineData("Origin", "http://example.org")]
    [InlineData("Host", "example.org")]
    public async Task Request_FromAnotherSiteToANodeWithNoToken_IsRefused(string header, string value)
    {
        await using ApiServer open =
            await ApiServer.StartAsync(node.Node, new ApiOptions { Url = new Uri("http://127.0.0.1:0") }, Token);
        using HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = open.Url };
        Assert.Equal(OK, (await http.GetAsync("/studies", Token)).StatusCode);

        http.DefaultRequestHeaders.Add(header, value);

        Assert.Equal(Forbidden, (await http.GetAsync("/studies", Token)).StatusCode);
    }

    [Fact]
    public async Task Metrics_OfALiveNode_AreInPrometheusFormat()
    {
        string metrics = await node.Http.GetStringAsync("/metrics", Token);

        Assert.Matches(@"(?m)^headroom_workers(\{.*\})? 1\b", metrics);
        Assert.Contains("# TYPE headroom_batches_total counter", metrics);
    }

    private static MultipartFormDataContent Parts(params (string Name, string Text)[] parts)
    {
        MultipartFormDataContent form = [];
        foreach ((string name, string text) in parts)
            form.Add(new StringContent(text), name);
        return form;
    }

    private static MultipartFormDataContent Form(string study, params (string Part, string Path, string Text)[] more)
    {
        MultipartFormDataContent form = new() { { new StringContent(study), "study", "study.yaml" } };
        foreach ((string part, string path, string text) in more)
            form.Add(new StringContent(text), part, path);
        return form;
    }

    private Task<JsonNode> SubmitAsync(HttpStatusCode expected, HttpContent body) =>
        node.AskAsync(expected, HttpMethod.Post, "/studies", body);

    private Task<JsonNode> StillServesAsync() => Wait.ForAsync(
        () => node.AskAsync(OK, HttpMethod.Get, "/cluster"), cluster => (int)cluster["nodes"]![0]!["workers"]! == 1);

    private sealed class Clock(DateTimeOffset now) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => now;
    }
}
