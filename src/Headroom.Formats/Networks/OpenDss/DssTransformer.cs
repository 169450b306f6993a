using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The settings of a transformer or an autotransformer, starting from OpenDSS's defaults.</summary>
internal sealed class DssTransformer
{
    private const int MaxWindings = 10;

    private readonly DssTerminal[] terminals = new DssTerminal[MaxWindings];
    private readonly Dictionary<int, double> reactances = [];
    private readonly bool isAuto;
    private int active;

    /// <summary>What it may carry in normal operation, where that is given apart from its rated power.</summary>
    private double? normalKva;

    /// <summary>The winding for which the script gives a tap range.</summary>
    private int? ranged;

    public DssTransformer(DssElement element)
    {
        isAuto = element.Kind == "autotrans";
        Windings = Fresh(2);
        foreach (DssSetting setting in element.Settings)
            Apply(setting);
    }

    public int Phases { get; private set; } = 3;

    public DssWinding[] Windings { get; private set; }

    public DssTerminal[] Terminals => terminals[..Windings.Length];

    /// <summary>Between the windings 1 and 2, 1 and 3 and so on, then 2 and 3 and so on.</summary>
    public double[] XPercent =>
    [
        .. Enumerable.Range(0, Windings.Length * (Windings.Length - 1) / 2)
            .Select(pair => reactances.GetValueOrDefault(pair, pair switch { 0 => isAuto ? 10 : 7, 1 => 35, _ => 30 })),
    ];

    public double IronPercent { get; private set; }

    public double MagnetisingPercent { get; private set; }

    public double AntiFloatPpm { get; private set; } = 1;

    /// <summary>Whether the lower voltage leads the higher by 30 degrees, where one is a star and the other a delta.</summary>
    public bool LowLeads { get; private set; }

    /// <summary>The share of its rated power that it may carry.</summary>
    public double Loadable => normalKva / Windings[0].Kva ?? 1;

    /// <summary>Of its first two windings.</summary>
    public Nameplate Nameplate => new(
        Windings[0].Kva, Windings[0].Kv, Windings[1].Kv, Math.CopySign(Size(RPercent, XPercent[0]), XPercent[0]), RPercent)
    {
        IsStarLeg = RPercent < 0 || XPercent[0] < 0,
        IronKw = Windings[0].Kva * IronPercent / 100,
        I0Percent = Size(IronPercent, MagnetisingPercent),
        FromTap = Windings[0].Tap,
        ToTap = Windings[1].Tap,
        Loadable = Loadable,
    };

    /// <summary>By how much its second winding lags its first.</summary>
    private double ShiftDegrees =>
        Phases != 3 || Windings[0].IsDelta == Windings[1].IsDelta ? 0 : Windings[0].Kv >= Windings[1].Kv != LowLeads ? 30 : -30;

    private double RPercent => Windings[0].RPercent + Windings[1].RPercent;

    /// <summary>
    /// Every winding has a default range, so a tap can move only where the script gives one or a regcontrol moves it.
    /// </summary>
    public int? MovedWinding(DssElement? regulator) => regulator is null ? ranged
        : WindingOf(regulator.Last("tapwinding", "winding"));

    /// <summary>From 0; the first where none is named.</summary>
    public int WindingOf(DssSetting? setting) => (setting?.Whole(1, Windings.Length) ?? 1) - 1;

    public Branch Balanced(Branch branch, DssElement? regulator, NetworkDraft draft, Origin origin)
    {
        branch = draft.Transformer(branch with { ShiftDegrees = ShiftDegrees }, Nameplate, origin);
        if (MovedWinding(regulator) is not { } at || Windings[at].Range is not { } range)
            return branch;
        Nameplate OnTap(double pu) => at == 0 ? Nameplate with { FromTap = pu } : Nameplate with { ToTap = pu };
        return range.Tabulate(branch, step => OnTap(Windings[at].TapOn(step)), draft);
    }

    private static double Size(double a, double b) => Math.Sqrt((a * a) + (b * b));

    private DssWinding[] Fresh(int count) =>
        [.. Enumerable.Range(0, count).Select(at => isAuto && at == 0 ? new DssWinding { Kv = 115 } : new())];

