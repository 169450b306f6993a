using Headroom.Benchmarks.Studies;
using Headroom.Testing;

namespace Headroom.Benchmarks.Surveys;

/// <summary>Studies that are easily made slow, each beside another build of the tool, with what both found.</summary>
internal static class Corners
{
    private const int DeepBuses = 2000;

    /// <summary>Of <c>reference/</c>, each with its command.</summary>
    private static readonly (string Study, string Command)[] All =
    [
        ("time/tiny", "run"), ("solar-year", "run"), ("time/burnt-power", "run"), ("time/one-objective", "run"),
        ("time/per-scenario", "run"), ("deep-feeder", "capacity"), ("time/one-outage", "evaluate"),
        ("time/all-outages", "evaluate"),
    ];

    /// <param name="bench">With the public data.</param>
    /// <param name="other">The other build's program; null for none.</param>
    public static void Run(Bench bench, string? other)
    {
        Bench.Header("study", "processor seconds", "answer", "the other's", "its answer", "times as fast");
        foreach ((string name, string command) in All.Where(each => bench.Wants(each.Study)))
        {
            using Scratch scratch = new();
            string study = command == "capacity"
                ? scratch.Write("deep.yaml", $"network: {new MadeUpNetwork(DeepBuses, DeepBuses, 1).WriteBalanced(scratch)}\n"
                    + "objectives: [hosting_kw]")
                : Targets.Copy(Checkout.Path($"reference/{name}.yaml"), bench.PublicData, null, scratch);
            string[] plan = command == "evaluate" ? [scratch.Write("plan.json", "{}")] : [];
            string[] asked = [command, study, .. plan, "--workers", "1"];

            // Release 0.1.0 takes hours over all outages.
            Measured? theirs = other is null || name.EndsWith("outages", StringComparison.Ordinal) ? null
                : Measured.Program(other, [.. asked, "--out", scratch["theirs"]]).Succeeded();
            Measured own = Measured.Tool([.. asked, "--out", scratch["own"]]).Succeeded();
            Bench.Row(
            [
                Path.GetFileName(name), $"{own.ProcessorSeconds:0.0}", Answer(scratch["own"]),
                .. theirs is null ? (string[])["", "", ""] : [$"{theirs.ProcessorSeconds:0.0}", Answer(scratch["theirs"]),
                    $"{theirs.ProcessorSeconds / own.ProcessorSeconds:0.0}"],
            ]);
        }
    }

    /// <summary>A map's sum; else the most hosting and the least cost on the front.</summary>
    private static string Answer(string folder)
    {
        string file = Path.Combine(folder, File.Exists(Path.Combine(folder, "front.csv")) ? "front.csv" : "capacity.csv");
        string[][] rows = [.. File.ReadLines(file).Select(line => line.Split(','))];
        IEnumerable<double> Column(string name) =>
            rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], name)], null));
        return rows[0].Contains("kw") ? $"{Column("kw").Sum():N0} kW in all"
            : $"{Column("hosting_kw").Max():N0} kW; {Column("annual_cost").Min():N0} a year";
    }
}
