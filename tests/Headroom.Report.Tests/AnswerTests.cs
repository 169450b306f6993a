using System.Text.Json.Nodes;
using Headroom.Cli.Tests;
using Headroom.Testing;

namespace Headroom.Report.Tests;

/// <summary>
/// The answer, through the tool, on lines of 4 + j4 ohm at 10 kV. With the source at 1 pu and u the far end's squared voltage,
/// an injection P + jQ in MW obeys u² - (1 + 0.08 (P + Q)) u + 0.0032 (P² + Q²) = 0, which gives the expected values.
/// </summary>
public sealed class AnswerTests : IDisposable
{
    private const string Solar = "name: pv, profile: pv, buses: [a, b]";

    private readonly Scratch scratch = new();

    public AnswerTests()
    {
        scratch.Write("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\ns,10,0,0,1\na,10,0,0,\nb,10,600,300,\n");
        scratch.Write("net/branches.csv", """
            branch,from,to,r_ohm,x_ohm,state
            A,s,a,4,4,closed
            B,s,b,4,4,closed
            T,a,b,1,1,open
            """);
        scratch.Write("levels.csv", "weight,load,pv\n1,1,1\n3,1,0.5\n");
    }

    /// <summary>The most that bus a takes at 1.05 pu with no reactive power.</summary>
    private static double FirmKw => 1000 * Root(p => Mismatch(p, 0), 0, 3);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Evaluate_InvertersMustAbsorb_SaysHowMuchAndHowLongButNotWhatOnlyLowersLosses()
    {
        // The unit at b injects reactive power for its load in every scenario, which is no condition.
        Answered answer = await EvaluateAsync(
            $"generators: [{{{Solar}, max_kw: 3000, min_power_factor: 0.9}}]", Units(("a", 1600), ("b", 500)));

        JsonNode need = Assert.Single(answer.Conditions)!;
        Assert.Equal(
            ("reactive_power", 2190, 0), ((string)need["control"]!, (double)need["hours_per_year"]!, (double)need["highest"]!));
        Assert.Equal(1000 * Root(q => Mismatch(1.6, q), -1, 0), (double)need["lowest"]!, 0.5);
        Assert.Matches(
            @"It holds only if the inverters absorb up to [\d.]+ kvar of reactive power, for 2,190 hours a year\.", answer.Text);
    }

    [Fact]
    public async Task Evaluate_Curtailed_GivesThePowerAndTheEnergy()
    {
        Answered answer = await EvaluateAsync($"generators: [{{{Solar}, max_kw: 3000, curtailment: 0.2}}]", Units(("a", 1600)));

        JsonNode need = Assert.Single(answer.Conditions)!;
        Assert.Equal("curtailment", (string)need["control"]!);
        Assert.Equal(1600 - FirmKw, (double)need["highest"]!, 0.5);
        Assert.Equal((1600 - FirmKw) * 2.19, (double)need["mwh_per_year"]!, 1.0);
    }

