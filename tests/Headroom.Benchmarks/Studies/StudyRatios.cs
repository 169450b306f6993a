using Headroom.Benchmarks.Flows;
using Headroom.Grid.Networks;
using Headroom.Testing;

namespace Headroom.Benchmarks.Studies;

/// <summary>Whole runs of the tool, start-up, actors, journal and result files included.</summary>
internal static class StudyRatios
{
    private static readonly string Year = Checkout.Path("examples/synthetic-year.csv");

    public static void Run(Bench bench)
    {
        Bench.Header("run", "seconds", "processor seconds", "MB", "ratio");
        if (bench.Wants("sampled"))
            Sampled(bench);
        foreach (int millions in ((int[])[40, 70]).Where(millions => bench.Wants($"workers {millions}")))
            Workers(millions);
        if (bench.Wants("years"))
            Years();
        if (bench.Wants("meters"))
            Meters();
        foreach (string network in bench.Networks.Where(network => bench.Wants($"hosting {network}")))
            Hosting(bench, network);
    }

    private static void Sampled(Bench bench)
    {
        const long Count = 20_000_000;
        double? peerSeconds = bench.Peer is null ? null : FlowRatios.PeerSeconds(bench.Read("taiwan83"), bench.Peer);
        Measured few = Study(
            "sampled: evaluate 2 million on taiwan83, one worker", "evaluate", Bare(Count / 10), "--workers", "1");
        Study(
            "sampled: 20 million", "evaluate", Bare(Count),
            run =>
                $"{run.Seconds / few.Seconds:0.0} times as long"
                + (peerSeconds is null ? "" : $"; {peerSeconds * Count / run.Seconds:0.0} times the peer's flows a second"),
            "--workers", "1");
        Measured some = Study("sampled: 10 million", "evaluate", Bare(Count / 2));
        Study(
            "sampled: 100 million", "evaluate", Bare(5 * Count),
            run => $"{run.PeakMb / some.PeakMb:0.00} times the memory, {run.Seconds / some.Seconds:0.0} times as long");
    }

    /// <summary>The best of three turns each, since a virtual machine's cores change speed from minute to minute.</summary>
    private static void Workers(int millions)
    {
        double Seconds(int workers) => Study(
            $"workers: evaluate {millions} million on {workers}", "evaluate", Bare(millions * 1_000_000L),
            "--workers", $"{workers}").Seconds;
        (double One, double Two)[] turns = [.. Enumerable.Range(0, 3).Select(_ => (Seconds(1), Seconds(2)))];
        double ratio = turns.Min(turn => turn.One) / turns.Min(turn => turn.Two);
        Bench.Row("workers: two against one", "", "", "", $"{ratio:0.00} times as fast");
    }

    /// <summary>Ten years as a table: the one year again and again, each time with a little less load.</summary>
    private static void Years()
    {
        using Scratch scratch = new();
        string[] lines = File.ReadAllLines(Year);
        string[] names = lines[0].Split(',');
        (int load, int pv) = (Array.IndexOf(names, "load"), Array.IndexOf(names, "pv"));
        string Table(int years) =>
            SolarYear(
                    scratch.Write(
                        $"{years}.csv",
                        string.Join(
                            '\n',
                            (
                                from year in Enumerable.Range(0, years)
                                from cells in lines.Skip(1).Select(line => line.Split(','))
                                select $"1,{double.Parse(cells[load], null) * (1 - (year / 200.0)):0.#####},{cells[pv]}"
                            ).Prepend("weight,load,pv"))))
                .Replace("series:", "table:");
        Measured one = Study("years: run on 8,760 scenarios", "run", Table(1));
        Study("years: run on 87,600", "run", Table(10), run => $"{run.Seconds / one.Seconds:0.0} times as long");
    }

    /// <summary>A profile for each of 1,000 loads, read, journalled, evaluated and reported.</summary>
    private static void Meters()
    {
        using Scratch scratch = new();
        Measured tenth = Study("meters: evaluate a tenth of a year", "evaluate", MeteredFeeder.Write(scratch, 1000, 3504));
        Study(
            "meters: 35,040 quarter-hours of 1,000 loads", "evaluate", MeteredFeeder.Write(scratch, 1000, 35_040),
            run => $"{run.ProcessorSeconds / tenth.ProcessorSeconds:0.0} times the processor time");
    }

    private static void Hosting(Bench bench, string name)
    {
        Network network = bench.Read(name);
        int feeders = network.Branches.Count(branch =>
            network.Sources.Any(source => source.Bus == branch.From || source.Bus == branch.To));
        double feederKw = 100 * Math.Round(network.NominalLoadKw / feeders / 100);
        string study = $$"""
            network: {{bench.PathOf(name)}}
            scenarios: {series: {{Year}}, reduce: {method: backward, count: 12} }
            limits: {voltage_pu: [0.93, 1.03]}
            generators:
              - {name: pv, profile: pv, buses: all, max_units: 12, max_kw: {{2 * feederKw}}, step_kw: 100}
            sops: {branches: all, max_units: 3, max_kva: {{feederKw / 2}}, step_kva: 50}
            objectives: [hosting_kw, annual_cost]
            """;
        using Scratch scratch = new();
        Measured run = Measured.Tool("run", scratch.Write("study.yaml", study), "--out", scratch["out"]).Succeeded();
        Print(
            $"hosting {name}: a year with SOPs", run,
            Targets.Audit(scratch["study.yaml"], scratch["out"]) ?? "the audit holds");
    }

    private static string Bare(long count) =>
        $"network: taiwan83\nscenarios: {{sample: {{count: {count}, load_spread: 0.1}}}}\n"
        + "limits: {risk: 0.5}\nobjectives: [loss_kw]";

    private static string SolarYear(string series) =>
        File.ReadAllText(Checkout.Path("examples/solar-year.yaml")).Replace("synthetic-year.csv", series);

    private static Measured Study(string name, string command, string study, params string[] options) =>
        Study(name, command, study, _ => "", options);

    private static Measured Study(
        string name, string command, string study, Func<Measured, string> ratio, params string[] options)
    {
        using Scratch scratch = new();
        string[] plan = command == "evaluate" ? [scratch.Write("plan.json", "{}")] : [];
        Measured run = Measured
            .Tool([command, scratch.Write("study.yaml", study), .. plan, "--out", scratch["out"], .. options])
            .Succeeded();
        Print(name, run, ratio(run));
        return run;
    }

    private static void Print(string name, Measured run, string ratio) =>
        Bench.Row(name, $"{run.Seconds:0.0}", $"{run.ProcessorSeconds:0.0}", $"{run.PeakMb:0}", ratio);
}
