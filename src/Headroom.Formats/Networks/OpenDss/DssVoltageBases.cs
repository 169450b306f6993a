using System.Globalization;
using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>Each bus's kV: the nearest of the script's voltage bases, or else the rating of what feeds it.</summary>
internal sealed class DssVoltageBases(DssCircuit circuit, NetworkDraft draft)
{
    /// <summary>A listed voltage base further than this from a voltage is that of another level.</summary>
    private const double NearBase = 0.2;

    private const double NoPhaseOhm = 1e9;

    private readonly double[] basesKv = circuit.Options.GetValueOrDefault("voltagebases")?.Numbers() ?? [];

    /// <summary>Of a balanced circuit: the voltage of a source or a winding, carried along the lines.</summary>
    /// <param name="known">Buses with the rated voltage of what stands there; the first to reach a bus counts.</param>
    /// <param name="lines">They join buses of one voltage.</param>
    public void SetByRatings(IEnumerable<(int Bus, double Kv)> known, IEnumerable<Branch> lines)
    {
        DisjointSets sections = Sections(lines);
        Dictionary<int, double> kv = [];
        foreach ((int bus, double ratedKv) in known.Where(each => each.Bus != NetworkDraft.NoBus))
            kv.TryAdd(sections.Root(bus), Near(basesKv, ratedKv).DefaultIfEmpty(ratedKv).MinBy(each => Math.Abs(each - ratedKv)));
        for (int bus = 0; bus < draft.Buses.Count; bus++)
            Set(bus, kv.GetValueOrDefault(sections.Root(bus), draft.Kv(bus)));
    }

    /// <summary>
    /// Of a circuit with phases: by the voltages with no load. Each source's bus has the source's own kV so far.
    /// </summary>
    public void SetByNoLoad()
    {
        NoLoadVoltages voltages = draft.NoLoad = new(draft);
        IEnumerable<Branch> Lines() =>
            draft.Branches.Select(line => line.Item).Where(line => !line.IsTransformer && !IsBond(line, voltages));
        double[] levelKv = LevelsKv(voltages, Sections(Lines().Where(line => line.Closed)));
        bool IsAcrossLevels(Branch line) => line is { Closed: false, IsTransformer: false } && !IsBond(line, voltages)
            && Math.Min(levelKv[line.From], levelKv[line.To]) is > 0 and var lowerKv
            && Math.Abs(levelKv[line.From] - levelKv[line.To]) > 2 * NearBase * lowerKv;
        foreach (Branch line in Lines().Where(IsAcrossLevels))
            draft.LeaveOut(line.Id, new Extent("line"), "open lines between two voltage levels are left out");
        draft.Branches.RemoveAll(line => IsAcrossLevels(line.Item));

        DisjointSets sections = Sections(Lines());
        Dictionary<int, double> ratedKv = RatedKv(voltages, sections, levelKv);
        double[] sourceKv = [.. draft.Sources.Select(source => source.Item.VoltagePu * draft.Kv(source.Item.Bus))];
        foreach (IGrouping<int, int> section in Enumerable.Range(0, draft.Buses.Count).GroupBy(sections.Root))
        {
            double rated = ratedKv.GetValueOrDefault(section.Key, NetworkDraft.PlaceholderKv);
            double level = section.Select(bus => levelKv[bus]).FirstOrDefault(kv => kv > 0);
            double? listed = Nearest(section.Select(OwnBaseKv).OfType<double>(), level) ?? Nearest(basesKv, level);
            if (listed is null && level > 0 && basesKv.Length > 0)
                draft.Assume(
                    $"{draft.Buses[section.First()].Item.Id} ({rated:G4} kV)",
                    "no voltage base of the script is near, so the rated voltage counts as 1 pu, from these buses on",
                    "Add it to voltagebases");
            foreach (int bus in section)
                Set(bus, listed ?? rated);
        }
        foreach ((int at, (Source source, Origin origin)) in draft.Sources.Index().ToArray())
            draft.Sources[at] = (source with { VoltagePu = sourceKv[at] / draft.Kv(source.Bus) }, origin);
        foreach ((int at, (Branch line, Origin origin)) in draft.Branches.Index().ToArray())
        {
            if (!line.IsTransformer && draft.Kv(line.From) != draft.Kv(line.To))
                draft.Branches[at] = (AcrossLevels(line), origin);
        }
    }

