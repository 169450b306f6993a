using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.BuiltIn;
using Headroom.Formats.Networks.Checking;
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
                "A built-in name, a CSV folder, a workbook, or a MATPOWER, pandapower, power-grid-model or OpenDSS file.",
        };
        argument.CompletionSources.Add([.. BuiltInNetworks.All.Select(network => network.Name)]);
        argument.HelpName = "NETWORK";
        return argument;
    }

    /// <summary>Reads it, and warns of all that was assumed.</summary>
    public static Network Read(string nameOrPath)
    {
        NetworkFile file = NetworkReader.Read(new DiskFiles(""), nameOrPath);
        Warn(file.Assumptions);
        return file.Network;
    }

    public static void Warn(IEnumerable<Fault> assumptions)
    {
        foreach (Fault assumption in assumptions)
            Console.Error.WriteLine(TextTable.Printable($"warning: {assumption}"));
    }

    /// <exception cref="InputException">With these branches open there is a loop, or load that is cut off.</exception>
    public static Topology Radial(Network network, int[] open, string file) =>
        SupplyCheck.AsSwitched(network, open, file) is { Count: > 0 } faults
            ? throw new InputException(faults)
            : Topology.Build(new PerUnitNetwork(network), open)!;
}
