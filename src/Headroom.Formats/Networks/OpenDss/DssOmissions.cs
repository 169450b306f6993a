using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>What a script says that is not modelled. Each kind is refused, or named in a warning, once.</summary>
internal sealed class DssOmissions(DssCircuit circuit, NetworkDraft draft)
{
    /// <summary>By class, the properties that could change an answer, though not a snapshot, and are not applied.</summary>
    private static readonly Dictionary<string, string[]> Unapplied = DssClasses.Split(new()
    {
        ["vsource"] = "yearly daily duty",
        ["line"] = "ratings emergamps",
        ["linecode"] = "ratings emergamps",
        ["transformer"] = "emerghkva ratings normamps emergamps",
        ["autotrans"] = "emerghkva normamps emergamps",
        ["xfmrcode"] = "emerghkva ratings",
        ["load"] = "duty growth vminemerg cvrcurve",
        ["generator"] = "duty usefuel",
        ["pvsystem"] = "duty",
        ["capacitor"] = "emergamps",
        ["reactor"] = "emergamps",
        ["swtcontrol"] = "lock",
    });

    /// <summary>Those that a balanced circuit does without as well.</summary>
    private static readonly Dictionary<string, string[]> UnappliedIfBalanced = DssClasses.Split(new()
    {
        ["vsource"] = "frequency sequence puzideal basefreq",
        ["line"] = "wires cncables tscables",
        ["transformer"] = "basefreq",
        ["load"] = "basefreq",
        ["generator"] = "vminpu vmaxpu dispmode dispvalue usermodel basefreq",
        ["pvsystem"] = "model vminpu vmaxpu limitcurrent usermodel controlmode amplimit basefreq",
        ["capacitor"] = "basefreq",
        ["reactor"] = "parallel basefreq",
    });

    /// <summary>Those that are applied, or that mean nothing to a balanced circuit.</summary>
    private static readonly string[] Options =
    [
        "loadmult", "genmult", "allocationfactors", "cfactors", "voltagebases", "defaultbasefrequency", "normvminpu",
        "normvmaxpu", "controlmode", "earthmodel",
    ];

    /// <summary>Those that are applied or refused where it has phases.</summary>
    private static readonly string[] PhaseOptions =
        ["year", "%growth", "basefrequency", "frequency", "loadmodel", "cktmodel", "longlinecorrection"];

    private readonly OrderedDictionary<(string What, string Remedy), List<DssElement>> refused = [];

    public bool HasRefusals => refused.Count > 0;

    /// <summary>As far as it says so itself: what is left out is not worked out.</summary>
    public static Extent ExtentOf(DssElement element)
    {
        double Given(params string[] properties) => DssSyntax.Number(element.Last(properties)?.Value ?? "") ?? 0;
        return element.Kind switch
        {
            "load" => Extent.Load(Given("kw", "kva")),
            "generator" or "pvsystem" => Extent.Generator(Given("kw", "pmpp")),
            "storage" => new Extent("storage unit", Given("kwrated"), "kW"),
            "capacitor" or "reactor" => Extent.Shunt(Given("kvar")),
            _ => new Extent(element.Kind),
        };
    }

    public void Refuse(DssElement element, string what, string remedy)
    {
        refused.TryAdd((what, remedy), []);
        refused[(what, remedy)].Add(element);
    }

    /// <summary>A control changes nothing where the script turns all controls off.</summary>
    public void RefuseControl(DssElement control, string what)
    {
        if (circuit.ControlsAct)
            Refuse(control, what, "Disable it, or set controlmode=off");
        else
            LeaveOutControl(control);
    }

    public void RefuseOpenConductors(DssElement element, int conductors)
    {
        if (element.IsPartlyOpen && Enumerable.Range(0, DssElement.MaxTerminals)
            .Any(terminal => !element.IsOpen(terminal, conductors)
            && Enumerable.Range(0, conductors).Any(at => element.IsCut(terminal, at))))
            Refuse(element, "opening single conductors of anything but a line between two buses",
                "Open those of a line beside it");
    }