    private void Apply(DssSetting setting)
    {
        ApplySideEffects(setting);
        switch (setting.Name)
        {
            case "xfmrcode":
                foreach (DssSetting own in setting.Code?.Settings.Where(each => each.Name != "like") ?? [])
                    Apply(own);
                active = 0;
                break;
            case "phases":
                Phases = setting.Whole(1, DssElement.MaxPhases);
                break;
            case "windings" when setting.Whole(2, MaxWindings) is var count && count != Windings.Length:
                (Windings, active, ranged) = (Fresh(count), 0, null);
                break;
            case "wdg":
                active = WindingOf(setting);
                break;
            case "buses" or "conns" or "kvs" or "kvas" or "taps" or "%rs":
                foreach ((int at, DssSetting entry) in setting.Entries().Take(Windings.Length).Index())
                    ApplyToWinding(setting.Name == "buses" ? "bus" : setting.Name[..^1], entry, at);
                normalKva = setting.Name == "kvas" ? null : normalKva;
                break;
            case "kva" when active == 0 || Windings.Length == 2:
                Array.ForEach(Windings, winding => winding.Kva = setting.Number());
                normalKva = null;
                break;
            case "xhl" or "x12" or "xhx":
                reactances[0] = setting.Number();
                break;
            case "xht" or "x13":
                reactances[1] = setting.Number();
                break;
            case "xlt" or "x23" or "xxt":
                reactances[2] = setting.Number();
                break;
            case "xscarray":
                foreach ((int pair, double percent) in setting.Numbers().Index())
                    reactances[pair] = percent;
                break;
            case "%loadloss":
                Windings[0].RPercent = Windings[1].RPercent = setting.Number() / 2;
                break;
            case "%noloadloss":
                IronPercent = setting.Number();
                break;
            case "%imag":
                MagnetisingPercent = setting.Number();
                break;
            case "ppm_antifloat":
                AntiFloatPpm = setting.Number();
                break;
            case "leadlag":
                LowLeads = setting.Word is ['l', 'e', ..] or ['e', ..];
                break;
            case "normhkva":
                normalKva = setting.Number();
                break;
            default:
                ApplyToWinding(setting.Name, setting, active);
                break;
        }
    }

    /// <summary>What a setting does in OpenDSS beside what it says.</summary>
    private void ApplySideEffects(DssSetting setting)
    {
        switch (setting.Name)
        {
            case "windings":
                Windings = Fresh(Windings.Length);
                break;
            case "xfmrcode":
                (Windings, active, ranged, Phases) = (Fresh(2), 0, null, 3);
                (IronPercent, MagnetisingPercent, AntiFloatPpm, normalKva) = (0, 0, 1, null);
                reactances.Clear();
                break;
            case "buses" or "conns" or "kvs" or "kvas" or "taps" or "%rs":
                active = Windings.Length - 1;
                break;
            case "like":
                (active, MagnetisingPercent, AntiFloatPpm, LowLeads) = (0, 0, 1, false);
                break;
            case "tapnum" when setting.Entries() is [var winding, var step]:
                Windings[WindingOf(winding)].MoveTo(step.Number());
                break;
        }
    }

    private void ApplyToWinding(string property, DssSetting setting, int at)
    {
        DssWinding winding = Windings[at];
        switch (property)
        {
            case "bus":
                terminals[at] = new(setting);
                break;
            case "conn":
                winding.IsDelta = setting.IsDelta && !(isAuto && at < 2);
                break;
            case "kv":
                winding.Kv = setting.Number();
                break;
            case "kva":
                winding.Kva = setting.Number();
                break;
            case "tap":
                winding.Tap = setting.Number();
                break;
            case "%r":
                winding.RPercent = setting.Number();
                break;
            case "rneut":
                winding.NeutralROhm = setting.Number();
                break;
            case "xneut":
                winding.NeutralXOhm = setting.Number();
                break;
            case "mintap":
                (winding.MinTap, ranged) = (setting.Number(), at);
                break;
            case "maxtap":
                (winding.MaxTap, ranged) = (setting.Number(), at);
                break;
            case "numtaps":
                (winding.Steps, ranged) = (setting.Number(), at);
                break;
        }
    }
}
