using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Opening;
using Headroom.Grid.Networks;
using Headroom.Testing;
using Row = System.Collections.Generic.Dictionary<string, double>;

namespace Headroom.Cli.Tests.Runs;

/// <summary>The example with all three stages, with a short search.</summary>
public sealed class RobustDayTests
{
    private static readonly string Example = Checkout.Path("examples/robust/robust-day.yaml"),
        Day = Checkout.Path("examples/robust/one-day.csv");
    private static readonly Network Network = NetworkReader.Read(DiskFiles.Around(Example).Files, "ieee33").Network;

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Run_RobustDay_HasObjectivesThatItsFilesBearOutAndSurvivesAKill()
    {
        using Scratch scratch = new();
        scratch.Write("one-day.csv", File.ReadAllText(Day));
        scratch.Write("study.yaml", File.ReadAllText(Example) + "search: {population: 8, generations: 2}\n");

        (await Tool.RunAsync(scratch.Folder, "run", "study.yaml", "--out", "whole")).Expect();
        using Tool killed = Tool.Start(scratch.Folder, ["run", "study.yaml", "--out", "resumed", "--workers", "1"]);
        await JournalPeek.UntilAsync(killed, scratch["resumed"], status => status.Generation > 0);
        killed.Kill();
        (await Tool.RunAsync(scratch.Folder, "run", "study.yaml", "--out", "resumed")).Expect();

        Assert.True((bool)JsonNode.Parse(File.ReadAllText(scratch["resumed/run.json"]))!["resumed"]!);
        foreach (string file in new[] { "result.json", "operation.csv", "contingencies.csv" })
            Assert.Equal(File.ReadAllBytes(scratch[$"whole/{file}"]), File.ReadAllBytes(scratch[$"resumed/{file}"]));
        JsonNode result = JsonNode.Parse(File.ReadAllText(scratch["whole/result.json"]))!;
        AssertObjectives(
            result["plans"]![(int)result["recommended"]!]!, Read(scratch["whole/operation.csv"]),
            Read(scratch["whole/contingencies.csv"]));
    }

    private static void AssertObjectives(JsonNode plan, Row[] operation, Row[] outages)
    {
        Row[] profiles = Read(Day);
        Figures Mean(double loadError, double pvError)
        {
            Figures[] hours =
                [.. operation.Zip(profiles, (row, hour) => Solve(row, hour["load"] * (1 + loadError), 1 + pvError))];
            return new(
                hours.Average(hour => hour.LossKw), hours.Average(hour => hour.Deviation), hours.Average(hour => hour.Vcpi),
                hours.Average(hour => hour.ImportKw), hours.Average(hour => hour.ShedKw), hours.Average(hour => hour.SopKva));
        }

        Figures forecast = Mean(0, 0);
        double radius = 1;
        for (int degree = 0; degree < 360; degree += 2)
        {
            bool Breaks(double distance) =>
                Mean(distance * Math.Cos(degree * Math.PI / 180), distance * Math.Sin(degree * Math.PI / 180)) is var moved
                && (Math.Abs(moved.LossKw - forecast.LossKw) > 40 || Math.Abs(moved.Deviation - forecast.Deviation) > 0.3);
            for (double stride = Breaks(radius) ? radius / 2 : 0; stride > 1e-5; stride /= 2)
                radius -= Breaks(radius - stride) ? stride : 0;
        }

        double sopKva = plan["sops"]!.AsArray().Sum(sop => (double)sop!["kva"]!),
            bankKvar = plan["capacitors"]!.AsArray().Sum(bank => (double)bank!["kvar"]!);
        int switchings = operation.Zip(operation.Skip(1), (row, next) =>
            row.Count(cell => cell.Key.StartsWith("capacitor@", StringComparison.Ordinal) && next[cell.Key] != cell.Value)).Sum();
        double cost =
            (0.08 / (1 - Math.Pow(1.08, -20)) * ((308.8 * sopKva) + (10 * bankKvar)))
            + (0.01 * 308.8 * sopKva)
            + (365 * 0.25 * switchings)
            + (8760 * ((0.5 * forecast.LossKw) + (0.02 * forecast.ImportKw) + forecast.ShedKw))
            + (4 * outages.Sum(outage => outage["shed_kw"] + (10 * outage["unserved_kw"])));
        double Said(string metric) => (double)plan["metrics"]![metric]!;
        Assert.Equal(1, Said("annual_cost") / cost, 1e-5);
        Assert.Equal(1, Said("robust_voltage_deviation") / (forecast.Deviation * 0.2 / radius), 1e-3);
        Assert.Equal(1, Said("robust_sop_utilisation") / (forecast.SopKva / (2 * sopKva) * radius / 0.2), 1e-3);
        Assert.Equal(1, Said("vcpi") / forecast.Vcpi, 1e-5);
        Assert.Equal(
            [930, 60], outages.Select(outage => Math.Round(outage["cut_off_kw"] / profiles.Average(hour => hour["load"]), 2)));
    }

    private static Figures Solve(Row row, double load, double pvScale)
    {
        (Complex[] demand, double[] shunts, double shedKw) = (
            new Complex[Network.Buses.Count], new double[Network.Buses.Count], 0);
        foreach (Load each in Network.Loads)
        {
            string bus = Network.Buses[each.Bus].Id;
            double shed = row.GetValueOrDefault($"shed@{bus}.fraction");
            demand[each.Bus] =
                (load * (1 - shed) * new Complex(each.PKw, each.QKvar)) - (pvScale * row.GetValueOrDefault($"pv@{bus}.p_kw"));
            (shunts[each.Bus], shedKw) = (row.GetValueOrDefault($"capacitor@{bus}.kvar"), shedKw + (shed * load * each.PKw));
        }
        (int Bus, Complex Power)[] ends =
        [
            .. Network
                .Branches.Where(branch => !branch.Closed)
                .SelectMany(branch =>
                    new[] { (branch.From, "from"), (branch.To, "to") }.Select(end =>
                        (
                            end.Item1,
                            new Complex(
                                row.GetValueOrDefault($"sop@{branch.Id}.p_{end.Item2}_kw"),
                                row.GetValueOrDefault($"sop@{branch.Id}.q_{end.Item2}_kvar"))))),
        ];
        foreach ((int bus, Complex power) in ends)
            demand[bus] -= power;
        bool isSolved = Flow.Solve(demand, shunts);
        return new(
            isSolved ? Flow.LossKw - ends.Sum(end => end.Power.Real) : double.PositiveInfinity, Flow.VoltageDeviation,
            Flow.Vcpis.Max(), Math.Max(0, Flow.DrawAt(0).Real), shedKw, ends.Sum(end => end.Power.Magnitude));
    }

    private static PhasorFlow Flow { get; } = new(Network, Network.OpenBranches(), 0);

    /// <summary>The cells that hold numbers.</summary>
    private static Row[] Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return
        [
            .. lines
                .Skip(1)
                .Select(cells =>
                    cells
                        .Index()
                        .Where(cell => double.TryParse(cell.Item, CultureInfo.InvariantCulture, out _))
                        .ToDictionary(cell => lines[0][cell.Index], cell => double.Parse(cell.Item, CultureInfo.InvariantCulture))
                ),
        ];
    }

    private sealed record Figures(double LossKw, double Deviation, double Vcpi, double ImportKw, double ShedKw, double SopKva);
}
