using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;
using Headroom.Formats.Networks.Tabular;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Formats.Tests.Networks;

/// <summary>Reads and solves networks that tests give as text.</summary>
internal static class NetworkText
{
    /// <summary>The first file is the one that is opened.</summary>
    public static NetworkFile Read(params (string Name, byte[] Content)[] files) =>
        NetworkReader.Read(
            new InputBundle(files[0].Name, files.Select(file => KeyValuePair.Create(file.Name, file.Content))), files[0].Name);

    public static NetworkFile Read(params (string Name, string Text)[] files) =>
        Read([.. files.Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text)))]);

    /// <summary>Under a name that says nothing of its format.</summary>
    public static NetworkFile Read(string text) => Read(("grid.dat", text));

    public static NetworkFile Folder(string buses, string branches) => Read(("buses.csv", buses), ("branches.csv", branches));

    public static NetworkFlow Solve(this NetworkFile file) => file.Network.Solve(file.Network.OpenBranches());

    public static NetworkFlow Solve(this Network network, IEnumerable<int> open) =>
        NetworkFlow.Solve(Topology.Build(new PerUnitNetwork(network.WithLoops(open)), open)!)!;

    public static double VoltageAt(this NetworkFile file, string bus) =>
        file.Solve().VoltagesPu[file.Network.Buses.Index().Single(each => each.Item.Id == bus).Index]!.Value;

    /// <summary>To earth, in the order of their nodes.</summary>
    public static double[] PhasesAt(this NetworkFile file, string bus)
    {
        (int at, Bus own) = file.Network.Buses.Index().Single(each => each.Item.Id == bus);
        return [.. own.Phases!.Nodes.Zip(file.Solve().Phases[at]!.NodesPu).Where(node => own.Phases.PhasorOf(node.First) != 0)
            .Select(node => node.Second.Magnitude)];
    }

    public static Branch Branch(this NetworkFile file, string id) => file.Network.Branches[file.Network.BranchesById()[id]];

    public static string Assumed(this NetworkFile file) => string.Join('\n', file.Assumptions);

    public static NetworkFile Converted(this NetworkFile file) => Read([.. NetworkWriter.Files(file.Network, file.Series)]);

    /// <summary>Every part of a network but its name, for comparing two.</summary>
    public static string[] Parts(this NetworkFile file)
    {
        Network network = file.Network;
        IEnumerable<object> branches = network.Branches.SelectMany(branch => branch.Members())
            .SelectMany(member => (member.Line.Taps?.Positions ?? []).Cast<object>().Prepend(member.Line with { Taps = null })
                .Concat(member.Line.Taps is { } taps ? [(taps.Present, taps.Regulator)] : []));
        object[] parts =
            [network.HasVoltageBase, .. network.Buses, .. branches, .. network.Sources, .. network.Loads, .. network.Generators];
        return [.. parts.Select(part => $"{part}".Replace("= -0,", "= 0,").Replace("= -0 ", "= 0 ").Replace("-0)", "0)"))];
    }

    /// <summary>As <see cref="string.Replace(string, string)"/>, but a test that would change nothing fails.</summary>
    public static string With(this string text, string old, string replacement)
    {
        Assert.Contains(old, text);
        return text.Replace(old, replacement);
    }

    public static void AssertRefused(Func<NetworkFile> read, params string[] parts)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
    }
}
