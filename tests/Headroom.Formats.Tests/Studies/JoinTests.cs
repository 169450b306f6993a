using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Studies;
using Headroom.Formats.Studies.Binding;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Model.Scenarios;
using static Headroom.Formats.Tests.Series.SeriesText;

namespace Headroom.Formats.Tests.Studies;

/// <summary>Profiles from several files, from the network's own, and for reactive power.</summary>
public sealed class JoinTests
{
    private const string Solar = StudyText.Least + "generators: [{name: pv, profile: pv, max_kw: 1}]\nscenarios: ";

    private static readonly string Loads = Hourly("0.1 0.2 0.3 0.4");

    [Fact]
    public void Files_AreJoinedOnTimeAndRowsThatOneLacksAreCounted()
    {
        (ScenarioTable table, string[] warnings) = Join(
            "{clock: local, series: [a.csv, {file: b.csv, date_order: month-first, profiles: {pv: {column: W, scale: 0.5}}}]}",
            Loads,
            "when,W\n" + Rows(Monday.AddHours(5), -60, [1, 1, 2, 1, ""], "MM/dd/yyyy HH:mm,"));

        Assert.Equal([[0.3, 0.4], [0.5, 1]], table.Columns);
        Assert.Equal([Monday.AddHours(2), Monday.AddHours(3)], table.Times);
        Assert.Collection(
            warnings,
            warning => Assert.Contains("b.csv, row 6, column W: the reading is missing", warning),
            warning => Assert.Contains("a.csv, row 2, column time: 2 of 4 rows", warning),
            warning => Assert.Contains("b.csv, row 2, column when: 2 of 5 rows", warning));
    }

    [Fact]
    public void DifferentSteps_AreNamedAndHeldOrAveraged()
    {
        string sun = "time,pv\n" + Rows(Monday, 30, [0, 1, 0.5, 0.5, 1, 1, 0.25, 0.75]);

        (ScenarioTable held, string[] warnings) = Join("{clock: local, series: [a.csv, b.csv]}", Loads, sun);
        (ScenarioTable means, string[] none) = Join("{clock: local, step: longest, series: [a.csv, b.csv]}", Loads, sun);

        Assert.Equal([0.1, 0.1, 0.2, 0.2, 0.3, 0.3, 0.4, 0.4], held.Columns[0]);
        Assert.Equal(Monday.AddMinutes(30), held.Times![1]);
        Assert.Contains("its step is 1 h, and that of b.csv 30 min", Assert.Single(warnings));
        Assert.Equal([[0.1, 0.2, 0.3, 0.4], [0.5, 0.5, 1, 0.5]], means.Columns);
        Assert.Empty(none);
    }

