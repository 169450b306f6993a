using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Headroom.Cli.Tests;
using Headroom.Search.Fronts;
using Headroom.Testing;
using static Microsoft.Playwright.Assertions;

namespace Headroom.Report.Tests.Browsers;

public sealed class StudyPageTests(Chromium chromium, StudyPageTests.Solved solved)
    : IClassFixture<Chromium>,
        IClassFixture<StudyPageTests.Solved>
{
    private const string Diagram = "#network .plot";

    [Fact]
    public async Task Report_AnotherPlanChosen_ChangesTheDiagramAndDownloadsForEvaluate()
    {
        await using Tab tab = await chromium.OpenAsync(solved.Report);
        int other = solved.Recommended == 0 ? solved.Plans.Count - 1 : 0;
        await Expect(tab["#answer"]).ToContainTextAsync($"Plan {solved.Recommended}, recommended");
        Assert.Equal(solved.Sizes(solved.Recommended), await SizesInAsync(tab));

        await tab.Field("Plan shown").SelectOptionAsync(new Microsoft.Playwright.SelectOptionValue { Index = other });

        Assert.NotEqual(solved.Sizes(solved.Recommended), solved.Sizes(other));
        Assert.Equal(solved.Sizes(other), await SizesInAsync(tab));
        string plan = await tab.DownloadAsync("Download this plan", solved.Scratch["chosen.json"]);
        (await Tool.RunAsync(solved.Scratch.Folder, "evaluate", "study.yaml", plan, "--out", "chosen")).Expect();
        JsonNode evaluated = JsonNode.Parse(File.ReadAllText(solved.Scratch["chosen/result.json"]))!["plans"]![0]!;
        Assert.Equal(solved.Plans[other]!.ToJsonString(), evaluated.ToJsonString());
        Assert.Empty(tab.Complaints);

        await using Tab single = await chromium.OpenAsync(solved.Scratch["chosen/report.html"]);
        Assert.Equal(await tab[".headline"].TextContentAsync(), await single[".headline"].TextContentAsync());
        await Expect(single["#front"]).ToHaveCountAsync(0);
        Assert.Empty(single.Complaints);
    }

    [Theory]
    [InlineData("topsis")]
    [InlineData("fuzzy")]
    public async Task Report_WeightsMoved_RecommendsAsTheEngineWould(string rule)
    {
        string report = solved.Scratch[rule == "fuzzy" ? "out/002-fuzzy/report.html" : solved.Report];
        await using Tab tab = await chromium.OpenAsync(report);

        // The rule steers the search, so each has a front of its own.
        JsonNode result = JsonNode.Parse(File.ReadAllText(Path.Combine(Path.GetDirectoryName(report)!, "result.json")))!;
        double[][] front =
        [
            .. result["plans"]!.AsArray().Select(plan =>
                new[] { -(double)plan!["metrics"]!["hosting_kw"]!, (double)plan["metrics"]!["annual_cost"]! }),
        ];
        HashSet<int> seen = [];

        foreach (int weight in (int[])[0, 20, 45, 100])
        {
            await tab.Field("Weight of generation hosted").FillAsync($"{weight}");

            int expected = rule == "fuzzy" ? DecisionRules.Fuzzy(front, [weight, 50]) : DecisionRules.Topsis(front, [weight, 50]);
            Assert.Equal($"Plan {expected}, recommended", await tab["#answer .badge"].First.TextContentAsync());
            seen.Add(expected);
        }
        Assert.True(seen.Count > 1);
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task Report_OnAPhoneByKeyboard_FitsAndZoomsAndFindsABus()
    {
        await using Tab tab = await chromium.OpenAsync(solved.Report, width: 375);
        Assert.True(await tab.FitsWindowAsync());
        Assert.False(await tab[".table"].EvaluateAllAsync<bool>("all => all.some(box => box.scrollWidth > box.clientWidth)"));
        Assert.All(await tab[".plot:visible"].AllTextContentsAsync(), text => Assert.NotEmpty(text));

        foreach (string key in (string[])["+", "ArrowRight"])
        {
            string? before = await FirstWireAsync();
            await tab[Diagram].PressAsync(key);
            await Wait.ForAsync(FirstWireAsync, wire => wire != before);
        }
        await tab.Field("Colour by").SelectOptionAsync("Lowest voltage");
        await tab.Field("Show").SelectOptionAsync("Today");
        await tab.Field("Find a bus").FillAsync("18");
        await tab.Field("Find a bus").PressAsync("Enter");

        // Baran and Wu's lowest voltage at nominal load.
        await Expect(tab["#network output"]).ToHaveTextAsync("Bus 18. Lowest voltage: 0.9131 pu");
        Assert.Empty(tab.Complaints);

        Task<string?> FirstWireAsync() => tab[$"{Diagram} path[stroke-dasharray]"].First.GetAttributeAsync("d");
    }

    [Fact]
    public async Task Report_Opened_ShowsTheAnswerWithItsTermsAtOnceAndMapsWhatBinds()
    {
        await using Tab tab = await chromium.OpenAsync(solved.Report);
        JsonNode result = JsonNode.Parse(File.ReadAllText(solved.Scratch["out/001-topsis/result.json"]))!;

        foreach (string part in (string[])[".headline", ".panel.terms", ".panel.assumed"])
            await Expect(tab[part]).ToBeInViewportAsync(new() { Ratio = 1 });
        await Expect(tab["header"]).ToContainTextAsync($"Headroom {result["release"]} on rules.yaml, ieee33 and levels.csv");
        await Expect(tab.Field("Colour by")).ToHaveValueAsync((string)result["limits"]![0]!["kind"]! switch
        {
            "min_voltage" => "Lowest voltage",
            "max_voltage" => "Highest voltage",
            _ => "Highest loading",
        });
    }

    [Fact]
    public async Task Report_AboutToPrint_HasRedrawnEveryChartWithinThePaper()
    {
        await using Tab tab = await chromium.OpenAsync(solved.Report);

        // One script, because a browser that prints draws no frame between the event and the paper.
        double[] rightEdges = await tab.Page.EvaluateAsync<double[]>("""
            () => {
              dispatchEvent(new Event("beforeprint"));
              return [...document.querySelectorAll(".plot text")].map((text) => text.getBoundingClientRect().right);
            }
            """);

        Assert.InRange(rightEdges.Max(), 600, 700);
    }

    private static async Task<string[]> SizesInAsync(Tab tab) =>
        [.. (await tab[$"{Diagram} text"].AllTextContentsAsync()).Where(text => Regex.IsMatch(text, " kW$")).Order()];

    /// <summary>A study with a front, run by the tool under each decision rule.</summary>
    public sealed class Solved : IAsyncLifetime
    {
        internal Scratch Scratch { get; } = new();

        internal string Report => Scratch["out/001-topsis/report.html"];

        internal JsonArray Plans { get; private set; } = [];

        internal int Recommended { get; private set; }

        public async ValueTask InitializeAsync()
        {
            Scratch.Write("levels.csv", "weight,load,pv\n3,1,0.2\n1,0.4,1\n");
            string study = Scratch.Write("study.yaml", """
                network: ieee33
                scenarios: {table: levels.csv}
                limits: {voltage_pu: [0.9, 1.05], current_a: 300}
                generators:
                  - {name: pv, profile: pv, buses: [18, 25], max_units: 2, max_kw: 4000, step_kw: 100, cost_per_kw: 100}
                objectives: [hosting_kw, annual_cost]
                search: {population: 16, generations: 6}
                """);
            Scratch.Write("rules.yaml", File.ReadAllText(study) + "\ncampaign: {decision.method: [topsis, fuzzy]}");
            (await Tool.RunAsync(Scratch.Folder, "run", "rules.yaml", "--out", "out")).Expect();
            JsonNode result = JsonNode.Parse(File.ReadAllText(Scratch["out/001-topsis/result.json"]))!;
            (Plans, Recommended) = (result["plans"]!.AsArray(), (int)result["recommended"]!);
        }

        public ValueTask DisposeAsync()
        {
            Scratch.Dispose();
            return ValueTask.CompletedTask;
        }

        internal string[] Sizes(int plan) =>
            [.. Plans[plan]!["generators"]!.AsArray().Select(unit => $"{(double)unit!["kw"]!:#,0} kW").Order()];
    }
}