    /// <summary>Whether a line joins only the neutrals of its buses, as one beside a transformer may.</summary>
    private static bool IsBond(Branch line, NoLoadVoltages voltages)
    {
        double HighestKv(int bus, int[] nodes) =>
            nodes.Select(node => voltages.Kv(bus, node)?.Size() ?? 0).DefaultIfEmpty().Max();
        bool IsNeutral(int bus, int[] nodes) => HighestKv(bus, nodes) < PhaseCheck.LiveShare * HighestKv(bus, voltages.Nodes[bus])
            && nodes.All(node => node is 0 or > 3 || voltages.Kv(bus, node) is not null);
        return IsNeutral(line.From, line.Wiring!.FromNodes) && IsNeutral(line.To, line.Wiring.ToNodes);
    }

    /// <summary>Only a transformer may join two voltage levels, so such a line counts as one that carries no phase.</summary>
    private static Branch AcrossLevels(Branch bond) => bond with
    {
        IsTransformer = true,
        ROhm = NoPhaseOhm,
        FromMaxA = bond.MaxA,
        Wiring = new MatrixWiring(bond.Wiring!.FromNodes, bond.Wiring.ToNodes, bond.Wiring.Siemens()),
    };

    private static IEnumerable<double> Near(IEnumerable<double> bases, double kv) =>
        bases.Where(each => Math.Abs(each - kv) < NearBase * kv);

    private static double? Nearest(IEnumerable<double> bases, double kv) =>
        Near(bases, kv).Select(each => (double?)each).MinBy(each => Math.Abs(1 - (kv / each!.Value)));

    private double? OwnBaseKv(int bus) => circuit.OwnBases.GetValueOrDefault(draft.Buses[bus].Item.Id) is { } own
        ? own.Number() * (own.Name == "kvln" ? Math.Sqrt(3) : 1)
        : null;

    private void Set(int bus, double kv) => draft.Buses[bus] = (draft.Buses[bus].Item with { Kv = kv }, draft.Buses[bus].Origin);

    private DisjointSets Sections(IEnumerable<Branch> lines)
    {
        DisjointSets sections = new(draft.Buses.Count);
        foreach (Branch line in lines.Where(line => line.From != NetworkDraft.NoBus && line.To != NetworkDraft.NoBus))
            sections.Join(line.From, line.To);
        return sections;
    }

    /// <summary>
    /// By bus, its section's voltage between lines, or 0. Three phases give it whatever their voltages to earth.
    /// </summary>
    private double[] LevelsKv(NoLoadVoltages voltages, DisjointSets sections)
    {
        double[] levelKv = new double[draft.Buses.Count];
        foreach (IGrouping<int, int> section in Enumerable.Range(0, levelKv.Length).GroupBy(sections.Root))
        {
            Complex[][] byBus =
                [.. section.Select(bus => Array.ConvertAll(voltages.Nodes[bus], node => voltages.Kv(bus, node) ?? 0))];
            double highestKv = byBus.SelectMany(own => own).Select(kv => kv.Size()).DefaultIfEmpty().Max();
            double betweenKv = byBus.Select(own => Array.FindAll(own, kv => kv.Size() > PhaseCheck.LiveShare * highestKv))
                .Select(live =>
                    live is [var a, var b, var c] ? Math.Min((a - b).Size(), Math.Min((b - c).Size(), (c - a).Size())) : 0)
                .FirstOrDefault(kv => kv > highestKv, Math.Sqrt(3) * highestKv);
            foreach (int bus in section)
                levelKv[bus] = double.IsFinite(betweenKv) ? betweenKv : 0;
        }
        return levelKv;
    }

    /// <summary>By section, its voltage when its source, or else a winding on it, has its rated voltage.</summary>
    private Dictionary<int, double> RatedKv(NoLoadVoltages voltages, DisjointSets sections, double[] levelKv)
    {
        Dictionary<int, double> ratedKv = [];
        foreach ((Source source, _) in draft.Sources)
            ratedKv.TryAdd(sections.Root(source.Bus), draft.Kv(source.Bus));
        IEnumerable<(int Bus, Winding Winding)> windings =
            from line in draft.Branches
            from winding in (line.Item.Wiring as TransformerWiring)?.Windings ?? []
            orderby !winding.IsAtTo
            select (winding.IsAtTo ? line.Item.To : line.Item.From, winding);
        foreach ((int bus, Winding winding) in windings.Where(each => !ratedKv.ContainsKey(sections.Root(each.Bus))))
        {
            double coilKv =
                ((voltages.Kv(bus, winding.Coils[0].From) ?? 0) - (voltages.Kv(bus, winding.Coils[0].To) ?? 0)).Size();
            double kv = winding.CoilKv * (coilKv > 0 && levelKv[bus] > 0 ? levelKv[bus] / coilKv : Math.Sqrt(3));
            ratedKv[sections.Root(bus)] =
                double.Parse(kv.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        }
        return ratedKv;
    }
}
