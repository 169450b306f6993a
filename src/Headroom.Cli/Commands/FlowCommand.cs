using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Cli.Commands;

internal static class FlowCommand
{
    public static Command Create()
    {
        Argument<string> network = NetworkArgument.Create();
        Option<string?> open = new("--open")
        {
            Description = "The whole set of open branches, such as 7,9,14; \"\" closes all.",
            HelpName = "IDS",
        };
        Option<string> load = new("--load")
        {
            Description = "Multiplies every load.",
            HelpName = "FACTOR",
            DefaultValueFactory = _ => "1",
        };
        Option<string?> controls = NetworkArgument.ControlsOption();
        Option<bool> balanced = new("--balanced") { Description = "Solve the balanced equivalent of a three-phase network." };
        Option<bool> details = new("--details") { Description = "Also list every bus and branch." };
        Option<bool> json = new("--json") { Description = "Print JSON, with every bus and branch." };
        Command command = new("flow", "Solve one power flow. Example: headroom flow ieee33 --open 7,9,14,32,37")
        {
            network, open, load, controls, balanced, details, json,
        };
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(network), parsed.GetValue(open), Factor(parsed.GetRequiredValue(load)),
            parsed.GetValue(controls), parsed.GetValue(balanced), parsed.GetValue(details), parsed.GetValue(json)));
        return command;
    }

    private static int Run(
        string path, string? open, double loadScale, string? controls, bool isBalanced, bool details, bool json)
    {
        NetworkFile file = NetworkArgument.Open(path, controls, isBalanced ? BalancedEquivalent.Of : null);
        Network network = file.Network;
        // What reading said of the switches as given is said anew of those that count.
        HashSet<string> asGiven = [.. SupplyCheck.OfSwitching(network, path).Select(fault => fault.Cause)];
        int[] opened = open is null ? network.OpenBranches() : Branches(network, open);
        Fault[] warnings =
        [
            .. file.Assumptions.Where(assumption => !asGiven.Contains(assumption.Cause)),
            .. SupplyCheck.OfLoops(network.WithLoops(opened), opened, path),
        ];
        NetworkArgument.Warn(warnings);
        Topology topology = NetworkArgument.Switched(network, opened, path);
        if (NetworkFlow.Solve(topology, loadScale) is not { } flow)
            return FlowOutput.ReportNoSolution(topology, loadScale);
        if (flow.Hunting.Count > 0)
            return FlowOutput.ReportHunting(network, flow);

        FlowOutput output = new(topology, flow, warnings);
        if (json)
        {
            JsonOutput.Print(output.WriteJsonFields);
            return ExitCode.Done;
        }
        output.WriteSummary(Console.Out);
        if (details)
        {
            Console.WriteLine();
            output.WriteDetails(Console.Out);
        }
        return ExitCode.Done;
    }

    // The parser's own conversion would take 1,5 for 15.
    private static double Factor(string text) =>
        NumberText.TryParse(text.Replace(',', '.'), DecimalMarks.Point, out double factor) && factor is >= 0 and <= 1e9
            ? factor
            : throw new InputException("--load", "", $"'{text}' is not a factor from 0 to 1e9", "Give a number such as 0.8");

    /// <summary>Where only one branch fits, 7 names line:7, and Line.l7 names L7.</summary>
    private static string PlainName(string id) =>
        id.Split([':', '.'], 2) is [string kind, string name] && kind.ToLowerInvariant() is "line" or "trafo" or "switch"
            ? name
            : id;

    private static int[] Branches(Network network, string list)
    {
        Dictionary<string, int> known = network.BranchesById();
        ILookup<string, string> byPlainName = known.Keys.ToLookup(PlainName, StringComparer.OrdinalIgnoreCase);
        string[] ids =
            [.. IdList.Split(list).Select(id => !known.ContainsKey(id) && byPlainName[PlainName(id)].ToArray() is [string only]
            && (id == PlainName(id) || only == PlainName(only)) ? only : id)];
        int[] branches = [.. ids.Where(known.ContainsKey).Select(id => known[id]).Distinct()];
        Fault[] faults =
        [
            .. ids.Except(known.Keys)
                .Select(id => new Fault("--open", "", $"there is no branch '{id}'", Nearest.Remedy(id, known.Keys))),
            .. network.BranchIds(branches).Except(ids).Select(id => new Fault(
                "--open", "", $"branch '{id}' is closed in parallel with one in the list, and they switch as one",
                "List it too, or open the other in the file")),
        ];
        return faults.Length > 0 ? throw new InputException(faults) : branches;
    }
}
