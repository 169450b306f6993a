using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Promises;

/// <summary>
/// The files, fields and columns that the tool writes. Only what these studies bring out is listed, so a new device, limit or
/// file needs a case here. Each case leaves the search no choice of site, so that the columns do not depend on what it finds.
/// </summary>
public sealed class ResultFieldTests : IDisposable
{
    private const string Study = """
        network: ieee33
        scenarios: {series: day.csv}
        limits: {voltage_pu: [0.9, 1.1], current_a: 400}
        switching: none
        generators:
          - {name: pv, profile: pv, buses: [18], min_units: 1, min_kw: 100, max_kw: 500}
        objectives: [annual_cost]
        search: {population: 4, generations: 1}

        """;

    private const string Cases = """
        campaign:
          case:
            devices:
              sops: {branches: [33], min_units: 1, min_kva: 100, max_kva: 100}
              capacitors: {buses: [30], min_units: 1, min_kvar: 300, max_kvar: 300, step_kvar: 150}
              tap_changer: {min_pu: 1, max_pu: 1.02, step_pu: 0.02}
              demand_response: {buses: [24], max_fraction: 0.2}
              contingencies: {branches: [17]}
              costs: {unserved_per_kwh: 10}
              robustness: {tolerance: {loss_kw: 40}}
            limits:
              limits: {current_a: 400, export_kw: 1000, generation_kw: 1000, bus_backfeed: false, overcompensation: false}
              generators:
                - {name: pv, profile: pv, buses: [24], min_units: 1, min_kw: 100, max_kw: 100, curtailment: 0.1}
                - {name: chp, buses: [25], min_units: 1, min_kw: 50, max_kw: 50, max_kva: 60, min_power_factor: 0.9}
            switched: {switching: per-scenario}
            sampled: {scenarios.sample: {count: 20, load_spread: 0.1}}
            unsolvable: {scenarios: {table: collapse.csv}}
            exact: {search.method: exact, objectives: [hosting_kw]}
            built:
              connections: [{name: farm, bus: 18, kw: 300, profile: pv}, {name: depot, bus: 22, kw: 100, kind: load}]
              upgrades: [{name: second, branches: [2], parallel: true}]
              storage: {buses: [33], min_units: 1, min_kw: 50, max_kw: 50, min_kwh: 100, max_kwh: 100}
              multi_sops: {sites: [[18, 22, 33]], max_kva: 300, loss_factor: 0}
              objectives: [loss_kw]

        """;

    private const string Codes = """
        network: valley
        scenarios: {series: day.csv}
        limits: {voltage_pu: [0.95, 1.05], voltage_change_pu: 0.2, one_way: [s1]}
        faults: {max_ka: 16, source_mva: 2000}
        generators: [{name: pv, profile: pv, max_kw: 100, curtailment: 0.05}]
        connections: [{name: school, bus: N2, kw: 100, profile: pv}, {name: farm, bus: N6, kw: 5000, profile: pv}]
        capacity: {samples: 3, unit_kw: 100}
        search: {population: 6, generations: 2}

        """;

    private readonly Scratch scratch = new();

    public ResultFieldTests()
    {
        scratch.Write(
            "day.csv",
            "time,load,pv\n2025-06-02T00:00,0.5,0\n2025-06-02T06:00,0.7,0.3\n2025-06-02T12:00,0.6,1\n2025-06-02T18:00,1,0.1\n");
        scratch.Write("collapse.csv", "weight,load,pv\n1,0.5,1\n1,30,0\n");
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task FilesOfStudiesAndCampaigns_AreAsApproved()
    {
        scratch.Write("cases.yaml", Study + Cases);
        scratch.Write("seeds.yaml", Study + "campaign: {search.seed: [1, 2]}\n");

        await RunAsync("run cases.yaml --out cases");
        await RunAsync("run seeds.yaml --out seeds");

        string[] campaigns = [scratch["cases"], scratch["seeds"]];
        Listing.Check(
            "result-files",
            [
                .. campaigns.SelectMany(folder => OfFolder("campaign", folder)),
                .. campaigns.SelectMany(Directory.GetDirectories).SelectMany(folder => OfFolder("study", folder)),
                .. campaigns.SelectMany(Directory.GetDirectories).Select(folder => $"campaign {Path.GetFileName(folder)}/"),
            ]);
    }

    [Fact]
    public async Task OutputOfOtherCommands_IsAsApproved()
    {
        scratch.Write("tight.yaml", Study.Replace("[0.9, 1.1]", "[0.95, 1.05]"));
        await RunAsync("capacity tight.yaml --out capacity");
        scratch.Write("bands.yaml", Study + "campaign: {limits.current_a: [300, 400]}\n");
        await RunAsync("capacity bands.yaml --out bands");
        scratch.Write("codes.yaml", Codes);
        await RunAsync("connect codes.yaml --out connect");
        scratch.Write("queues.yaml", Codes + "campaign: {limits.current_a: [900]}\n");
        await RunAsync("connect queues.yaml --out queues");
        await RunAsync("convert taiwan83 network");
        await RunAsync("convert valley valley.geojson");
        scratch.Write("rated/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\n1,11,0,0,1\n2,11,100,20,\n");
        scratch.Write("rated/branches.csv", "branch,from,to,r_ohm,x_ohm,state,max_a\n1,1,2,0.5,0.4,closed,200\n");

        Listing.Check(
            "command-output",
            [
                .. OfFolder("capacity --out", scratch["capacity"]),
                .. OfFolder("capacity of a campaign", scratch["bands"]),
                .. OfJson("capacity --spread", await RunAsync("capacity codes.yaml --spread load --json")),
                .. OfJson("capacity --spread", await RunAsync("capacity codes.yaml --spread random --json")),
                .. OfJson("capacity --geojson", await RunAsync("capacity codes.yaml --geojson")),
                .. OfFolder("connect", scratch["connect"]),
                .. OfFolder("connect of a campaign", scratch["queues"]),
                .. OfFolder("convert", scratch["network"]),
                .. OfJson("convert .geojson", File.ReadAllText(scratch["valley.geojson"])),
                .. OfJson("capacity --json", await RunAsync("capacity ieee33 --json")),
                .. OfCsv("capacity --csv", await RunAsync("capacity ieee33 --csv")),
                .. OfJson("flow --json", await RunAsync("flow rated --json")),
                .. OfJson("reconfigure --json", await RunAsync("reconfigure rated --json")),
                .. OfJson("reconfigure --json", await RunAsync("reconfigure civanlar16 --method exact --json")),
                .. OfCsv("reduce", await RunAsync("reduce day.csv --count 2")),
            ]);
    }

    private async Task<string> RunAsync(string command) =>
        (await Tool.RunAsync(scratch.Folder, command.Split(' '))).Expect().Output;

    private static IEnumerable<string> OfFolder(string writer, string folder) => Directory.GetFiles(folder)
        .Where(path => !Path.GetFileName(path).StartsWith("journal.db", StringComparison.Ordinal))
        .SelectMany(path =>
        {
            string name = $"{writer} {Path.GetFileName(path)}";
            return Path.GetExtension(path) switch
            {
                ".json" => OfJson(name, File.ReadAllText(path)),
                ".csv" => OfCsv(name, File.ReadAllText(path)),
                _ => [name],
            };
        });

    private static IEnumerable<string> OfJson(string name, string text) => JsonFacts.OfDocument($"{name} ", JsonNode.Parse(text));

    private static IEnumerable<string> OfCsv(string name, string text) =>
        text.Split('\n')[0].Split(',').Select(column => $"{name} column {column}");
}
