using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Formats.Answers;

/// <summary>Why a power flow has no solution.</summary>
internal static class CollapseWords
{
    /// <summary>
    /// A network that carries less than this share of its load was more likely given in the wrong unit than overloaded.
    /// </summary>
    private const double AbsurdShare = 0.1;

    public static string Of(Topology topology, double loadScale) =>
        Of(topology, loadScale, $"the scenario of {loadScale:G6} times the given load");

    /// <summary>Of a study whose network has a solution in none of its scenarios, by the example of one.</summary>
    public static string Of(Study study, long scenario)
    {
        Load[] loads = new ScenarioBatch(new ScenarioDemand(study.Network, study.Scenarios), [scenario]).AsLoads(0);
        Network loaded = study.Network with { Loads = loads, Generators = [] };
        return Of(
            Topology.Build(new PerUnitNetwork(loaded), loaded.OpenBranches())!, 1,
            $"any scenario, such as scenario {scenario + 1}");
    }

    private static string Of(Topology topology, double loadScale, string scenario)
    {
        Network network = topology.Grid.Network;
        VoltageCollapse collapse = VoltageCollapse.Find(topology, loadScale);
        (double share, int weakest) = collapse;
        if (collapse.LacksPhase)
            return $"{network.Name}: as it is switched, nothing supplies one of the phases of bus '{network.Buses[weakest].Id}'. "
                + "Close a branch that carries that phase.";
        string cause = weakest < 0
            ? "There is none even without load"
            : $"The network carries about {100 * share:G3} % of that, and its weakest bus is '{network.Buses[weakest].Id}'";
        string hint = share < AbsurdShare
            ? " Check the units: kW may have been given as MW, or volts or per-unit figures as kV or ohms."
            : "";
        return $"{network.Name}: the power flow has no solution in {scenario}, "
            + $"with {loadScale * network.NominalLoadKw:0.###} kW in all. {cause}.{hint}";
    }
}
