using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>How each section of a three-phase draft, which is what closed lines join, is tied to earth.</summary>
internal sealed class Earthing
{
    /// <summary>A terminal whose conductors together take a smaller share of their own admittance has no path to earth.</summary>
    private const double Solid = 1e-3;

    private readonly DisjointSets sections;
    private readonly HashSet<int> earthed = [], leaking = [];

    public Earthing(NetworkDraft draft, NoLoadVoltages voltages)
    {
        sections = new DisjointSets(draft.Buses.Count);
        Branch[] lines = [.. draft.Branches.Select(line => line.Item)];
        foreach (Branch line in lines.Where(line => line.Wiring is LineWiring))
            sections.Join(line.From, line.To);
        earthed.UnionWith(draft.Sources.Select(source => sections.Root(source.Item.Bus)));
        foreach (Branch line in lines)
        {
            Add(line.Wiring!, line.From, isAtTo: false);
            Add(line.Wiring!, line.To, isAtTo: true);
        }
        foreach ((int bus, Leg leg) in draft.Shunts.SelectMany(shunt => shunt.Item.Legs, (shunt, leg) => (shunt.Item.Bus, leg)))
        {
            // A reactor from a neutral to earth is a reference. Capacitors from the phases only leak.
            double[] sizes = [.. voltages.Nodes[bus].Select(node => voltages.Kv(bus, node)?.Size() ?? 0)];
            if (leg.From == 0 || leg.To == 0)
                (voltages.Kv(bus, leg.From + leg.To)?.Size() < PhaseCheck.LiveShare * sizes.Max() ? earthed : leaking)
                    .Add(sections.Root(bus));
        }
    }

    public bool IsEarthed(int bus) => earthed.Contains(sections.Root(bus));

    /// <summary>A bus of each section whose voltage to earth nothing fixes, not even a stray admittance.</summary>
    public IEnumerable<int> Floating(IEnumerable<int> buses) =>
        buses.DistinctBy(sections.Root).Where(bus => !IsEarthed(bus) && !leaking.Contains(sections.Root(bus)));

    private void Add(Wiring wiring, int bus, bool isAtTo)
    {
        int[] nodes = isAtTo ? wiring.ToNodes : wiring.FromNodes;
        (bool isEarthed, bool leaks) = wiring switch
        {
            LineWiring line => (nodes.Contains(0), !line.Microsiemens.IsZero),
            TransformerWiring own => (
                nodes.Contains(0)
                    || own.Windings.Any(winding => winding.IsAtTo == isAtTo && winding.NeutralOhm?.Real < Winding.NoNeutralOhm),
                own.AntiFloatPpm != 0),
            _ => CommonShare(wiring.Siemens(), isAtTo ? wiring.FromNodes.Length : 0, nodes.Length) is var share
                ? (nodes.Contains(0) || share > Solid, share > 1e-13)
                : default,
        };
        if (isEarthed || leaks)
            (isEarthed ? earthed : leaking).Add(sections.Root(bus));
    }

    private static double CommonShare(ComplexMatrix siemens, int first, int count) =>
        siemens.Form([.. Enumerable.Range(0, siemens.Size).Select(at => at >= first && at < first + count ? Complex.One : 0)])
            .Size()
        / siemens[first, first].Size();
}
