using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;

namespace Headroom.Formats.Tests.Studies;

/// <summary>Seeded damage to sound files ends in a value or a fault that names a file, and in nothing else.</summary>
public sealed partial class StudyFuzzTests
{
    private const int Trials = 400;

    private static readonly string[] Pieces =
    [
        "", "", "\n", "\t", " ", ":", ",", ";", "-", ".", "/", "[", "]", "{", "}", "[]", "{}", "\"", "'",
        "#", "&a ", "*a", "<<: ", "!!x ", "? ", "|", "%",
        "\\", "\"\\U99999999\"", "\"\\ud800\"", "---", "null",
        "0", "-1", "1", "13", "60", "9999", "1e308", "1e-320", "99999999999999999999", "NaN",
        "all", "true", "loss_kw", "name", "٣", "\u0001", "\u2028", "Z", "+99:99",
    ];

    [Fact]
    public void Study_Damaged() => Survives(StudyText.EveryKey, text => StudyText.Read(text));

    [Fact]
    public void Campaign_Damaged() => Survives(
        StudyText.Least + """
        generators: [{name: g, buses: [5], max_kw: 1}]
        campaign:
          generators.g.buses[0]: [3, 4]
          limits.voltage_pu: [[0.9, 1.1]]
          kind: {a: &a {sops.max_kva: 1}, b: {<<: *a, generators.max_kw: 2, robustness.tolerance.loss_kw: 3}}
        """,
        text => StudyText.Read(text));

    [Fact]
    public void Plan_Damaged()
    {
        Study study = StudyText.One(StudyText.EveryKey);
        Survives(
            """
            {"format": 1, "recommended": 0, "plans": [{"open": ["7", "9", "14", "32", "37"], "generators": [{"name": "pv", "bus": "7", "kw": 300}],
             "sops": [{"branch": "37", "kva": 200}], "capacitors": [{"bus": "24", "kvar": 300}]}]}
            """,
            text => PlanReader.Read(StudyText.Files(("p.json", text)), "p.json", study));
    }

    [Theory]
    [InlineData("time,load\n2025-03-30T00:00+01:00,0.5\n2025-03-30T01:00+01:00,0.6\n2025-03-30T03:00+02:00,0.7\n")]
    [InlineData("date;hour;load\n13/01/2025;23;0,5\n13/01/2025;24;0,6\n14/01/2025;1;0,7\n")]
    [InlineData("time,weight,load\n1,2,0.5\n2,3,0.6\n3,1,0.7\n")]
    [InlineData("year,month,day,hour,minute,load\n2024,2,29,23,30,0.5\n2024,3,1,0,0,0.6\n")]
    [InlineData("time,load\n23:00,0.5\n00:00,0.6\n01:00,0.7\n")]
    public void Series_Damaged(string series) => Survives(series, text =>
    {
        ScenarioTable table = StudyText.One(
            StudyText.Least + "scenarios: {series: y.csv, profiles: {load: {scale: peak}}}", ("y.csv", text)).Scenarios.Table;
        Assert.Equal(1, table.Weights.Sum(), 1e-9);
        Assert.All(table.Weights, weight => Assert.InRange(weight, 0, 1));
        Assert.All(table.Columns[0], value => Assert.InRange(value, -1, 1));
    });

    private static void Survives(string sound, Action<string> read)
    {
        read(sound);
        string[] tokens = [.. Token().Matches(sound).Select(match => match.Value)];
        int refused = 0;
        for (int seed = 0; seed < Trials; seed++)
        {
            Random random = new(seed);
            string[] damaged = [.. tokens];
            for (int edits = 1 + random.Next(3); edits > 0; edits--)
            {
                int at = random.Next(tokens.Length);
                damaged[at] =
                    (random.Next(3) == 0 ? tokens[at] : "") + random.GetItems(random.Next(3) == 0 ? tokens : Pieces, 1)[0];
            }
            string text = string.Concat(damaged);
            Exception? thrown = Record.Exception(() => read(text));
            Assert.True(
                thrown is null or InputException { Faults: [{ File.Length: > 0, Cause.Length: > 0 }, ..] }, $"{text}\n{thrown}");
            refused += thrown is null ? 0 : 1;
        }
        Assert.InRange(refused, 1, Trials - 1);
    }

    [GeneratedRegex(@"\w+|\W")]
    private static partial Regex Token();
}
