using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>Whether a pandapower network is solved phase by phase, and its zero sequence as <c>runpp_3ph</c> has it.</summary>
internal static class PandapowerPhases
{
    /// <summary>IEC 60909's voltage factor, which pandapower applies to a grid's impedance in a power flow too.</summary>
    private const double VoltageFactor = 1.1;

    /// <summary>A grid holds its positive sequence ideally, which a matrix of admittances cannot.</summary>
    private const double IdealOhm = 1e-7;

    private static readonly string[] Earthed = ["dyn", "ynyn", "yzn"], Unearthed = ["yy", "yd", "dy", "dd"];

    public static string[] Letters { get; } = ["a", "b", "c"];

    public static void Choose(PandapowerTables tables, NetworkDraft draft) => PhasePowers.Choose(
        draft,
        [
            .. from row in Running(tables, "asymmetric_load").Concat(Running(tables, "asymmetric_sgen"))
               where !row.Has("scaling") || row.Glance("scaling") != 0
               where PhasePowers.Differ(
                   Letters.Select(own => new Complex(row.Glance($"p_{own}_mw"), row.Glance($"q_{own}_mvar"))))
               select row.Name,
        ],
        Lacks(tables));

    public static SourceWiring Source(JsonRow row, double kv, double degrees)
    {
        double rx = row.Number("rx_max"), x = VoltageFactor * kv * kv / row.Number("s_sc_max_mva") / Math.Sqrt(1 + (rx * rx));
        Complex zero = x * row.Number("x0x_max") * new Complex(row.Number("r0x0_max"), 1);
        return Sequences.Source(degrees, zero, new(0, IdealOhm), new(rx * x, x));
    }

    /// <param name="row">Of the table 'trafo'.</param>
    /// <param name="nameplate">On its present tap.</param>
    /// <param name="degrees">Its shift.</param>
    /// <param name="baseMva">The network's, on which pandapower's zigzag winding depends.</param>
    public static TwoPort ZeroSequence(JsonRow row, Nameplate nameplate, double degrees, double baseMva)
    {
        if (!Earthed.Contains(GroupOf(row)))
            return default;
        double Percent(string zero, double positive) => row.Optional(zero) is { } given and not 0 ? given : positive;
        (double uk, double ur) = (Percent("vk0_percent", nameplate.UkPercent), Percent("vkr0_percent", nameplate.UrPercent));
        (double share, double rx) = (row.Optional("si0_hv_partial") ?? 0.9, row.Optional("mag0_rx") ?? 0);
        Complex leakage = nameplate.BaseOhm / 100 * new Complex(ur, Nameplate.Remainder(uk, ur));
        // Whatever its name says, pandapower takes mag0_percent as a factor.
        Complex core = nameplate.BaseOhm / 100 * uk * (row.Optional("mag0_percent") ?? 100) / Math.Sqrt(1 + (rx * rx))
            * new Complex(rx, 1);
        (Complex high, Complex low) = (share * leakage, (1 - share) * leakage);
        Complex scale = ((high * low) + (leakage * core)).Inverse();
        return GroupOf(row) switch
        {
            "ynyn" => TwoPort.Pi(scale * core, scale * low, scale * high, nameplate.Turns * Phasors.At(degrees)),
            "dyn" => new(0, 0, 0, scale * (core + high)),
            _ => new(0, 0, 0, 1.1547 * baseMva * scale * ((low * core * (low + core).Inverse()) + high)),
        };
    }

    private static string GroupOf(JsonRow row) =>
        $"{row.Value("vector_group")}".Trim().TrimEnd([.. "0123456789"]).ToLowerInvariant();

    /// <summary>Whatever is wrong with a row is reported when it is read.</summary>
    private static IEnumerable<JsonRow> Running(PandapowerTables tables, string table) =>
        tables.Rows(table).Where(row => $"{row.Value("in_service")}" is not ("False" or "0" or "0.0"));

    private static IEnumerable<string> Lacks(PandapowerTables tables)
    {
        JsonRow[] transformers = [.. Running(tables, "trafo")];
        IEnumerable<string>[] all =
        [
            JsonRow.Lacking(Running(tables, "ext_grid"), "s_sc_max_mva", "rx_max", "x0x_max", "r0x0_max"),
            JsonRow.Lacking(Running(tables, "line"), "r0_ohm_per_km", "x0_ohm_per_km", "c0_nf_per_km"),
            JsonRow.Lacking(Running(tables, "impedance"), "rft0_pu", "xft0_pu"),
            JsonRow.Lacking(
                transformers.Where(row => Earthed.Contains(GroupOf(row))), "vk0_percent", "vkr0_percent", "mag0_percent",
                "mag0_rx", "si0_hv_partial"),
            transformers.Where(row => !Earthed.Concat(Unearthed).Contains(GroupOf(row)))
                .Select(row => $"a vector_group of Dyn, YNyn, Yzn, Yy, Yd, Dy or Dd for {row.Name}"),
            Running(tables, "trafo3w").Concat(Running(tables, "xward"))
                .Concat(Running(tables, "gen").Where(row => row.Flag("slack", false)))
                .Select(row => $"something else in the place of {row.Name}"),
        ];
        foreach (string lack in all.SelectMany(each => each.Take(1)))
            yield return lack;
    }
}
