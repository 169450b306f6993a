using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using Headroom.Cli.Output;
using Headroom.Exact;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Planning.Certificates;

namespace Headroom.Cli.Commands;

internal static class ReconfigureCommand
{
    private const string ExactMethod = "exact";
    private const double SecondsBetweenReports = 2;

    private static readonly Dictionary<string, ReconfigurationMethod> Searches = Enum.GetValues<ReconfigurationMethod>()
        .ToDictionary(method => JsonNamingPolicy.KebabCaseLower.ConvertName(method.ToString()));

    public static Command Create()
    {
        Argument<string> network = NetworkArgument.Create();
        Option<string> method = new("--method")
        {
            Description = "How to search; exact also proves how good the answer is.",
            DefaultValueFactory = _ => "search",
        };
        method.AcceptOnlyFromAmong([.. Searches.Keys, ExactMethod]);
        Option<long> seed = new("--seed")
        {
            Description = "For the random choices of a search.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        Option<string?> gap = new("--gap")
        {
            Description = "For exact: stop when (loss - bound) / loss is at most this. Default 0.001.",
            HelpName = "SHARE",
        };
        Option<string?> timeLimit = new("--time-limit")
        {
            Description = "For exact: the longest that the proof may take. Default 300.",
            HelpName = "SECONDS",
        };
        Option<bool> json = new("--json") { Description = "Print JSON, with every bus and branch." };
        Command command = new(
            "reconfigure", "Find the radial configuration of least loss. Example: headroom reconfigure taiwan83")
        {
            network, method, seed, gap, timeLimit, json,
        };
        command.SetAction(parsed =>
        {
            bool isExact = parsed.GetValue(method) == ExactMethod;
            double? Number(Option<string?> option, double least, double most) =>
                parsed.GetValue(option) switch
                {
                    null => null,
                    _ when !isExact => throw new InputException(
                        option.Name, "", "only the exact method takes it", "Add --method exact"),
                    string text
                        when NumberText.TryParse(text.Replace(',', '.'), DecimalMarks.Point, out double value)
                            && value >= least
                            && value <= most => value,
                    string text => throw new InputException(
                        option.Name, "", $"'{text}' is out of range, or no number", $"Give one from {least} to {most}"),
                };
            SearchSettings usual = new(), settings = new()
            {
                Method = isExact ? SearchMethod.Exact : usual.Method,
                Reconfiguration = Searches.GetValueOrDefault(parsed.GetRequiredValue(method), usual.Reconfiguration),
                Seed = parsed.GetValue(seed),
                Gap = Number(gap, 1e-6, 1) ?? usual.Gap,
                TimeLimitS = Number(timeLimit, 0.001, 1e7) ?? usual.TimeLimitS,
            };
            return Run(parsed.GetRequiredValue(network), settings, parsed.GetValue(json));
        });
        return command;
    }

    private static int Run(string path, SearchSettings settings, bool asJson)
    {
        NetworkFile file =
            NetworkArgument.Open(path, taken: settings.Method == SearchMethod.Exact ? BalancedEquivalent.ForExact : null);
        NetworkArgument.Warn(file.Assumptions);
        PerUnitNetwork grid = new(file.Network);
        Study? exact = settings.Method == SearchMethod.Exact ? LeastLoss.StudyOf(grid.Network) with { Search = settings } : null;
        if (exact is not null && ExactScope.Lacks(exact).FirstOrDefault().Lack is { } lack)
            throw new InputException(
                path, "", $"the exact method does not take {lack}",
                $"Choose another --method: {string.Join(", ", Searches.Keys)}");

        Stopwatch clock = Stopwatch.StartNew();
        Topology best = new Reconfigurer(new SwitchingProblem(grid)).Search(
            RadialStart.Of(grid)!, settings.Reconfiguration, settings.Seed);
        Certificate? certificate = exact is null ? null : Prove(exact, best);
        best = certificate is null ? best : best.With(certificate.Plan.Open)!;
        double seconds = clock.Elapsed.TotalSeconds;
        if (NetworkFlow.Solve(best) is not { } flow)
            return FlowOutput.ReportNoSolution(best);
        FlowOutput output = new(best, flow, file.Assumptions);
        if (asJson)
            JsonOutput.Print(json => WriteJson(json, best, output, certificate, seconds));
        else
            WriteText(best, output, certificate, seconds);
        return ExitCode.Done;
    }

    private static Certificate Prove(Study study, Topology start)
    {
        double reportedAt = 0;
        void Report(Certificate standing)
        {
            if (standing.Seconds < reportedAt + SecondsBetweenReports)
                return;
            reportedAt = standing.Seconds;
            Console.Error.WriteLine($"{standing.Seconds:F0} s: {standing.Standing(study)}");
        }

        Certificate certificate = LeastLoss.Prove(study, start, Report, TimeProvider.System, CancellationToken.None);
        foreach (string note in certificate.Notes(study))
            Console.Error.WriteLine(note);
        return certificate;
    }

    private static void WriteJson(Utf8JsonWriter json, Topology best, FlowOutput output, Certificate? certificate, double seconds)
    {
        json.WriteStartArray("open");
        Array.ForEach(best.Grid.Network.BranchIds(best.Open), json.WriteStringValue);
        json.WriteEndArray();
        json.WriteNumber("seconds", seconds);
        if (certificate is not null)
        {
            json.WriteNumberOrNull("bound_kw", double.IsFinite(certificate.Bound) ? certificate.Bound : null);
            json.WriteNumberOrNull("gap", double.IsFinite(certificate.Gap) ? certificate.Gap : null);
        }
        output.WriteJsonFields(json);
    }

    private static void WriteText(Topology best, FlowOutput output, Certificate? certificate, double seconds)
    {
        Network network = best.Grid.Network;
        int[] given = network.OpenBranches();
        static void Line(string title, string text) => Console.WriteLine(TextTable.Printable($"{title,-15}{text}"));
        string Ids(IEnumerable<int> branches) => branches.Any() ? IdList.Join(network.BranchIds(branches), ',') : "none";

        output.WriteSummary(Console.Out);
        Console.WriteLine();
        Line("open", Ids(best.Open));
        Line("to close", Ids(given.Except(best.Open)));
        Line("to open", Ids(best.Open.Except(given)));
        if (Topology.Build(best.Grid, given) is { } before
            && before.SuppliedBuses == best.SuppliedBuses
            && NetworkFlow.Solve(before) is { } asGiven)
            Line("loss as given", $"{asGiven.LossKw:F3} kW");
        if (certificate is not null && double.IsFinite(certificate.Gap))
            Line("bound", $"{certificate.Bound:F3} kW, a gap of {100 * certificate.Gap:F3} %");
        Line("found in", $"{seconds:F3} s");
    }
}
