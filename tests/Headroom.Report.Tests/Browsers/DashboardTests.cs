using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Headroom.Cli.Tests;
using Headroom.Testing;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Headroom.Report.Tests.Browsers;

public sealed class DashboardTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const string State = ".studies li[aria-current=true] .badge";

    private readonly Scratch scratch = new();
    private readonly string url = $"http://127.0.0.1:{Ports.Next()}";

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Dashboard_StudySubmitted_AdvancesPausesResumesDownloadsAndIsDeleted()
    {
        using Tool node = await StartNodeAsync(new() { ["HEADROOM_TOKEN"] = "sesame" });
        await using Tab tab = await chromium.OpenAsync(url);
        await tab.Field("Token").FillAsync("sesame");
        await tab.Field("Token").PressAsync("Enter");
        await Expect(tab["#nodes"]).ToContainTextAsync("0 of 1 workers busy");

        await SubmitAsync(tab, scratch.Write("solar.yaml", Solar(generations: 150)));
        await tab.Button("Pause").ClickAsync();
        await Expect(tab[State]).ToHaveTextAsync("paused");
        double paused = await FractionAsync();
        await tab.Button("Resume").ClickAsync();
        await Expect(tab[State]).ToHaveTextAsync("running");
        await Wait.ForAsync(FractionAsync, fraction => fraction > paused);
        await Expect(tab["#detail .legend"]).ToContainTextAsync(new Regex(@"The front so far \(\d+\)"));
        string zip = await tab.DownloadAsync("Download", scratch["solar.zip"]);

        ZipFile.ExtractToDirectory(zip, scratch["solar"]);
        Assert.Equal("solar", (string?)JsonNode.Parse(File.ReadAllText(scratch["solar/result.json"]))!["study"]);
        Assert.Equal(
            File.ReadAllBytes(scratch["solar/report.html"]),
            File.ReadAllBytes(await tab.DownloadAsync("report.html", scratch["r.html"])));
        IPage report = await tab.Page.RunAndWaitForPopupAsync(() => tab[".studies a"].ClickAsync());
        await Expect(report.Locator("header h1")).ToHaveTextAsync("solar");
        await report.CloseAsync();
        Assert.Empty(tab.Complaints);

        await tab.Button("Delete").ClickAsync();
        await Expect(tab[".studies li"]).ToHaveCountAsync(0);
        await Expect(tab["#detail"]).ToBeHiddenAsync();

        Task<double> FractionAsync() => tab[".studies progress"].EvaluateAsync<double>("bar => bar.value");
    }

    [Fact]
    public async Task Dashboard_CapacityOfACampaignAsked_ShowsEachStudysAnswer()
    {
        using Tool node = await StartNodeAsync([]);
        await using Tab tab = await chromium.OpenAsync(url);

        await tab["#submit select"].SelectOptionAsync("capacity");
        await SubmitAsync(tab, scratch.Write("maps.yaml", StudyTexts.Capacity(20) + "campaign: {limits.current_a: [300, 400]}"));

        await Expect(tab[State]).ToHaveTextAsync("finished");
        await Expect(tab[".studies li"]).ToContainTextAsync("capacity of a campaign");
        await Expect(tab["#detail td:nth-child(4)"]).ToContainTextAsync(["A single new generator", "A single new generator"]);
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task Dashboard_OnAPhone_UploadsNamedFilesCancelsAndExplainsARefusal()
    {
        using Tool node = await StartNodeAsync([]);
        await using Tab tab = await chromium.OpenAsync(url, width: 375);
        string study = AwkwardStudy.Write(scratch);

        await tab.Field("Files that it names").SetInputFilesAsync(scratch["data/levels.csv"]);
        await tab.Field("Network folder").SetInputFilesAsync(scratch["grid/net"]);
        await SubmitAsync(tab, study);
        await Expect(tab[State]).ToHaveTextAsync("finished");
        await Expect(tab["#detail h2"]).ToHaveTextAsync(AwkwardStudy.Name);
        Assert.True(await tab.FitsWindowAsync());

        await SubmitAsync(tab, scratch.Write("long.yaml", Solar(generations: 100_000)));
        await tab.Button("Cancel").ClickAsync();
        await Expect(tab[State]).ToHaveTextAsync("cancelled");
        await tab.Button("Retry").ClickAsync();
        await Expect(tab[State]).ToHaveTextAsync("running");
        Assert.Empty(tab.Complaints);

        await SubmitAsync(tab, scratch.Write("bad.yaml", "network: ieee33\nobjectives: [loss_kw]\n<script>: 1\n"));
        await Expect(tab["#submit .note"]).ToContainTextAsync(new Regex("bad.yaml, line 3.*<script>"));
    }

    private static string Solar(int generations) => $$"""
        network: ieee33
        limits: {voltage_pu: [0.9, 1.05], current_a: 300}
        generators:
          - {name: pv, buses: all, max_units: 3, max_kw: 4000}
        objectives: [hosting_kw, annual_cost]
        search: {population: 40, generations: {{generations}}}
        """;

    private static async Task SubmitAsync(Tab tab, string study)
    {
        await tab.Field("Study file").SetInputFilesAsync(study);
        await tab.Button("Submit").ClickAsync();
    }

    private async Task<Tool> StartNodeAsync(Dictionary<string, string> environment)
    {
        Tool node = Tool.Start(scratch.Folder, ["node", "--http", url, "--workers", "1"], environment);
        await Wait.UntilOkAsync($"{url}/healthz/ready");
        return node;
    }
}
