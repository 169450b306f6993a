using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The elements, options and coordinates that a script has defined so far. Names ignore letter case.</summary>
internal sealed class DssCircuit(NetworkDraft draft)
{
    private readonly OrderedDictionary<string, DssElement> elements = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<DssElement> usedCodes = [];

    public Dictionary<string, DssSetting> Options { get; } = [];

    public Dictionary<string, (double X, double Y)> Positions { get; } = new(StringComparer.OrdinalIgnoreCase);

    public IEnumerable<DssElement> Elements => elements.Values;

    public double FrequencyHz => Options.GetValueOrDefault("defaultbasefrequency")?.Number() ?? 60;

    public IEnumerable<DssElement> All(string kind) => Elements.Where(element => element.Kind == kind);

    /// <summary>The frequency is OpenDSS's own setting, and outlives a circuit.</summary>
    public void Clear()
    {
        elements.Clear();
        Positions.Clear();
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

    /// <summary>Sets properties, and gives the number of settings that this made.</summary>
    public int Edit(DssElement element, IEnumerable<(string? Name, string Value)> parameters, Origin origin)
    {
        if (usedCodes.Contains(element))
            draft.Refuse(origin, $"{element.FullName} is changed after it has been used", "Move the change before its first use");
        string[]? known = DssClasses.Properties.GetValueOrDefault(element.Kind);
        int position = -1, made = 0;
        foreach ((string? name, string value) in parameters)
        {
            position = name is null ? position + 1 : DssSyntax.Match(name, known ?? []);
            string? property = known is null ? name?.ToLowerInvariant() ?? "" : known.ElementAtOrDefault(position);
            if (property is null)
            {
                draft.Refuse(
                    origin,
                    $"{element.FullName} has no property for '{name ?? value}'",
                    name is null ? "" : Nearest.Remedy(name, known!));
                break;
            }
            if (value.Length > 0)
                made += Set(element, new DssSetting(property, value, origin, draft));
        }
        return made;
    }

    private int Set(DssElement element, DssSetting setting)
    {
        if (setting.Name == "like" && Find($"{element.Kind}.{setting.Value}", setting.Origin) is { } model)
        {
            DssSetting[] copied = [.. model.Settings.Where(each => each.Name != "enabled")];
            element.Settings.Clear();
            element.Settings.AddRange(copied);
            return copied.Length;
        }
        if (setting.Name is "linecode" or "xfmrcode" && Find($"{setting.Name}.{setting.Value}", setting.Origin) is { } code)
        {
            usedCodes.Add(code);
            element.Settings.Add(setting with { Code = code });
            return code.Settings.Count;
        }
        element.Settings.Add(setting);
        if (element.Kind == "swtcontrol" && setting.Name is "switchedobj" or "switchedterm" or "action" or "state" or "normal")
            return Operate(element, setting.Origin);
        return 1;
    }

    private int Operate(DssElement control, Origin origin)
    {
        int terminal = control.Number("switchedterm", 1) == 2 ? 1 : 0;
        if (control.Last("switchedobj") is { } target && control.Last("action", "state", "normal") is { } state
            && Find(target.Value, origin) is { } switched)
        {
            bool open = state.Value is ['o' or 'O', ..];
            (switched.Open[terminal], switched.Open[1 - terminal]) = (open, false);
        }
        return control.Settings.Count;
    }
}
