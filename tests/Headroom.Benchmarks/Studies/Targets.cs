using System.Globalization;
using System.Text.Json;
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
    /// <summary>How a study's path into the folder of public data begins.</summary>
    private const string PublicPrefix = "public-data/";

    /// <returns>0 if every target that could be run is met on every seed, 1 if one is not, and 2 if none could be run.</returns>
    public static int Run(Bench bench, string folder, int[] seeds, string? group, string? method)
    {
        string PathOf(string study) => Path.Combine(folder, $"{study}.yaml");
        List<IGrouping<string, Target>> studies =
        [
            .. File.ReadLines(Path.Combine(folder, "targets.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Where(cells => bench.Wants(cells[0]) && cells[1] == (group ?? cells[1]))
                .GroupBy(cells => cells[0], cells => new Target(Bound.Parse(cells[2]), Bound.Parse(cells[3]))),
        ];
        foreach (IGrouping<string, Target> targets in studies.FindAll(
            each => bench.PublicData is null && File.ReadAllText(PathOf(each.Key)).Contains(PublicPrefix)))
        {
            Console.Error.WriteLine($"{targets.Key} is left out: it needs --public-data. See docs/internals/public-data.md.");
            studies.Remove(targets);
        }
        if (studies.Count == 0)
        {
            Console.Error.WriteLine("There is no study to run. Check --only, --group and --public-data.");
            return 2;
        }
        Bench.Header("study", "seed", "target", "reached", "verdict", "seconds", "processor seconds", "MB");
        bool metAll = true;
        foreach (
            (IGrouping<string, Target> targets, int seed) in studies.SelectMany(_ => seeds, (targets, seed) => (targets, seed)))
        {
            using Scratch scratch = new();
            string study = Copy(PathOf(targets.Key), bench.PublicData, method, scratch);
            Measured run = Measured.Tool("run", study, "--seed", $"{seed}", "--out", scratch["run"]);
            string? fault = run.Code != 0 ? $"exit code {run.Code}" : Audit(study, scratch["run"]);
            foreach (Target target in targets)
            {
                JsonNode? plan = run.Code != 0 ? null : target.Nearest(Plans(scratch["run"]));
                (string proof, string? flaw) = run.Code == 0 && method == "exact" ? Proof(study, scratch["run"]) : ("", null);
                string verdict = fault ?? flaw
                    ?? (plan is null || !target.IsMetBy(plan) ? "missed" : Confirm(study, plan, scratch) ?? "met");
                metAll &= verdict == "met";
                Bench.Row(
                    targets.Key, seed, target, plan is null ? "" : target.Reached(plan) + proof, verdict, $"{run.Seconds:0.0}",
                    $"{run.ProcessorSeconds:0.0}", $"{run.PeakMb:0}");
            }
        }
        return metAll ? 0 : 1;
    }

    /// <returns>The first fault that the independent audit finds, or why it could not run; null if it holds.</returns>
    public static string? Audit(string study, string folder) =>
        Machine.Find("python3") is not { } python ? "not audited: python3 is not on the path"
        : Measured.Program(python, Checkout.Path("reference/audit.py"), study, folder) is not { Code: not 0 } audit ? null
        : audit.Output.StartsWith("FAULT", StringComparison.Ordinal) ? audit.Output.Split('\n')[0]
        : $"not audited: {audit.Output.TrimEnd().Split('\n')[^1]}";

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

    private static string? Confirm(string study, JsonNode plan, Scratch scratch)
    {
        Measured evaluation = Measured.Tool(
            "evaluate", study, scratch.Write("plan.json", plan.ToJsonString()), "--out", scratch["plan"], "--fresh");
        return evaluation.Code != 0 || !JsonNode.DeepEquals(Plans(scratch["plan"])[0]!["metrics"], plan["metrics"])
            ? "evaluate disagrees"
            : Audit(study, scratch["plan"]);
    }

    /// <summary>A copy of the study that names its files in full, and has the method if one is given.</summary>
    public static string Copy(string study, string? publicData, string? method, Scratch scratch)
    {
        string InFull(string path) => path.StartsWith(PublicPrefix, StringComparison.Ordinal)
            ? Path.GetFullPath(path[PublicPrefix.Length..], publicData!)
            : Path.GetFullPath(path, Path.GetDirectoryName(study)!);
        string text = NamedFile().Replace(File.ReadAllText(study), path => JsonSerializer.Serialize(InFull(path.Value)));
        return scratch.Write(
            Path.GetFileName(study), method is null ? text : $"{SearchLine().Replace(text, "")}\nsearch: {{method: {method}}}\n");
    }

    [GeneratedRegex("^search:.*$", RegexOptions.Multiline)]
    private static partial Regex SearchLine();

    /// <summary>A path has a point or a slash, which a built-in network's name has not.</summary>
    [GeneratedRegex(@"(?<=\b(network|series|table): )[\w-]*[./][\w./-]+")]
    private static partial Regex NamedFile();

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
