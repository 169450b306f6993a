using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Headroom.Testing;

namespace Headroom.Benchmarks.Studies;

/// <summary>
/// Runs the reference studies. A target is met when a feasible plan of the front reaches both its bounds,
/// <c>evaluate</c> gives that plan the same metrics, and the independent audit holds for both folders.
/// The bound of an exact run must also be as tight as the continuous relaxation.
/// </summary>
internal static partial class Targets
{
    /// <returns>0 if every target is met on every seed.</returns>
    public static int Run(Bench bench, int[] seeds, string? group, string? method)
    {
        if (bench.Shared is null)
        {
            Console.Error.WriteLine("The reference studies are not part of the project. Name their folder with --shared.");
            return 2;
        }
        IEnumerable<IGrouping<string, Target>> studies = File.ReadLines(Path.Combine(bench.Shared, "studies", "targets.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .Where(cells => bench.Wants(cells[0]) && cells[1] == (group ?? cells[1]))
            .GroupBy(cells => cells[0], cells => new Target(Bound.Parse(cells[2]), Bound.Parse(cells[3])));
        Bench.Header("study", "seed", "target", "reached", "verdict", "seconds", "processor seconds", "MB");
        bool metAll = true;
        foreach (
            (IGrouping<string, Target> targets, int seed) in studies.SelectMany(_ => seeds, (targets, seed) => (targets, seed)))
        {
            using Scratch scratch = new();
            string study = Path.Combine(bench.Shared, "studies", $"{targets.Key}.yaml");
            study = method is null ? study : WithMethod(study, method, scratch);
            Measured run = Measured.Tool("run", study, "--seed", $"{seed}", "--out", scratch["run"]);
            string? fault = run.Code != 0 ? $"exit code {run.Code}" : Audit(bench, study, scratch["run"]);
            foreach (Target target in targets)
            {
                JsonNode? plan = run.Code != 0 ? null : target.Nearest(Plans(scratch["run"]));
                (string proof, string? flaw) = run.Code == 0 && method == "exact" ? Proof(study, scratch["run"]) : ("", null);
                string verdict = fault ?? flaw
                    ?? (plan is null || !target.IsMetBy(plan) ? "missed" : Confirm(bench, study, plan, scratch) ?? "met");
                metAll &= verdict == "met";
                Bench.Row(
                    targets.Key, seed, target, plan is null ? "" : target.Reached(plan) + proof, verdict, $"{run.Seconds:0.0}",
                    $"{run.ProcessorSeconds:0.0}", $"{run.PeakMb:0}");
            }
        }
        return metAll ? 0 : 1;
    }

    public static string? Audit(Bench bench, string study, string folder) =>
        Measured.Program("python3", Path.Combine(bench.Shared!, "tools", "audit.py"), study, folder) is { Code: not 0 } audit
            ? audit.Output.Split('\n')[0]
            : null;

    private static JsonNode Result(string folder) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "result.json")))!;

    private static JsonArray Plans(string folder) => Result(folder)["plans"]!.AsArray();

    private static (string Figures, string? Flaw) Proof(string study, string folder)
    {
        if (Result(folder)["bound"] is not { } bound)
            return ("", "no bound");
        double value = (double)bound["value"]!;
        string figures = $"; bound {value:0.###}, gap {(double?)bound["gap"]:0.0 %}";
        if (Relaxation.Of(study) is not double relaxed)
            return (figures, "the relaxation was not solved in time");
        bool isTighter = (string?)bound["objective"] == "hosting_kw" ? value <= relaxed : value >= relaxed;
        return ($"{figures}, relaxation {relaxed:0.###}", isTighter ? null : "the bound is looser than the relaxation");
    }

    private static string? Confirm(Bench bench, string study, JsonNode plan, Scratch scratch)
    {
        Measured evaluation = Measured.Tool(
            "evaluate", study, scratch.Write("plan.json", plan.ToJsonString()), "--out", scratch["plan"], "--fresh");
        return evaluation.Code != 0 || !JsonNode.DeepEquals(Plans(scratch["plan"])[0]!["metrics"], plan["metrics"])
            ? "evaluate disagrees"
            : Audit(bench, study, scratch["plan"]);
    }

    /// <summary>A copy of the study with another method, and with its scenario file named in full.</summary>
    private static string WithMethod(string study, string method, Scratch scratch)
    {
        string text = ScenarioFile()
            .Replace(
                SearchLine().Replace(File.ReadAllText(study), ""),
                file => Path.GetFullPath(file.Value, Path.GetDirectoryName(study)!));
        return scratch.Write(Path.GetFileName(study), $"{text}\nsearch: {{method: {method}}}\n");
    }

    [GeneratedRegex("^search:.*$", RegexOptions.Multiline)]
    private static partial Regex SearchLine();

    [GeneratedRegex(@"[\w./-]+\.csv")]
    private static partial Regex ScenarioFile();

    private sealed record Bound(string Metric, double Value)
    {
        public static Bound? Parse(string cell) =>
            cell.Split('=') is [var metric, var value] ? new(metric, double.Parse(value, CultureInfo.InvariantCulture)) : null;

        public double Of(JsonNode plan) => (double)plan["metrics"]![Metric]!;
    }

    private sealed record Target(Bound? AtLeast, Bound? AtMost)
    {
        public bool IsMetBy(JsonNode plan) => !(AtLeast?.Of(plan) < AtLeast?.Value) && !(AtMost?.Of(plan) > AtMost?.Value);

        /// <summary>
        /// Of the feasible plans that reach the lower bound, or else come nearest to it, that which does best on the upper.
        /// </summary>
        public JsonNode? Nearest(JsonArray plans) => plans.OfType<JsonNode>().Where(plan => (bool)plan["metrics"]!["feasible"]!)
            .MinBy(plan => (Math.Max(0, (AtLeast?.Value - AtLeast?.Of(plan)) ?? 0), AtMost?.Of(plan) ?? 0));

        public string Reached(JsonNode plan) =>
            string.Join(", ", new[] { AtLeast, AtMost }.OfType<Bound>().Select(bound => $"{bound.Of(plan):0.###}"));

        public override string ToString() =>
            string.Join(
                ", ",
                new[] { (AtLeast, "≥"), (AtMost, "≤") }
                    .Where(each => each.Item1 is not null)
                    .Select(each => $"{each.Item1!.Metric} {each.Item2} {each.Item1.Value}"));
    }
}