    /// <summary>Whether a transformer, which stands on so many buses, can be read. Otherwise it is refused.</summary>
    public bool Admits(DssElement element, DssTransformer transformer, TransformerWiring wiring, int buses, DssElement[] controls)
    {
        (bool isAuto, int windings, int acting) =
            (element.Kind == "autotrans", wiring.Windings.Length, controls.Count(each => each.IsEnabled));
        string? what = buses == 1 ? "a transformer with all its windings on one bus"
            : buses > 2 && windings > 3 ? "a transformer of four or more windings on three or more buses"
            : buses == 2 && windings > 2 && element.IsEnabled
                && element.IsOpen(1, wiring.Limbs) != element.IsOpen(2, wiring.Limbs)
                ? "opening one of two windings on a bus"
            : acting > 1 ? "a transformer with several regcontrols"
            : !isAuto ? null
            : acting > 0 ? "an autotrans with a regcontrol"
            : windings > 3
                || wiring.Windings.Take(2).Any(winding => winding.Coils[0].To != 0 || (windings > 2 && winding.Tap != 1))
                ? "an autotrans that is not earthed, or has three windings and taps, or more windings"
            : null;
        if (what is not null)
            Refuse(element, what, "Replace it by transformers of two windings, each between two buses");
        else if (transformer.Windings.Any(winding => winding.Kv <= 0 || winding.Kva <= 0 || winding.Tap <= 0))
            draft.Refuse(
                element.Origin, $"{element.FullName} cannot be: its kV, kVA and taps must be above 0", "Check the values");
        else
            return true;
        return false;
    }

    /// <summary>Of an enabled element that is no source, branch, shunt, load or generator.</summary>
    public void ReadOther(DssElement element)
    {
        if (draft.HasPhases && element.Kind is "regcontrol" or "capcontrol")
            CheckTarget(element);
        else if (draft.HasPhases && DssClasses.Controls.Contains(element.Kind))
            RefuseControl(element, $"the class {element.Kind}");
        else if (DssClasses.ProtectionProperties.ContainsKey(element.Kind))
            draft.LeaveOut(element.FullName, ExtentOf(element), "protection does not act, so it stays as the script sets it");
        else if (DssClasses.Controls.Contains(element.Kind))
            LeaveOutControl(element);
        else if (element.Kind == "storage")
            draft.LeaveOut(element.FullName, ExtentOf(element), "storage is taken as idle");
        else if (element.Kind == "fault")
            draft.LeaveOut(element.FullName, ExtentOf(element), "faults that start at a later time are left out");
        else if (!DssClasses.Passive.Contains(element.Kind))
            Refuse(element, $"the class {element.Kind}", "Remove or disable it, or replace it by a load or generator");
    }

    /// <summary>Goes through all options and properties, and hands the refusals to the draft.</summary>
    public void Report()
    {
        foreach (DssSetting option in circuit.Options.Values.ExceptBy(
            [.. Options, .. draft.HasPhases ? PhaseOptions : []], each => each.Name))
        {
            if (option is not { Name: "mode", Word: ['s', ..] })
                draft.Assume($"{option.Name}={option.Value}", "these options are not applied");
        }
        IEnumerable<string> unapplied =
            from element in circuit.Elements
            from property in (Unapplied.GetValueOrDefault(element.Kind) ?? [])
                .Concat((draft.HasPhases ? null : UnappliedIfBalanced.GetValueOrDefault(element.Kind)) ?? [])
            where element.Last(property) is { } setting && !(property is "basefreq" or "frequency" && IsOwnFrequency(setting))
            select $"{element.Kind}.{property}";
        foreach ((string property, int count) in unapplied.CountBy(property => property))
            draft.Assume($"{property} ({Words.Count(count, "element")})", "these properties are not applied");
        if (draft.HasPhases)
            RefuseSettings();
        foreach (((string what, string remedy), List<DssElement> elements) in refused)
            draft.Refuse(
                elements[0].Origin,
                $"{what} is not modelled: {NetworkDraft.Some([.. elements.Select(each => each.FullName).Distinct()])}", remedy);
    }

