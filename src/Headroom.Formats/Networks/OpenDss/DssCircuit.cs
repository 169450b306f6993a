using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The elements, options and coordinates that a script has defined so far. Names ignore letter case.</summary>
internal sealed class DssCircuit(NetworkDraft draft)
{
    private readonly OrderedDictionary<string, DssElement> elements = new(StringComparer.OrdinalIgnoreCase);

    public Dictionary<string, DssSetting> Options { get; } = [];

    public Dictionary<string, (double X, double Y)> Positions { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>By bus, the voltage base that 'setkvbase' gives it.</summary>
    public Dictionary<string, DssSetting> OwnBases { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether OpenDSS would have moved its controls on the way to the script's end.</summary>
    public bool HasSolvedWithControls { get; set; }

    public bool ControlsAct => Options.GetValueOrDefault("controlmode")?.Word is not ['o', ..];

    public IEnumerable<DssElement> Elements => elements.Values;

    public double FrequencyHz => (draft.HasPhases ? Option("basefrequency") : null) ?? Option("defaultbasefrequency") ?? 60;

    public double? Option(string name) => Options.GetValueOrDefault(name)?.Number();

    /// <summary>The element of a class that a setting names. Null after a fault, and for no setting.</summary>
    public DssElement? Named(string kind, DssSetting? setting) =>
        setting is null ? null : Find($"{kind}.{setting.Value}", setting.Origin);

    /// <summary>Null where there is none.</summary>
    public DssElement? Known(string fullName) => elements.GetValueOrDefault(fullName);

    public IEnumerable<DssElement> All(string kind) => Elements.Where(element => element.Kind == kind);

    /// <summary>The frequency is OpenDSS's own setting, and outlives a circuit.</summary>
    public void Clear()
    {
        elements.Clear();
        Positions.Clear();
        OwnBases.Clear();
        HasSolvedWithControls = false;
        foreach (string option in Options.Keys.Where(option => option != "defaultbasefrequency").ToList())
            Options.Remove(option);
    }

    /// <summary>A second 'new' of one name edits the first, as in OpenDSS. Null after a fault.</summary>
    public DssElement? New(string fullName, Origin origin)
    {
        if (fullName.Split('.', 2) is not [{ Length: > 0 } written, { Length: > 0 } name])
        {
            draft.Refuse(origin, $"'{fullName}' does not name a class and an element", "Write it as in Line.L1");
            return null;
        }
        string kind = written.ToLowerInvariant();
        DssElement element = kind == "circuit" ? new("vsource", "source", origin) : new(kind, name, origin);
        if (kind == "line" && Options.GetValueOrDefault("earthmodel") is { } earth)
            element.Add(earth);
        if (!elements.TryAdd(element.FullName, element))
            draft.Assume(element.FullName, "elements that are defined twice take the later values");
        return elements[element.FullName];
    }

    /// <summary>Null after a fault.</summary>
    public DssElement? Find(string fullName, Origin origin)
    {
        string key = fullName.StartsWith("circuit.", StringComparison.OrdinalIgnoreCase) ? "vsource.source" : fullName;
        if (!elements.TryGetValue(key, out DssElement? element))
            draft.Refuse(
                origin, $"'{fullName}' has not been defined", draft.HasFaults ? "" : Nearest.Remedy(fullName, elements.Keys));
        return element;
    }

    /// <summary>
    /// Gives the number of settings that this made. Factors of allocation go to the loads that there are so far.
    /// </summary>
    public int SetOption(DssSetting option)
    {
        Options[option.Name] = option;
        if (option.Name is not ("allocationfactors" or "cfactors"))
            return 1;
        foreach (DssElement load in All("load"))
            load.Add(option);
        return elements.Count;
    }

    /// <summary>Sets properties, and gives the number of settings that this made.</summary>
    public int Edit(DssElement element, IEnumerable<(string? Name, string Value)> parameters, Origin origin)
    {
        string[] known = DssClasses.PropertiesOf(element.Kind);
        int position = -1, made = 0;
        foreach ((string? name, string value) in parameters)
        {
            position = name is null ? position + 1 : DssSyntax.Match(name, known);
            string? property = known.ElementAtOrDefault(position);
            if (property is null && DssClasses.Properties.ContainsKey(element.Kind))
            {
                RefuseProperty(element, name, value, origin);
                break;
            }
            if (value.Length > 0)
                made += Set(element, new DssSetting(property ?? name?.ToLowerInvariant() ?? "", value, origin, draft));
        }
        return made > 0 && DssClasses.ProtectionProperties.ContainsKey(element.Kind) ? made + Impose(element, origin) : made;
    }

    public void RefuseProperty(DssElement element, string? name, string value, Origin origin) => draft.Refuse(
        origin,
        $"{element.FullName} has no property for '{name ?? value}'",
        name is null ? "" : Nearest.Remedy(name, DssClasses.PropertiesOf(element.Kind)));

    private int Set(DssElement element, DssSetting setting)
    {
        if (setting.Name == "like" && Named(element.Kind, setting) is { } model)
        {
            element.Replace(
            [
                .. model.Settings.Where(each => each.Name != "enabled"),
                setting,
                .. element.Settings.Where(each => each.Name is "bus1" or "bus2" or "buses"),
            ]);
            return element.Settings.Count;
        }
        DssElement? code = setting.Name switch
        {
            "linecode" or "xfmrcode" => Named(setting.Name, setting)?.Frozen(),
            "yearly" or "daily" or "duty" => Known($"loadshape.{setting.Value}")?.Frozen(),
            _ => null,
        };
        element.Add(code is null ? setting : setting with { Code = code });
        if (element.Kind == "swtcontrol" && setting.Name is "switchedobj" or "switchedterm" or "action" or "state" or "normal")
            return Operate(element, setting.Origin);
        if (element.Kind == "regcontrol" && setting.Name == "tapnum")
            return MoveTap(element, setting);
        return 1 + (code?.Settings.Count ?? 0);
    }

    private int Operate(DssElement control, Origin origin)
    {
        int terminal = control.Number("switchedterm", 1) == 2 ? 1 : 0;
        if (control.Last("switchedobj") is { } target && control.Last("action", "state", "normal") is { } state
            && Find(target.Value, origin) is { } switched)
        {
            switched.IsHeldOpen = state.Word is ['o', ..];
            switched.Switch(terminal, 0, switched.IsHeldOpen);
            switched.Switch(1 - terminal, 0, opens: false);
        }
        return control.Settings.Count;
    }

    /// <summary>
    /// After each command, a fuse, recloser or relay gives its state to what it switches. A fuse has one for each phase.
    /// </summary>
    private int Impose(DssElement device, Origin origin)
    {
        DssSetting? state = device.Last("action", "state");
        int[] open = [.. (state?.Entries() ?? []).Take(DssElement.MaxPhases).Index()
            .Where(each => each.Item.Word is ['o' or 't', ..])
            .Select(each => device.Kind == "fuse" && state!.Name == "state" ? each.Index + 1 : 0)];
        if (device.Last("switchedobj", "monitoredobj") is { } target
            && (open.Length > 0 ? Find(target.Value, origin) : Known(target.Value)) is { IsHeldOpen: false } switched)
        {
            int terminal = (device.Last("switchedterm", "monitoredterm")?.Whole(1, DssElement.MaxTerminals) ?? 1) - 1;
            if (state is null && switched.IsOpen(terminal, 1))
                draft.Assume(
                    device.FullName, "these close what the script had opened, as in OpenDSS", "Give them state=open");
            switched.Switch(terminal, 0, opens: false);
            Array.ForEach(open, conductor => switched.Switch(terminal, conductor, opens: true));
        }
        return device.Settings.Count;
    }

    /// <summary>The transformer gets the winding and the step, so that they keep their place among its own settings.</summary>
    private int MoveTap(DssElement control, DssSetting step)
    {
        Known($"transformer.{control.Word("transformer")}")
            ?.Add(step with { Value = $"({control.Last("tapwinding", "winding")?.Value ?? "1"}) ({step.Value})" });
        return control.Settings.Count;
    }
}
