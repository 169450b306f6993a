using Headroom.Benchmarks.Studies;
using Headroom.Testing;

namespace Headroom.Benchmarks.Surveys;

/// <summary>A kind of question, as it is put to any <see cref="MadeUpNetwork"/>.</summary>
/// <param name="Name">For the tables.</param>
/// <param name="Command">Of the tool.</param>
/// <param name="Keys">Those of the study beside its network, scenarios and limits, by the feeders' last buses.</param>
internal sealed record StudyKind(string Name, string Command, Func<List<int>, string> Keys)
{
    private const string Solar = "generators: [{name: pv, profile: pv, max_units: 4, max_kw: 12000, min_power_factor: 0.95}]";
    private const string Sops = "sops: {branches: ties, max_units: 2, max_kva: 2000}";
    private const string Cables = "upgrades: [{name: second, branches: lines, parallel: true, cost_per_km: 80000}]";

    /// <summary>Searches have a set length, so that sizes compare.</summary>
    private const string Short = "search: {population: 24, generations: 3}";

    public static StudyKind[] All { get; } =
    [
        new("capacity", "capacity", _ => $"{Solar}\nobjectives: [hosting_kw]"),
        new("queue", "connect", ends => $"{Applicants(ends)}\n{Cables}\nobjectives: [annual_cost]\n{Short}"),
        new("outages", "evaluate", ends =>
            $"contingencies: {{branches: [1, 3, {ends[0] + 2}, {ends[^1]}]}}\ncosts: {{unserved_per_kwh: 10}}\n"
            + "objectives: [annual_cost]"),
        new("hourly switching", "evaluate", _ => "switching: per-scenario\nobjectives: [loss_kw]"),
        new("losses", "run", _ => $"switching: static\n{Sops}\nobjectives: [loss_kw]\n{Short}"),
        new("hosting", "run", _ => $"switching: static\n{Solar}\nobjectives: [hosting_kw]\n{Short}"),
        new("front", "run", _ => $"switching: static\n{Solar}\n{Sops}\nobjectives: [hosting_kw, annual_cost]\n{Short}"),
        new("cables and banks", "run", ends =>
            $"switching: none\n{Applicants(ends)}\n{Cables}\ncapacitors: {{buses: [{ends[0]}, {ends[^1]}], max_kvar: 600, "
            + $"step_kvar: 150, max_switchings_per_day: 4}}\nobjectives: [annual_cost]\n{Short}"),
        new("battery", "run", ends =>
            $"switching: none\ngenerators: [{{name: pv, profile: pv, buses: [{ends[0]}], max_kw: 12000}}]\nstorage: {{buses: "
            + $"[{ends[0]}], max_kw: 2000, max_kwh: 8000, cost_per_kw: 270, cost_per_kwh: 232}}\n"
            + $"objectives: [hosting_kw]\n{Short}"),
        new("three phases", "run", _ => $"switching: none\n{Solar}\nobjectives: [hosting_kw]\n{Short}") { HasPhases = true },
    ];

    private bool HasPhases { get; init; }

    /// <summary>Puts it to a network in so many hours of the examples' year, from the first of May on and round again.</summary>
    public Measured Run(int buses, int hours)
    {
        const int PerFeeder = 50, May = 120 * 24;
        using Scratch scratch = new();
        MadeUpNetwork network = new(buses, Math.Min(PerFeeder, buses / 2), (ulong)(buses + Array.IndexOf(All, this)));
        string[] year = File.ReadAllLines(Checkout.Path("examples/synthetic-year.csv"));
        string Row(int hour) =>
            $"{new DateTime(2025, 5, 1).AddHours(hour):s},{year[1 + ((May + hour) % (year.Length - 1))].Split(',', 2)[1]}";
        string series = scratch.Write("hours.csv", string.Join('\n', Enumerable.Range(0, hours).Select(Row).Prepend(year[0])));
        string study = scratch.Write("study.yaml", $$"""
            network: {{(HasPhases ? network.WriteUnbalanced(scratch) : network.WriteBalanced(scratch))}}
            scenarios: { series: {{series}} }
            limits: {voltage_pu: [0.93, 1.05]}
            {{Keys(network.Ends)}}
            """);
        string[] plan = Command == "evaluate" ? [scratch.Write("plan.json", "{}")] : [];
        return Measured.Tool([Command, study, .. plan, "--out", scratch["out"], "--workers", "1"]).Succeeded();
    }

    private static string Applicants(List<int> ends) => $"connections: [{{name: farm, bus: {ends[0]}, kw: 6000, profile: pv}}, "
        + $"{{name: depot, bus: {ends[^1]}, kw: 3000, kind: load}}]";
}
