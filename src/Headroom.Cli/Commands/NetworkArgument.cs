using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.BuiltIn;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Studies.Networks;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Cli.Commands;

/// <summary>The NETWORK that several commands take.</summary>
internal static class NetworkArgument
{
    public static Argument<string> Create()
    {
        Argument<string> argument = new("NETWORK")
        {
            Description =
                "A built-in name, a CSV or SimBench folder, a workbook, "
                + "or a MATPOWER, pandapower, power-grid-model or OpenDSS file.",
        };
        argument.CompletionSources.Add([.. BuiltInNetworks.All.Select(network => network.Name)]);
        argument.HelpName = "NETWORK";
        return argument;
    }

    public static Option<string?> ControlsOption()
    {
        Option<string?> option = new("--controls")
        {
            Description = "Whether the file's regulators act. Default auto: as in the plain power flow of the file's own tool.",
        };
        return option.AcceptOnlyFromAmong([.. Keywords.Of<Controls>()]);
    }

    /// <summary>Reads it for a calculation, with what was assumed or is left aside.</summary>
    public static NetworkFile Open(
        string nameOrPath, string? controls = null, Func<NetworkFile, string, NetworkFile>? taken = null) =>
        BareNetwork.Read(
            new DiskFiles(""), nameOrPath, controls is null ? Controls.Auto : Keywords.Parse<Controls>(controls), taken);

    public static void Warn(IEnumerable<Fault> assumptions)
    {
        foreach (Fault assumption in assumptions)
            Console.Error.WriteLine(TextTable.Printable($"warning: {assumption}"));
    }

    /// <summary>With these branches open, and any loop as it stands.</summary>
    /// <exception cref="InputException">Load is cut off.</exception>
    public static Topology Switched(Network network, int[] open, string file)
    {
        network = network.WithLoops(open);
        return SupplyCheck.AsSwitched(network, open, file) is { Count: > 0 } faults
            ? throw new InputException(faults)
            : Topology.Build(new PerUnitNetwork(network), open)!;
    }
}
