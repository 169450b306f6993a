namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Whether a circuit is the same on all its phases, so that its positive sequence says all.</summary>
internal sealed class DssBalance(DssCircuit circuit, DssLines lines)
{
    /// <summary>A source of one phase makes the whole circuit one phase of a balanced network, if all is on that.</summary>
    private readonly int[] nodes = circuit.All("vsource").FirstOrDefault()?.Phases == 1 ? [1] : [1, 2, 3];

    public bool IsOfOnePhase => nodes.Length == 1;

    public bool Holds() => circuit.Elements.All(IsBalanced) && SinglePhaseLoadsAreEven(_ => 0);

    /// <summary>
    /// Whether a balanced circuit has what only a flow by phase can follow: controls, conductors that change places, or loads
    /// whose phases part ways with time or voltage.
    /// </summary>
    public bool NeedsPhases() =>
        circuit.Elements.Any(element => element is { Kind: "regcontrol" or "capcontrol", IsEnabled: true } || IsCrossed(element))
        || !SinglePhaseLoadsAreEven(load => (load.Last("yearly", "daily")?.Word, load.Number("model", 1)));

    /// <summary>The phases that a load of one phase touches, such as "13".</summary>
    public static string PhasesOf(DssElement load) =>
        string.Concat(DssTerminal.Of(load).Written.Where(node => node is "1" or "2" or "3").Order().DefaultIfEmpty("1"));

    private static bool IsConnected(DssElement element) => element.IsEnabled && !element.IsOpen(0, DssElement.MaxPhases);

    private bool IsSinglePhaseLoad(DssElement element) => element.Kind == "load" && !IsOfOnePhase && element.Phases == 1;

    private bool IsBalanced(DssElement element) => !element.IsPartlyOpen && element.Kind switch
    {
        "line" => lines.Of(element) is { IsUneven: false } line
            && IsOnAll(line.Phases, DssTerminal.Of(element), DssTerminal.Of(element, "bus2")),
        "transformer" => new DssTransformer(element) is { Windings.Length: 2 } own && IsOnAll(own.Phases, own.Terminals),
        "capacitor" or "reactor" when DssLinks.IsSeries(element) => DssReactance.IsPlain(element)
            && IsOnAll(element.Phases, DssTerminal.Of(element), DssTerminal.Of(element, "bus2")),
        _ when !IsConnected(element) || IsSinglePhaseLoad(element) => true,
        "capacitor" or "reactor" => DssReactance.IsPlain(element) && IsOnAll(element.Phases, DssTerminal.Of(element)),
        "vsource" or "load" or "generator" or "pvsystem" => IsOnAll(element.Phases, DssTerminal.Of(element)),
        _ => element.Kind is not ("autotrans" or "fault"),
    };

    private bool IsOnAll(int phases, params DssTerminal[] terminals) =>
        phases == nodes.Length && terminals.All(terminal => NodesOf(terminal).Order().SequenceEqual(nodes));

    private int[] NodesOf(DssTerminal terminal) => terminal.Nodes(nodes.Length, nodes.Length);

    /// <summary>That turns the voltage, which counts in a closed loop.</summary>
    private bool IsCrossed(DssElement element) => element.Kind switch
    {
        "vsource" => !NodesOf(DssTerminal.Of(element)).SequenceEqual(nodes),
        "transformer" => new DssTransformer(element).Terminals.Any(terminal => !NodesOf(terminal).SequenceEqual(nodes)),
        _ => DssLinks.IsSeries(element)
            && !NodesOf(DssTerminal.Of(element)).SequenceEqual(NodesOf(DssTerminal.Of(element, "bus2"))),
    };

    /// <summary>They are where a bus has the same of each kind on each phase, or between each two.</summary>
    private bool SinglePhaseLoadsAreEven<TKind>(Func<DssElement, TKind> kindOf) =>
        circuit.Elements.Where(element => IsSinglePhaseLoad(element) && IsConnected(element))
        .GroupBy(load => (DssTerminal.Of(load).Bus.ToUpperInvariant(), PhasesOf(load).Length, kindOf(load)))
        .Select(onBus => onBus.GroupBy(PhasesOf, load => DssLoadPower.Of(load, null))
            .Select(phase => (phase.Sum(power => power.Kw), phase.Sum(power => power.Kvar))).ToArray())
        .All(totals => totals.Length == 3 && totals.Distinct().Count() == 1);
}
