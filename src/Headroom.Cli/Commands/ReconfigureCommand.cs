using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using Headroom.Cli.Output;
using Headroom.Formats.Networks;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlows;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;

namespace Headroom.Cli.Commands;

internal static class ReconfigureCommand
{
    private static readonly Dictionary<string, ReconfigurationMethod> Searches = Enum.GetValues<ReconfigurationMethod>()
        .ToDictionary(method => JsonNamingPolicy.KebabCaseLower.ConvertName(method.ToString()));

    public static Command Create()
    {
        Argument<string> network = NetworkArgument.Create();
        Option<string> method = new("--method") { Description = "How to search.", DefaultValueFactory = _ => "search" };
        method.AcceptOnlyFromAmong([.. Searches.Keys]);
        Option<long> seed = new("--seed") { Description = "For the random choices of a search.", HelpName = "N", DefaultValueFactory = _ => 1 };
        Option<bool> json = new("--json") { Description = "Print JSON, with every bus and branch." };
        Command command = new("reconfigure", "Find the radial configuration of least loss. Example: headroom reconfigure taiwan83")
        {
            network, method, seed, json,
        };
        command.SetAction(parsed =>
        {
            PerUnitNetwork grid = new(NetworkArgument.Read(parsed.GetRequiredValue(network)));
            Stopwatch clock = Stopwatch.StartNew();
            Topology best = new Reconfigurer(new SwitchingProblem(grid))
                .Search(RadialStart.Of(grid)!, Searches[parsed.GetRequiredValue(method)], parsed.GetValue(seed));
            return Print(best, clock.Elapsed.TotalSeconds, parsed.GetValue(json));
        });
        return command;
    }

    private static int Print(Topology best, double seconds, bool asJson)
    {
        if (NetworkFlow.Solve(best) is not { } flow)
            return FlowOutput.ReportNoSolution(best);
        FlowOutput output = new(best, flow);
        Network network = best.Grid.Network;
        if (asJson)
        {
            JsonOutput.Print(json =>
            {
                json.WriteStartArray("open");
                Array.ForEach(network.BranchIds(best.Open), json.WriteStringValue);
                json.WriteEndArray();
                json.WriteNumber("seconds", seconds);
                output.WriteJsonFields(json);
            });
            return ExitCode.Done;
        }

        output.WriteSummary(Console.Out);
        Console.WriteLine();
        int[] given = network.OpenBranches();
        void List(string title, IEnumerable<int> branches) =>
            Console.WriteLine(TextTable.Printable($"{title,-14}{(branches.Any() ? IdList.Join(network.BranchIds(branches), ',') : "none")}"));
        List("open", best.Open);
        List("to close", given.Except(best.Open));
        List("to open", best.Open.Except(given));
        if (Topology.Build(best.Grid, given) is { } before && before.SuppliedBuses == best.SuppliedBuses && NetworkFlow.Solve(before) is { } asGiven)
            Console.WriteLine($"loss as given {asGiven.LossKw:F3} kW");
        Console.WriteLine($"found in      {seconds:F3} s");
        return ExitCode.Done;
    }
}