    [Theory]
    [InlineData("", 1200, "", "", 0)]
    [InlineData("sops: {branches: [T], max_kva: 900}", 1200, "sops", "", 0)]
    [InlineData("sops: {branches: [T], max_kva: 900}", 1600, "sops", "soft_open_points", 2190)]
    [InlineData("tap_changer: {min_pu: 0.98, max_pu: 1.02, step_pu: 0.01}", 1450, "", "source_taps", 2190)]
    [InlineData("switching: per-scenario", 1500, "", "hourly_switching", 2190)]
    public async Task Evaluate_WithAControl_NamesItOnlyIfTheLimitsNeedIt(
        string keys, double kw, string built, string control, double hours)
    {
        string sops = built == "" ? "" : """, "sops": [{"branch": "T", "kva": 900}]""";
        Answered answer = await EvaluateAsync(
            $"generators: [{{{Solar}, max_kw: 3000}}]\n{keys}", Units(("a", kw)) + sops, lowestPu: 0.9);

        Assert.Equal(
            control == "" ? [] : [(control, hours)],
            answer.Conditions.Select(need => ((string)need!["control"]!, (double)need["hours_per_year"]!)));
        Assert.Equal(control == "", answer.Text.Contains("It needs no active control", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("capacitors: {buses: [b], max_kvar: 300}", """ "capacitors": [{"bus": "b", "kvar": 300}] """, "capacitor_banks")]
    [InlineData("demand_response: {buses: [b], max_fraction: 0.5}", "", "shedding")]
    public async Task Evaluate_LoadPullsTheVoltageTooLow_NamesWhatHoldsItUp(string keys, string plan, string control)
    {
        Answered answer = await EvaluateAsync(keys, plan, lowestPu: 0.97);

        JsonNode need = Assert.Single(answer.Conditions)!;
        Assert.Equal((control, 8760), ((string)need["control"]!, (double)need["hours_per_year"]!));
    }

    [Fact]
    public async Task Evaluate_PlanFails_SaysWhereByHowMuchAndHowLong()
    {
        Answered answer = await EvaluateAsync($"generators: [{{{Solar}, max_kw: 3000}}]", Units(("a", 1600)), exitCode: 3);

        double pu = Math.Sqrt(Root(u => (u * u) - ((1 + (0.08 * 1.6)) * u) + (0.0032 * 1.6 * 1.6), 1, 2));
        Assert.Contains("It is outside the limits for 2,190 hours a year.", answer.Text);
        Assert.Contains(
            $"at bus a is {pu:0.0000} pu in scenario 1: {pu - 1.05:0.0000} pu above its limit of 1.05 pu.", answer.Text);
    }

    [Fact]
    public async Task Evaluate_OutageLeavesLoadDark_SaysWhichAndHowMuch()
    {
        Answered answer = await EvaluateAsync(
            "contingencies: {branches: [A, B], restore_by_switching: false}\ncosts: {unserved_per_kwh: 10}", "");

        Assert.Contains("The worst outage, of branch B (bus s to b), leaves 600 kW dark at worst", answer.Text);
        Assert.Contains("Load stays dark in 1 of the 2 outages studied.", answer.Text);
    }

    [Theory]
    [InlineData("max_kw: 1300", "", "max_kw of 1,300 kW for pv")]
    [InlineData("max_kw: 3000, max_kva: 1000", "", "max_kva of 1,000 kVA for pv")]
    [InlineData("max_kw: 1000, max_units: 1", "", "max_units of 1 for pv")]
    [InlineData("max_kw: 3000", ", generation_kw: 900", "limits.generation_kw of 900 kW")]
    [InlineData("max_kw: 1000", ", generator_units: 1", "limits.generator_units of 1")]
    [InlineData("max_kw: 3000", "", null)]
    public async Task Run_UpToACap_SaysWhetherTheStudyOrTheNetworkStopsIt(string keys, string limits, string? cap)
    {
        const string Search = "switching: none\nsearch: {population: 8, generations: 3}";
        Write($"generators: [{{{Solar}, step_kw: 10, {keys}}}]\n{Search}", 0.9, limits);

        string text = (await Tool.RunAsync(scratch.Folder, "run", "study.yaml", "--out", "out")).Expect().Output;

        string? stopped =
            text.Split('\n').SingleOrDefault(line => line.StartsWith("The study's own caps stop it", StringComparison.Ordinal));
        Assert.Equal(cap is null, stopped is null);
        Assert.Contains(cap ?? "The network's limit that binds is the highest voltage", stopped ?? text);
    }

    [Fact]
    public async Task Evaluate_WithPricesInACurrency_GivesThePurchaseBesideItsYearlyShare()
    {
        Answered answer = await EvaluateAsync(
            $"generators: [{{{Solar}, max_kw: 3000, cost_per_kw: 800}}]\ncurrency: EUR\ncosts: {{interest: 0, years: 20}}",
            Units(("a", 1000)));

        Assert.Contains("40,000 EUR is the yearly share of a purchase price of 800,000 EUR, over 20 years at 0 %.", answer.Text);
        Assert.Contains("The new generators deliver 5,475 MWh a year.", answer.Text);
        Assert.DoesNotContain("the price of the generators", answer.Text);
    }

    private static double Mismatch(double p, double q) =>
        (1.1025 * 1.1025) - ((1 + (0.08 * (p + q))) * 1.1025) + (0.0032 * ((p * p) + (q * q)));

    private static double Root(Func<double, double> function, double low, double high)
    {
        for (int halving = 0; halving < 60; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = function(middle) > 0 == function(low) > 0 ? (middle, high) : (low, middle);
        }
        return low;
    }

    private static string Units(params (string Bus, double Kw)[] units) => "\"generators\": ["
        + string.Join(", ", units.Select(unit => $$"""{"name": "pv", "bus": "{{unit.Bus}}", "kw": {{unit.Kw}}}""")) + "]";

    private void Write(string keys, double lowestPu, string limits = "") => scratch.Write("study.yaml", $$"""
        network: net
        scenarios: {table: levels.csv}
        limits: {voltage_pu: [{{lowestPu}}, 1.05]{{limits}}}
        objectives: [hosting_kw]
        {{keys}}
        """);

    private async Task<Answered> EvaluateAsync(string keys, string plan, double lowestPu = 0.95, int exitCode = 0)
    {
        Write(keys, lowestPu);
        scratch.Write("plan.json", $"{{{plan}}}");
        string text = (await Tool.RunAsync(scratch.Folder, "evaluate", "study.yaml", "plan.json", "--out", "out"))
            .Expect(exitCode).Output;
        JsonNode result = JsonNode.Parse(File.ReadAllText(scratch["out/result.json"]))!;
        Assert.All(result["answer"]!.AsArray(), sentence => Assert.Contains((string)sentence!, text));
        return new Answered(text, result["conditions"]!.AsArray());
    }

    private sealed record Answered(string Text, JsonArray Conditions);
}
