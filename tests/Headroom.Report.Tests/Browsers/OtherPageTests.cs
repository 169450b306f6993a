using System.Text.RegularExpressions;
using Headroom.Cli.Tests;
using Headroom.Formats.Networks.Tabular;
using Headroom.Grid.Networks;
using Headroom.Testing;
using static Microsoft.Playwright.Assertions;

namespace Headroom.Report.Tests.Browsers;

public sealed class OtherPageTests(Chromium chromium) : IClassFixture<Chromium>
{
    [Fact]
    public async Task Campaign_AwkwardNamesAndAnInfeasibleStudy_StayTextInEveryPageAndTable()
    {
        using Scratch scratch = new();
        string study = AwkwardStudy.Write(scratch, $$"""
            campaign:
              "<i>limits":
                "{{AwkwardStudy.Formula}}": {limits.export_kw: 3000}
                "<script>": {limits.voltage_pu: [0.9999, 1.0001]}
            """);
        (await Tool.RunAsync(scratch.Folder, "run", study, "--out", "out")).Expect();
        string[] folders = [.. Directory.GetDirectories(scratch["out"], "00*").Order()];

        await using Tab campaign = await chromium.OpenAsync(scratch["out/report.html"], width: 375);
        await Expect(campaign["h1"]).ToHaveTextAsync(AwkwardStudy.Name);
        await Expect(campaign["#answer"]).ToContainTextAsync("No plan keeps the limits in study 2.");
        await Expect(campaign["#comparison td:nth-child(2)"]).ToHaveTextAsync([AwkwardStudy.Formula, "<script>"]);
        await campaign.Button("Limits").ClickAsync();
        await Expect(campaign["#comparison td:nth-child(3)"]).ToHaveTextAsync(["Broken", "Kept"]);
        await campaign["#voltages .plot"].HoverAsync();
        await Expect(campaign["#voltages .plot"]).ToContainTextAsync("2: <i>limits = <script>");
        Assert.True(await campaign.FitsWindowAsync());
        Assert.Equal(
            $"./{Path.GetFileName(folders[1])}/report.html", await campaign["#comparison a"].First.GetAttributeAsync("href"));

        await using Tab feasible = await chromium.OpenAsync(Path.Combine(folders[0], "report.html"));
        await Expect(feasible[".headline"]).ToContainTextAsync($"of generation at bus {AwkwardStudy.Bus}");
        await Expect(feasible["#network .plot"]).ToContainTextAsync(AwkwardStudy.Bus);
        await feasible["#limits .plot"].First.EvaluateAsync(
            "plot => echarts.getInstanceByDom(plot).dispatchAction({ type: 'showTip', seriesIndex: 0, dataIndex: 3 })");
        await Expect(feasible["#limits .plot > div"].Nth(1)).ToContainTextAsync(AwkwardStudy.Bus);

        await using Tab infeasible = await chromium.OpenAsync(Path.Combine(folders[1], "report.html"));
        await Expect(infeasible[".headline"]).ToContainTextAsync("No plan was found that keeps the limits.");

        (await Tool.RunAsync(scratch.Folder, "capacity", "grid/net", "--out", "out/capacity")).Expect();
        await using Tab capacity = await chromium.OpenAsync(scratch["out/capacity/report.html"]);
        await Expect(capacity["#buses td:first-child"]).ToHaveTextAsync([AwkwardStudy.Formula, AwkwardStudy.Bus, "<script>"]);

        (await Tool.RunAsync(scratch.Folder, "capacity", study, "--out", "out/maps")).Expect();
        await using Tab maps = await chromium.OpenAsync(scratch["out/maps/report.html"], width: 375);
        await Expect(maps["#comparison td:nth-child(2)"]).ToHaveTextAsync([AwkwardStudy.Formula, "<script>"]);
        await Expect(maps["#answer"]).ToContainTextAsync("already breaks a limit with nothing new in study 2.");
        Assert.True(await maps.FitsWindowAsync());

        foreach (Tab tab in (Tab[])[campaign, feasible, infeasible, capacity, maps])
        {
            await Expect(tab["img, main script"]).ToHaveCountAsync(0);
            Assert.Empty(tab.Complaints);
        }
        string[] tables = [.. Directory.GetFiles(scratch["out"], "*.csv", SearchOption.AllDirectories).Select(File.ReadAllText)];
        Assert.True(tables.Count(table => table.Contains(AwkwardStudy.Formula)) >= 8);
        Assert.All(
            tables, table => Assert.DoesNotMatch(new Regex("(^|,)\"?[=@]", RegexOptions.Multiline), table.TrimStart('\uFEFF')));
    }

