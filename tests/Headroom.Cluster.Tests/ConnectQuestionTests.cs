using System.Text;
using System.Text.Json.Nodes;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Testing;
using static Headroom.Cluster.Tests.TestNode;

namespace Headroom.Cluster.Tests;

/// <summary>Each of two feeders is 2 ohms long at 10 kV, and takes 2,625 kW; a second circuit doubles that.</summary>
public sealed class ConnectQuestionTests : IDisposable
{
    private const string Queue = """
        network: net
        limits: {voltage_pu: [0.95, 1.05]}
        connections:
          - {name: small, bus: a, kw: 1000}
          - {name: large, bus: a, kw: 3000}
          - {name: other, bus: b, kw: 3000}
          - {name: huge, bus: b, kw: 9000}
        upgrades: [{name: second, parallel: true, cost: 5000000}]
        search: {population: 8, generations: 3}

        """;

    private readonly Scratch scratch = new();

    public ConnectQuestionTests()
    {
        scratch.Write("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\ns,10,0,0,1\na,10,0,0,\nb,10,0,0,\n");
        scratch.Write("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\nA,s,a,2,0,closed\nB,s,b,2,0,closed\n");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Queue_NodeDiesInTheSecondFix_GoesOnToTheSameBytes_AndEachFixKeepsTheOneBefore()
    {
        Submission submission = Load(Queue);
        await using TestNode whole = new(scratch["whole.db"], (_, _, _) => { });
        await using (TestNode held = new(
            scratch["first.db"], (_, job, token) =>
                token.WaitHandle.WaitOne(job.Fix?.Applicant == 2 && job.Replay is not null ? Timeout.Infinite : 0)))
        {
            await held.SubmitAsync(submission);
            await held.StatusAsync(submission.Id, status => status.Stage == "fix 2 of 3: checking every scenario");
            await held.Node.OrderAsync(submission.Id, Verb.Pause, Token);
            await held.Node.OrderAsync(submission.Id, Verb.Resume, Token);
            held.CopyJournal(scratch["killed.db"]);
        }
        bool wentBack = false;

        await using TestNode restarted = new(scratch["killed.db"], (_, job, _) => wentBack |= !(job.Fix?.Applicant >= 2));

        byte[] result = await whole.ResultAsync(await whole.SubmitAsync(submission), "connections.json");
        Assert.Equal(result, await restarted.ResultAsync(submission.Id, "connections.json"));
        Assert.False(wentBack);
        JsonArray offers = JsonNode.Parse(result)!["connections"]!.AsArray();
        Assert.Equal([1000, 1625, 2625, 0], offers.Select(each => (double)each!["firm_kw"]!));
        Assert.Equal(
            [null, "A", "A B", null],
            offers.Select(each =>
                each!["fix"] is { } fix ? string.Join(' ', fix["upgrades"]!.AsArray().Select(unit => unit!["branch"])) : null));
    }

    [Fact]
    public async Task Campaign_HasARowForEachQueue()
    {
        await using TestNode node = new(scratch["journal.db"], (_, _, _) => { });

        string id = await node.SubmitAsync(Load(Queue + "campaign: {limits.voltage_pu: [[0.95, 1.05], [0.5, 1.5]]}"));

        string[] rows = Encoding.UTF8.GetString(await node.ResultAsync(id, "comparison.csv")).Split('\n');
        Assert.EndsWith(",folder,applicants,fitting,fixed,asked_kw,firm_kw,fix_annual_cost,error", rows[0]);
        Assert.Contains(",4,1,2,16000,5250,", rows[1]);
        Assert.EndsWith(",4,4,0,16000,16000,,", rows[2]);
    }

    [Theory]
    [InlineData("kw: 3000, profile: pv", 0.25, "risk_hours", 2190,
        "Its full size is firm only by the accepted risk of 25 %: it breaks a limit for 2,190 hours a year.")]
    [InlineData("kw: 4160, volt_watt: [[1.03, 1], [1.05, 0]]", 0, "curves_percent", 50,
        "Its full size is firm. Its own inverter curves take 50 % of its energy")]
    [InlineData("kw: 1000, max_kva: 800, volt_var: ieee1547", 0, "curtailed_percent", 20,
        "Its full size is firm. Its own inverter curves take 20 % of its energy")]
    public async Task Reply_SaysWhatAFirmSizeRestsOn(string terms, double risk, string field, double value, string sentence)
    {
        scratch.Write("rows.csv", "weight,load,pv\n1,1,1\n3,1,0.5\n");

        JsonNode offer = (await AnswerAsync($$"""
            network: net
            scenarios: {table: rows.csv}
            limits: {voltage_pu: [0.95, 1.05], risk: {{risk}}}
            connections: [{name: farm, bus: a, {{terms}}}]
            """))["connections"]![0]!;

        Assert.True((bool)offer["fits"]!);
        Assert.Equal(value, (double)offer[field]!, 1e-3);
        Assert.StartsWith(sentence, (string)offer["answer"]![1]!);
    }

    [Fact]
    public async Task Queue_ListsWhatIsBrokenBeforeAnyApplicant_AfterItsFixesToo()
    {
        scratch.Write("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\ns,10,0,0,1\na,10,0,0,\nb,10,4500,0,\n");

        JsonNode result = await AnswerAsync("""
            network: net
            limits: {voltage_pu: [0.95, 1.05]}
            connections: [{name: farm, bus: a, kw: 3000}]
            search: {population: 4, generations: 1}
            """);

        JsonNode broken = result["already_broken"]!.AsArray().Single()!;
        Assert.Equal(("min_voltage", "b"), ((string)broken["limit"]!, (string)broken["where"]!));
        Assert.Equal(0.9, (double)broken["value"]!, 1e-6);
        Assert.EndsWith("the 1 limit that the network already breaks.", (string)result["connections"]![0]!["answer"]![3]!);
    }

    [Fact]
    public async Task Fix_NamesBothSizesOfABattery()
    {
        scratch.Write("hours.csv", "time,load,pv\n2024-06-01 12:00,1,1\n2024-06-01 13:00,1,0\n");

        JsonNode result = await AnswerAsync("""
            network: net
            scenarios: {series: hours.csv}
            limits: {voltage_pu: [0.95, 1.05]}
            connections: [{name: farm, bus: a, kw: 3000, profile: pv}]
            storage: {buses: [a], min_kw: 500, max_kw: 500, min_kwh: 900, max_kwh: 900}
            search: {population: 4, generations: 1}
            """);

        Assert.Contains(": 500 kW and 900 kWh at bus a.", result["connections"]![0]!["answer"]!.ToJsonString());
    }

    [Fact]
    public void Study_WithNoConnections_IsRefused() =>
        Assert.Contains("has no connections", Assert.Throws<InputException>(() => Load("network: net")).Message);

    private async Task<JsonNode> AnswerAsync(string study)
    {
        await using TestNode node = new(scratch["journal.db"], (_, _, _) => { });
        return JsonNode.Parse(await node.ResultAsync(await node.SubmitAsync(Load(study)), "connections.json"))!;
    }

    private Submission Load(string study) => Submission.Load(Question.Connect, scratch.Write("study.yaml", study));
}
