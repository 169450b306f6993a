using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The first two windings of a transformer, starting from OpenDSS's defaults.</summary>
internal sealed class DssTransformer
{
    private readonly double[] kv = [12.47, 12.47], tap = [1, 1], percentR = [0.2, 0.2];
    private readonly double[] minTap = [0.9, 0.9], maxTap = [1.1, 1.1], steps = [32, 32];
    private double kva = 1000, percentX = 7, percentIron, percentMagnetising;
    private int winding;

    /// <summary>What it may carry in normal operation, where that is given apart from its rated power.</summary>
    private double? normalKva;

    /// <summary>The winding for which the script gives a tap range.</summary>
    private int? ranged;

    public DssTransformer(DssElement element) => element.Settings.ForEach(Apply);

    public double Phases { get; private set; } = 3;

    public double Windings { get; private set; } = 2;

    public string?[] Terminals { get; } = new string?[2];

    public Nameplate Nameplate => new(kva, kv[0], kv[1], Size(percentR.Sum(), percentX), percentR.Sum())
    {
        IronKw = kva * percentIron / 100,
        I0Percent = Size(percentIron, percentMagnetising),
        FromTap = tap[0],
        ToTap = tap[1],
        Loadable = normalKva / kva ?? 1,
    };

    /// <summary>
    /// Every winding has a default range, so a tap can move only where the script gives one or a regcontrol moves it. Steps
    /// count from a tap of 1, as a regcontrol's do.
    /// </summary>
    public Branch Fill(Branch branch, DssElement? regulator, NetworkDraft draft, Origin origin)
    {
        branch = draft.Transformer(branch, Nameplate, origin);
        int? moved = regulator is null ? ranged : (regulator.Last("tapwinding", "winding")?.Number() ?? 1) == 1 ? 0 : 1;
        if (moved is not { } at || steps[at] <= 0 || maxTap[at] <= minTap[at])
            return branch;
        double size = (maxTap[at] - minTap[at]) / steps[at];
        double Step(double pu) => Math.Round((pu - 1) / size, 9);
        return new TapRange(Step(minTap[at]), Step(maxTap[at]), Step(tap[at])).Tabulate(branch, OnStep, draft);

        Nameplate OnStep(double step)
        {
            double pu = tap[at] + ((step - Step(tap[at])) * size);
            return at == 0 ? Nameplate with { FromTap = pu } : Nameplate with { ToTap = pu };
        }
    }

    private static double Size(double a, double b) => Math.Sqrt((a * a) + (b * b));

    private static void Spread<T>(T[] values, T[] windings) =>
        Array.Copy(values, windings, Math.Min(values.Length, windings.Length));

    private void Apply(DssSetting setting)
    {
        switch (setting.Name)
        {
            case "xfmrcode":
                setting.Code?.Settings.ForEach(Apply);
                winding = 0;
                break;
            case "phases":
                Phases = setting.Number();
                break;
            case "windings":
                Windings = setting.Number();
                break;
            case "wdg":
                winding = setting.Number() == 1 ? 0 : 1;
                break;
            case "bus":
                Terminals[winding] = setting.Value;
                break;
            case "buses":
                Spread(DssSyntax.Entries(setting.Value), Terminals);
                break;
            case "kv" or "tap" or "%r":
                Values(setting.Name)[winding] = setting.Number();
                break;
            case "mintap" or "maxtap" or "numtaps":
                (Values(setting.Name)[winding], ranged) = (setting.Number(), winding);
                break;
            case "kvs" or "taps" or "%rs":
                Spread(setting.Numbers(), Values(setting.Name[..^1]));
                break;
            case "kva" or "kvas":
                (kva, normalKva) = (setting.Name == "kva" ? setting.Number() : setting.Numbers().FirstOrDefault(), null);
                break;
            case "xhl" or "x12" or "xscarray":
                percentX = setting.Name == "xscarray" ? setting.Numbers().FirstOrDefault() : setting.Number();
                break;
            case "%loadloss":
                Array.Fill(percentR, setting.Number() / 2);
                break;
            case "%noloadloss":
                percentIron = setting.Number();
                break;
            case "%imag":
                percentMagnetising = setting.Number();
                break;
            case "normhkva":
                normalKva = setting.Number();
                break;
        }
    }

    private double[] Values(string property) => property switch
    {
        "kv" => kv,
        "tap" => tap,
        "mintap" => minTap,
        "maxtap" => maxTap,
        "numtaps" => steps,
        _ => percentR,
    };
}