    [Fact]
    public async Task Queue_HasAReplyForEachApplicant_ThatPrintsAloneAndFitsAPhone()
    {
        using Scratch scratch = new();
        scratch.Write("day.csv", "time,load,pv\n2025-06-02T06:00,0.7,0.3\n2025-06-02T12:00,0.6,1\n2025-06-02T18:00,1,0.1\n");
        scratch.Write("queue.yaml", """
            network: valley
            scenarios: {series: day.csv}
            connections: [{name: "<img src=x>", bus: N2, kw: 100}, {name: farm, bus: N6, kw: 6000, profile: pv}]
            switching: none
            search: {population: 4, generations: 1}
            campaign: {limits.voltage_pu: [[0.95, 1.05], [0.8, 1.2]]}
            """);
        (await Tool.RunAsync(scratch.Folder, "connect", "queue.yaml", "--out", "out")).Expect();

        await using Tab campaign = await chromium.OpenAsync(scratch["out/report.html"], width: 375);
        await using Tab queue = await chromium.OpenAsync(
            Path.Combine(Directory.GetDirectories(scratch["out"], "001*")[0], "report.html"), width: 375);

        await Expect(campaign[".headline"]).ToHaveTextAsync("All applicants fit as asked in 1 of 2 studies.");
        await Expect(queue[".reply h2"]).ToHaveTextAsync(["1. <img src=x>", "2. farm"]);
        await Expect(queue["#applicant-2 figure h3"])
            .ToHaveTextAsync(["Curtailment against size", "Energy lost at full size, by month and hour"]);
        await Expect(queue["#applicant-2"]).ToContainTextAsync("Nothing that the study allows");
        await queue["body"].EvaluateAsync("() => { window.print = () => {}; }");
        await queue["#applicant-2 button"].ClickAsync();
        await queue["body"].Page.EmulateMediaAsync(new() { Media = Microsoft.Playwright.Media.Print });
        await Expect(queue["main > section:visible h2"]).ToHaveTextAsync(["2. farm"]);
        await queue["body"].Page.EmulateMediaAsync(new() { Media = Microsoft.Playwright.Media.Screen });
        foreach (Tab tab in (Tab[])[campaign, queue])
        {
            await Expect(tab["img, main script"]).ToHaveCountAsync(0);
            Assert.True(await tab.FitsWindowAsync());
            Assert.Empty(tab.Complaints);
        }
    }

    [Fact]
    public async Task Report_ThousandsOfBuses_OpensAndPans()
    {
        using Scratch scratch = new();
        Directory.CreateDirectory(scratch["net"]);
        Network network = TestNetworks.Radial(seed: 1, buses: 2000, ties: 30, sources: 20) with
        {
            Loads = [new Load(20, 100, 0)],
        };
        foreach ((string name, byte[] content) in NetworkWriter.Files(network))
            File.WriteAllBytes(scratch[$"net/{name}"], content);
        string study = scratch.Write("study.yaml", "network: net\nobjectives: [loss_kw]");
        (await Tool.RunAsync(scratch.Folder, "evaluate", study, scratch.Write("plan.json", "{}"), "--out", "out")).Expect();
        await using Tab tab = await chromium.OpenAsync(scratch["out/report.html"]);

        foreach (Func<Task> move in (Func<Task>[])[() => tab.Button("Zoom in").ClickAsync(), DragAsync])
        {
            string before = await PictureAsync();
            await move();
            await Wait.ForAsync(PictureAsync, picture => picture != before);
        }

        Assert.Empty(tab.Complaints);

        Task<string> PictureAsync() => tab["#network canvas"].First.EvaluateAsync<string>("canvas => canvas.toDataURL()");

        Task DragAsync() => tab["#network .plot"].DragToAsync(
            tab["#network .plot"], new() { SourcePosition = new() { X = 5, Y = 5 }, TargetPosition = new() { X = 205, Y = 5 } });
    }
}