    [Fact]
    public void AnotherYear_IsRefusedUntilItIsMoved()
    {
        string load = "time,load\n" + Rows(new(2025, 2, 27), 1440, [0.1, 0.2, 0.3]);
        string sun = "time,pv\n" + Rows(new(2020, 2, 27), 1440, [0.5, 0.6, 0.7, 0.8]);

        (ScenarioTable table, string[] warnings) = Join("{clock: local, series: [a.csv, {file: b.csv, year: 2025}]}", load, sun);

        Assert.Contains("{file: b.csv, year: 2025}", Refused("{series: [a.csv, b.csv]}", load, sun));
        Assert.Equal([0.5, 0.6, 0.8], table.Columns[1]);
        Assert.Contains("no 29 February", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("Europe/Berlin")]
    [InlineData("UTC+2")]
    [InlineData("'+02:00'")]
    public void UtcAgainstLocalTime_IsRefusedUntilTheClockIsGiven(string clock)
    {
        string sun = "time (UTC),pv\n" + Rows(Monday.AddMinutes(-110), 60, [0.5, 0.6, 0.7, 0.8]);

        (ScenarioTable table, string[] warnings) = Join($"{{clock: {clock}, series: [a.csv, b.csv]}}", Loads, sun);

        Assert.Contains("b.csv are in UTC", Refused("{series: [a.csv, b.csv]}", Loads, sun));
        Assert.Equal([[0.1, 0.2, 0.3, 0.4], [0.5, 0.6, 0.7, 0.8]], table.Columns);
        Assert.Equal(Monday, table.Times![0]);
        Assert.Contains("10 min into each 1 h", Assert.Single(warnings));
    }

    [Theory]
    [InlineData(3, 30, 0)]
    [InlineData(10, 26, 0)]
    [InlineData(3, 30, 15)]
    [InlineData(10, 26, 15)]
    public void AChangeOfClocks_KeepsEveryRowWithItsOwn(int month, int day, int stampedLater)
    {
        DateTime first = new DateTime(2025, month, day).AddHours(-3);
        TimeZoneInfo zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");
        double[] values = [.. Enumerable.Range(1, 40).Select(at => at / 40.0)];
        string load = "time,load\n" + string.Concat(values.Select((value, at) =>
            Rows(TimeZoneInfo.ConvertTimeFromUtc(first.AddMinutes((15 * at) + stampedLater), zone), 0, [value])));
        string sun = "time,pv\n" + Rows(first, 15, values.Cast<object>());
        string stamps = stampedLater > 0 ? "end" : "start";

        (ScenarioTable table, string[] warnings) = Join(
            $"{{series: [{{file: a.csv, clock: Europe/Berlin, stamps: {stamps}}}, {{file: b.csv, clock: utc}}]}}", load, sun);

        Assert.Equal([values, values], table.Columns);
        Assert.Empty(warnings);
        Assert.Contains($"its clock changes on 2025-{month:00}-{day}", Refused("{series: [a.csv, b.csv]}", load, sun));
        Assert.Equal([values, values], Join("{series: [a.csv, b.csv]}", load, load.Replace("load", "pv")).Table.Columns);
    }

    [Fact]
    public void ClocksThatNoFileNames_AreTakenAsOneWithAWarning() => Assert.Contains(
        "which clock", Assert.Single(Join("{series: [a.csv, b.csv]}", Loads, Loads.Replace("load", "pv")).Warnings));

    [Fact]
    public void AColumnInTwoFiles_IsRefusedUntilOneIsChosen()
    {
        string both = "time,load,pv\n" + Rows(Monday, 60, Enumerable.Repeat("1,1", 4));

        Assert.Contains("'load' in a.csv and b.csv", Refused("{series: [a.csv, b.csv]}", Loads, both));
        Assert.Equal(0.1, Join("{series: [{file: a.csv, profiles: {load: load}}, b.csv]}", Loads, both).Table.Columns[0][0]);
    }

    [Fact]
    public void TheNetworksSeries_GiveEachLoadItsPAndQ()
    {
        Network network = Feeder([new(1, 10, 4, "H0"), new(1, 100, 40, "H0") { QProfile = "shops" }], new(1, 0, 0, "idle"));
        StoredSeries[] stored =
        [
            Stored("loads", "time;H0_qload;H0_pload;unused\n02.06.2025 00:00;0.25;0.5;1\n02.06.2025 01:00;-0.5;1;1\n"),
            Stored("more", "time;shops\n02.06.2025 00:00;0.75\n02.06.2025 01:00;0\n"),
        ];

        (ScenarioSettings scenarios, Findings findings) = Bind("{from_network: true}", network, stored);
        ScenarioBatch batch = new(new ScenarioDemand(network, scenarios), [0, 1]);

        Assert.Empty(findings.Faults.Concat(findings.Warnings));
        Assert.Equal((55, 1 + 30), batch.LoadAt(1, 0));
        Assert.Equal((110, -2), batch.LoadAt(1, 1));
    }

    [Fact]
    public void ASampledLoad_HasOneNoiseForPAndQ()
    {
        Network network = Feeder([new(1, 8, 4) { QProfile = "q" }], new(1, 0, 0));
        (ScenarioSettings scenarios, _) = Bind(
            "{from_network: true, sample: {count: 2, load_spread: 0.2}}", network, [Stored("s", "time,load,q\n2025-06-02,1,0.5")]);

        (double kw, double kvar) = new ScenarioBatch(new ScenarioDemand(network, scenarios), [1]).LoadAt(1, 0);

        Assert.NotEqual(8, kw);
        Assert.Equal(kw / 4, kvar);
    }

    [Fact]
    public void TheNetworksSeries_JoinTheStudysOwn()
    {
        Network network = Feeder([new(1, 1, 1, "homes")], new(1, 1, 0, "pv"));
        StoredSeries[] stored = [Stored("loads", "time,homes\n" + Rows(Monday.AddHours(10), 60, [0.1, 0.2, 0.3]))];

        Assert.Equal(
            [[0.2, 0.3], [0.75, 0.25]], Bind("{from_network: true, series: day.csv}", network, stored).Scenarios.Table.Columns);
    }

    [Fact]
    public void TheNetworksSeries_AreNeitherMissedNorPassedOverInSilence()
    {
        Network network = Feeder([new(1, 1, 1)], new(1, 0, 0));
        StoredSeries[] stored = [new("loads", () => throw new InvalidOperationException("They are not asked for."))];

        Assert.Contains("holds none", Assert.Single(Bind("{from_network: true}", network, []).Findings.Faults).Cause);
        Assert.Contains("scenarios.from_network", Assert.Single(Bind("{}", network, stored).Findings.Warnings).Cause);
        Assert.Empty(Bind("{from_network: false}", network, stored).Findings.Warnings);
    }

    private static (ScenarioTable Table, string[] Warnings) Join(string keys, string a, string b)
    {
        StudyFile file = StudyText.Read(Solar + keys, ("a.csv", a), ("b.csv", b));
        return (file.Cases[0].Study.Scenarios.Table, [.. file.Warnings.Select(warning => $"{warning}")]);
    }

    private static string Refused(string keys, string a, string b) =>
        $"{Assert.Single(StudyText.Faults(Solar + keys, ("a.csv", a), ("b.csv", b)))}";

    private static StoredSeries Stored(string name, string csv) => new(name, () => Encoding.UTF8.GetBytes(csv));

    private static Network Feeder(Load[] loads, ExistingGenerator generator) =>
        new("feeder", [new("1", 10), new("2", 10)], [], [new(0, 1)], loads, [generator]);

    private static (ScenarioSettings Scenarios, Findings Findings) Bind(string keys, Network network, StoredSeries[] stored)
    {
        Findings findings = new("s.yaml");
        Setting root = StudyKeys.Root.Check(YamlReader.Read($"{StudyText.Least}scenarios: {keys}", findings), "", findings);
        NamedFiles named = new(StudyText.Files(("day.csv", StudyText.Day)), "s.yaml");
        return (new ScenarioBinder(root, named, findings).Bind(network, stored), findings);
    }
}
