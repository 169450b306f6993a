using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>
/// Reads the circuit that an OpenDSS script leaves at its end: by its positive sequence where that says all, and otherwise
/// phase by phase.
/// </summary>
internal sealed partial class OpenDssReader(DssCircuit circuit, DssShapes shapes, bool isOfOnePhase, NetworkDraft draft)
{
    private readonly DssBuses buses = new(circuit, draft);
    private readonly DssLines lines = new(circuit);
    private readonly DssOmissions omissions = new(circuit, draft);

    public static bool Recognises(string text) => Signature().IsMatch(text);

    /// <param name="inputs">Where the script's files are.</param>
    /// <param name="check">Has a reader fill a new draft, and makes a network of that.</param>
    public static NetworkFile Read(IInputFiles inputs, Func<Action<NetworkDraft>, NetworkFile> check)
    {
        DssFiles files = new(inputs);
        bool isBalanced = false, hasPhases = false;
        NetworkFile Attempt(Fault? refusal) => check(draft =>
        {
            DssCircuit circuit = new DssScript(files, draft).Run();
            DssBalance balance = new(circuit, new DssLines(circuit));
            isBalanced = balance.Holds();
            draft.HasPhases = hasPhases = !isBalanced || (refusal is null && balance.NeedsPhases());
            if (refusal is not null)
                draft.Assumptions.Add(refusal with { Cause = $"{refusal.Cause}; so only the positive sequence is solved" });
            new OpenDssReader(circuit, new DssShapes(files), balance.IsOfOnePhase && !hasPhases, draft).Read();
        });

        try
        {
            return Attempt(null);
        }
        // Reading by phase is stricter, which must not cost a balanced script its answer.
        catch (InputException refused) when (isBalanced && hasPhases)
        {
            return Attempt(refused.Faults[0]);
        }
    }

    [GeneratedRegex(
        @"^[ \t]*(new[ \t]+(object[ \t]*=[ \t]*)?[""']?\w+\.|(redirect|compile)[ \t]+\S)",
        RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Signature();

    private void Read()
    {
        if (!circuit.All("vsource").Any())
            draft.Refuse(
                new Origin(draft.File, ""), "the script defines no circuit", "Give the master file, which has 'New Circuit'");
        if (isOfOnePhase)
            draft.Assumptions.Add(new Fault(
                draft.File, "",
                "the circuit has one phase, so powers are per phase, and amperes are those of the phase over √3", ""));
        DssLinks links = new(circuit, buses, lines, omissions, draft);
        DssShunts shunts = new(circuit, buses, lines, links, omissions, draft);
        (DssElement Element, int Bus)[] sources =
            [.. circuit.All("vsource").Where(IsConnected).Select(source => (source, buses.At(source, DssSource.BusOf(source))))];
        foreach ((DssElement source, _) in sources)
            CheckEarthed(source);
        if (draft.HasPhases)
            ReadByPhase(sources, links, shunts);
        else
            ReadBalanced(sources, links);
        ReadRest(shunts);
        omissions.Report();

        // After a fault its buses have no voltages, and all that follows from that would be listed too.
        if (draft.HasPhases)
            draft.ThrowIfFaulty();
    }

    private void ReadRest(DssShunts shunts)
    {
        DssProfiles profiles = new(circuit, shapes, draft);
        DssPowers powers = new(circuit, buses, shapes, profiles, draft);
        foreach (DssElement element in circuit.Elements.Where(element =>
            element.Kind != "vsource" && !DssLinks.IsSeries(element) && !(draft.HasPhases && IsShunt(element))
                && IsConnected(element)))
        {
            Action<DssElement> read = element.Kind switch
            {
                "load" => load => powers.ReadLoad(load, isOfOnePhase),
                "generator" => powers.ReadGenerator,
                "pvsystem" => powers.ReadPvSystem,
                "storage" when draft.HasPhases => powers.ReadStorage,
                "capacitor" or "reactor" => shunts.ReadBalanced,
                _ => omissions.ReadOther,
            };
            read(element);
        }
        new DssLimits(circuit, draft).SetBands(buses);
        profiles.AddSeries();
    }

    private static bool IsShunt(DssElement element) => !DssLinks.IsSeries(element)
        && (element.Kind is "capacitor" or "reactor" or "line" || (element.Kind == "fault" && element.Number("ontime", 0) <= 0));

    private void ReadBalanced((DssElement Element, int Bus)[] sources, DssLinks links)
    {
        links.ReadBalanced(sources.Select(source => (source.Bus, source.Element.Number("basekv", 115))), isOfOnePhase);
        foreach ((DssElement source, int bus) in sources)
            draft.Sources.Add((DssSource.Balanced(source, bus, draft.Kv(bus)), source.Origin));
    }

    private void ReadByPhase((DssElement Element, int Bus)[] sources, DssLinks links, DssShunts shunts)
    {
        links.ReadByPhase();
        foreach (DssElement element in circuit.Elements.Where(IsShunt))
        {
            if ((element.IsEnabled && shunts.IsControlled(element)) || IsConnected(element))
                shunts.ReadByPhase(element);
        }
        foreach ((DssElement source, int bus) in sources.Where(source => source.Bus != NetworkDraft.NoBus))
        {
            if (draft.Sources.All(other => other.Item.Bus != bus))
                draft.Buses[bus] = (draft.Buses[bus].Item with { Kv = DssSource.RatedKv(source) }, draft.Buses[bus].Origin);
            draft.Sources.Add((DssSource.ByPhase(source, bus, draft.Kv(bus)), source.Origin));
        }

        // The buses' voltages come from a flow, which needs all that was read so far to be whole.
        if (sources.Length > 0 && !draft.HasFaults && !omissions.HasRefusals)
            new DssVoltageBases(circuit, draft).SetByNoLoad();
    }

    private void CheckEarthed(DssElement source)
    {
        bool leadsAway = source.Last("bus2") is { } second && !second.Value.EndsWith(".0", StringComparison.Ordinal);
        int[] nodes = draft.HasPhases ? DssTerminal.Of(source).Nodes(source.Phases, source.Phases) : [];
        if (leadsAway || nodes.Contains(0))
            omissions.Refuse(source, "a source that does not lie between its bus and the earth", "Remove its bus2");
    }

    private bool IsConnected(DssElement element)
    {
        int conductors = !element.IsPartlyOpen ? 1 : element.Kind == "line" ? lines.Of(element).Phases : element.Phases;
        bool connected =
            element.IsEnabled && !element.IsOpen(0, conductors) && !element.IsOpen(1, conductors);
        if (connected)
            omissions.RefuseOpenConductors(element, conductors);
        else
            draft.LeaveOut(element.FullName, DssOmissions.ExtentOf(element), "elements that are disabled or open are left out");
        return connected;
    }
}
