using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>
/// What lies between the nodes of one bus and the earth: capacitors with their controls, reactors, faults, and lines.
/// </summary>
internal sealed class DssShunts(
    DssCircuit circuit, DssBuses buses, DssLines lines, DssLinks links, DssOmissions omissions, NetworkDraft draft)
{
    /// <summary>A smaller share of a matrix's own entries is rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly ILookup<string, DssElement> controls =
        circuit.All("capcontrol").Where(control => control.IsEnabled)
            .ToLookup(control => $"capacitor.{control.Word("capacitor")}");

    /// <summary>A capacitor that is open has no step in, where a control may close it.</summary>
    public bool IsControlled(DssElement element) => controls.Contains(element.FullName.ToLowerInvariant());

    public void ReadBalanced(DssElement element)
    {
        int bus = buses.At(element, DssTerminal.Of(element).Bus);
        NameFarEarth(element);
        double inDelta = element.IsDelta && element.Phases == 3 ? 3 : 1;
        Complex kva = 1000 * draft.Kv(bus) * draft.Kv(bus) * inDelta * new DssReactance(element, circuit.FrequencyHz).Positive;
        draft.AddShunt(bus, kva.Real, kva.Imaginary);
    }

    public void ReadByPhase(DssElement element)
    {
        (DssTerminal first, DssTerminal second) = (DssTerminal.Of(element), DssTerminal.Of(element, "bus2"));
        int bus = buses.At(element, first.Bus), phases = element.Phases;
        string id = element.Kind == "capacitor" ? element.Name : $"{element.Kind}:{element.Name}";
        int[] Far(int count) => second.IsOn(first.Bus) ? second.Nodes(count, count) : new int[count];
        if (element.Kind == "line" && lines.Wire(element, lines.Of(element)).Wiring is var line)
        {
            draft.Assume(element.FullName, "lines within one bus count as shunts, whose loss is not the network's");
            AddMatrix(element, id, bus, [.. line.From, .. Far(line.From.Length)], line.Siemens());
            return;
        }
        NameFarEarth(element);
        DssReactance reactance = new(element, circuit.FrequencyHz);
        Leg[] legs = element.IsDelta
            ? first.Legs(phases, isDelta: true)
            : [.. first.Nodes(phases, phases).Zip(Far(phases), (a, b) => new Leg(a, b))];
        DssElement[] own = [.. controls[element.FullName.ToLowerInvariant()]];
        bool isOpen = element.IsOpen(0, phases);
        if (own.Length > 0)
            omissions.RefuseOpenConductors(element, phases);
        if (own.Length > (reactance.IsCoupled ? 0 : 1))
            omissions.Refuse(own[^1], "a second capcontrol on one capacitor, or one on a cmatrix", "Disable it");
        if (reactance.IsCoupled)
        {
            AddMatrix(element, id, bus, [.. legs.Select(leg => leg.From), .. legs.Select(leg => leg.To)], new(
                2 * phases, (row, column) =>
                    (row / phases == column / phases ? 1 : -1) * reactance.Siemens[row % phases, column % phases]));
            return;
        }
        Add(element, new(id, bus, Array.FindAll(legs, leg => leg.From != leg.To), reactance.Steps, isOpen ? 0 : reactance.StepsIn)
        {
            Control = own is [var control] ? ControlOf(control, element, reactance) : null,
        });
    }

    /// <summary>OpenDSS takes whatever names two buses for a branch.</summary>
    private void NameFarEarth(DssElement element)
    {
        if (DssTerminal.Of(element, "bus2") is { Setting: not null } far && !far.IsOn(DssTerminal.Of(element).Bus))
            draft.LeaveOut(
                element.FullName, new Extent(element.Kind),
                "what ends on the earth of another bus is a shunt, whose loss is not the network's, though OpenDSS counts it");
    }

    private void Add(DssElement element, Shunt shunt)
    {
        if (!shunt.StepSiemens.All(step => step.Size() < 1e12) && !draft.HasFaults)
            draft.Refuse(element.Origin, $"{element.FullName} has no impedance", "Check its size and its kV");
        if (shunt.Legs.Length > 0)
            draft.Shunts.Add((shunt, element.Origin));
    }

    /// <summary>A symmetric matrix is an admittance between each two nodes, and one from each to the earth.</summary>
    private void AddMatrix(DssElement element, string id, int bus, int[] nodes, ComplexMatrix siemens)
    {
        OrderedDictionary<Leg, Complex> legs = [];
        double least = Rounding * siemens[0, 0].Size();
        foreach ((int row, int column) in nodes.Index().Where(own => own.Item != 0)
            .SelectMany(own => nodes.Select((_, other) => (own.Index, other))))
        {
            if (nodes[column] == 0)
                continue;
            (Leg toEarth, Leg between) = (new(nodes[row]), new(nodes[row], nodes[column]));
            legs[toEarth] = legs.GetValueOrDefault(toEarth) + siemens[row, column];
            if (between.From < between.To)
                legs[between] = legs.GetValueOrDefault(between) - siemens[row, column];
            if ((siemens[row, column] - siemens[column, row]).Size() > 1e3 * least)
                omissions.Refuse(element, "a shunt whose negative sequence differs from its positive", "Leave out its z2");
        }
        foreach ((Leg leg, Complex own) in legs.Where(each => !(each.Value.Size() <= least)))
            Add(element, new($"{id}.{leg.From}.{leg.To}", bus, [leg], [own], 1));
    }

    private CapacitorControl? ControlOf(DssElement control, DssElement capacitor, DssReactance reactance)
    {
        Sensed? senses = control.Last("usermodel") is not null ? null : control.Word("type") switch
        {
            "" or ['c', ..] => Sensed.Current,
            ['v', ..] => Sensed.Voltage,
            ['k', ..] => Sensed.Kvar,
            ['p', ..] => Sensed.PowerFactor,
            _ => null,
        };
        DssElement? watched =
            senses is not null && control.Last("element") is { } named ? circuit.Find(named.Value, named.Origin) : null;
        (string Branch, bool IsAtTo)? end =
            watched is null ? null : links.EndOf(watched, control.Whole("terminal", 1, 1, DssElement.MaxTerminals) - 1);
        bool isLocal =
            senses == Sensed.Voltage && watched is not null && DssTerminal.Of(watched).IsOn(DssTerminal.Of(capacitor).Bus);
        if (senses is null || (end is null && !isLocal))
        {
            omissions.RefuseControl(
                control,
                senses is null ? "a capcontrol by time, by a signal or by a user model" : "a capcontrol that watches no branch");
            return null;
        }
        double volts = control.Number("ptratio", 60);
        double Setting(string property, double usual, double usualFactor) => senses switch
        {
            Sensed.Voltage => volts * control.Number(property, usual),
            Sensed.Current => control.Number("ctratio", 60) * control.Number(property, usual),
            Sensed.Kvar => control.Number(property, usual),
            _ => control.Last(property, "type") is { Name: not "type" } own
                ? own.Number() + (own.Number() < 0 ? 2 : 0)
                : usualFactor,
        };
        return new(senses.Value, Setting("onsetting", 300, 0.95), Setting("offsetting", 200, 1.05), end?.Branch)
        {
            IsAtTo = end?.IsAtTo == true,
            VoltagePhase = DssRegulators.ChoiceOf(control.Last("ptphase")),
            CurrentPhase = DssRegulators.ChoiceOf(control.Last("ctphase")),
            IsBetweenPhases = capacitor.IsDelta,
            OverrideV = control.Says("voltoverride")
                ? (volts * control.Number("vmin", 115), volts * control.Number("vmax", 126))
                : null,
            OverrideBus = DssTerminal.Of(control, "vbus").Bus is { Length: > 0 } bus ? buses.At(control, bus) : null,
            LeastKvar = reactance.Kvar * control.Number("pctminkvar", 50) / 100,
            OnDelayS = control.Number("delay", 15),
            OffDelayS = control.Number("delayoff", 15),
            DeadTimeS = control.Number("deadtime", 300),
            Acts = circuit.ControlsAct,
        };
    }
}
