using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Assets;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Networks;

/// <summary>Whether the regulators of a network's file act. Auto follows the plain power flow of that file's own tool.</summary>
internal enum Controls
{
    Auto,
    On,
    Off,
}

/// <summary>Whether a network that is not balanced is solved phase by phase, or as its balanced equivalent.</summary>
internal enum PhaseModel
{
    Auto,
    Balanced,
}

/// <summary>The keys by which a study says how the network's own equipment runs: its regulators and its generators.</summary>
internal static class NetworkBinder
{
    private static readonly SectionShape Regulator = new(
        new("branches", AllOrIds, "The transformers, or all that have a range of taps.", Required: true),
        new("hold_pu", new NumberShape(0.5, 1.5), "The middle of the band, at each one's 'to' bus.", Required: true),
        new("band_pu", new NumberShape(0, 1, Above: true), "The whole width of the band.", Required: true));

    private static readonly SectionShape Generators = new(
        new("buses", AllOrIds, "Whose generators these are. Default all."),
        new("profile", Name, "The profile that they follow. Default: the file's, if any."),
        new("scale", new NumberShape(0, 1e6), "Replaces the file's scaling."));

    public static Key[] Keys { get; } =
    [
        new("phases", new ChoiceShape(Keywords.Of<PhaseModel>()),
            "Default auto: phase by phase where the network's file is not balanced. With balanced, its transposed equivalent."),
        new("controls", new ChoiceShape(Keywords.Of<Controls>()),
            "Whether the regulators in the network's file act. Default auto: as in the plain power flow of the file's own tool."),
        new("regulators", new ListShape(Regulator, "a list of regulators"),
            "Transformers that hold a voltage. These always act."),
        new("existing_generators", new ListShape(Generators, "a list of groups of generators"),
            "Profiles and scales for the generators in the network's file. A later entry overrules an earlier one."),
    ];

    public static Network Under(this Network network, Controls controls) =>
        controls == Controls.Auto ? network : network.WithControls(acting: controls == Controls.On);

    public static Network Bind(Setting root, Places places, Findings findings)
    {
        Network network = places.Network.Under(root["controls"].Choice<Controls>() ?? Controls.Auto);
        if (root["controls"].Choice<Controls>() == Controls.On && !network.HasControls && !root["regulators"].Given)
            findings.Warn(root["controls"], "is on, but the network has no regulator", "Give the study its own under regulators");
        foreach (Setting given in root["regulators"].Items)
            network = Regulate(network, given, places, findings);
        foreach (Setting given in root["existing_generators"].Items)
            network = RunGenerators(network, given, places, findings);
        return network;
    }

    private static Network Regulate(Network network, Setting given, Places places, Findings findings)
    {
        string? Objection(int branch) => network.Branches[branch] switch
        {
            { IsTransformer: false } => "is no transformer",
            var line when line.TapUnits().All(unit => unit.Taps is null) => "has no range of taps in the network's file",
            _ => null,
        };
        HashSet<int> branches = given["branches"].Text is null
            ? [.. places.Branches(given["branches"], findings, Objection)]
            : [.. Enumerable.Range(0, network.Branches.Count).Where(branch => Objection(branch) is null)];
        if (given["branches"].Text is not null && branches.Count == 0)
            findings.Fault(
                given["branches"], "is all, but no transformer has a range of taps", "Give one its range in the network's file");
        if ((given["hold_pu"].Number, given["band_pu"].Number) is not ({ } middle, { } width))
            return network;
        Regulator regulator = new(middle - (width / 2), middle + (width / 2));
        return network with
        {
            Branches = [.. network.Branches.Select((branch, index) => branch.WithTapUnits(unit =>
                branches.Contains(index) && unit.Taps is { } taps
                    ? unit with { Taps = taps with { Regulator = regulator } }
                    : unit))],
        };
    }

    private static Network RunGenerators(Network network, Setting given, Places places, Findings findings)
    {
        HashSet<int> generating = [.. network.Generators.Select(generator => generator.Bus)];
        string? Objection(int bus) =>
            !generating.Contains(bus) ? "has no generator" : places.CanSupply(bus) ? null : "nothing can supply";
        HashSet<int> buses = given["buses"].Items.Count > 0
            ? [.. given["buses"].Items.Select(id => places.Bus(id, findings, Objection)).OfType<int>()]
            : [.. generating.Where(places.CanSupply)];
        if (generating.Count == 0)
            findings.Warn(given, "changes nothing: the network has no generator", "New ones go under generators");
        ExistingGenerator Run(ExistingGenerator generator)
        {
            (double kw, double kvar) = generator.Unscaled ?? (generator.PKw, generator.QKvar);
            generator = generator with { Profile = given["profile"].Text ?? generator.Profile };
            return given["scale"].Number is { } scale
                ? generator with { PKw = scale * kw, QKvar = scale * kvar, Unscaled = (kw, kvar) }
                : generator;
        }

        return network with { Generators = [.. network.Generators.Select(each => buses.Contains(each.Bus) ? Run(each) : each)] };
    }
}