    private void LeaveOutControl(DssElement control) => draft.LeaveOut(
        control.FullName, ExtentOf(control),
        "controls do not act, so taps, steps and switches stay as the script sets them");

    private bool IsOwnFrequency(DssSetting setting) => DssSyntax.Number(setting.Value) == circuit.FrequencyHz;

    private void CheckTarget(DssElement control)
    {
        string kind = control.Kind == "regcontrol" ? "transformer" : "capacitor";
        if (control.Last(kind) is not { } named)
            draft.Refuse(control.Origin, $"{control.FullName} names no {kind}", "Name one");
        else if (circuit.Known($"autotrans.{named.Value}") is null && circuit.Named(kind, named) is { Kind: "capacitor" } own
            && DssLinks.IsSeries(own))
            RefuseControl(control, "a capcontrol on a capacitor between two buses");
        if (!circuit.ControlsAct && circuit.HasSolvedWithControls)
            draft.Assume(control.FullName,
                "these stand as written, and not where the script's own 'solve' leaves them before it turns them off");
    }

    private void RefuseSettings()
    {
        foreach (DssSetting option in circuit.Options.Values.Where(option => option switch
        {
            { Name: "loadmodel", Word: ['a', ..] } or { Name: "cktmodel", Word: ['p', ..] } => true,
            { Name: "longlinecorrection" } => option.IsYes,
            _ => option.Name == "frequency" && !IsOwnFrequency(option),
        }))
            option.Refuse("is not modelled phase by phase", "Remove it");
        foreach (DssElement element in circuit.Elements.Where(element => element.IsEnabled))
        {
            string[]? known = DssClasses.PhaseProperties.GetValueOrDefault(element.Kind);
            if (known is not null && element.Settings.FirstOrDefault(setting => !known.Contains(setting.Name)) is { } unknown)
                circuit.RefuseProperty(element, unknown.Name.Length > 0 ? unknown.Name : null, unknown.Value, unknown.Origin);
            foreach (DssSetting setting in element.Settings.Where(each => ChangesFlow(element, each)
                && ReferenceEquals(element.Last(each.Name), each)))
                Refuse(element, $"{element.Kind}.{setting.Name} as it is set here",
                    "Remove the property, or disable the element");
        }
    }

    private bool ChangesFlow(DssElement element, DssSetting setting) => (element.Kind, setting.Name) switch
    {
        ("vsource", "frequency") or ("vsource" or "transformer" or "autotrans" or "capacitor" or "reactor", "basefreq") =>
            !IsOwnFrequency(setting),
        ("line", "wires" or "cncables" or "tscables") => element.Last("spacing") is null,
        ("load", "growth") => circuit.Option("year") is not (null or 0),
        ("reactor", "rcurve" or "lcurve") => true,
        ("generator", "model") => setting.Number() == 6,
        ("generator", "dispvalue") =>
            setting.Number() > 0 && element.Word("dispmode") is ['l' or 'p', ..] && !element.Says("forceon"),
        ("generator", "balanced") => setting.IsYes && element.Phases == 3 && element.Number("model", 1) == 7,
        ("pvsystem" or "storage", "model") => setting.Number() == 3,
        ("pvsystem" or "storage", "balanced") => setting.IsYes && element.Phases == 3,
        ("pvsystem" or "storage", "controlmode") => setting.Word == "gfm",
        ("storage", "dispmode") => setting.Word is ['l' or 'p', ..]
            || (setting.Word is ['f', ..] && element.Last("state", "kw") is { Word: not ['i', ..] }),
        _ => false,
    };
}
