using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>An admittance times the voltage between two nodes, which are offsets into <see cref="ComplexRows"/>.</summary>
/// <param name="From">The first node.</param>
/// <param name="To">The second.</param>
/// <param name="Admittance">Per unit; of a regulated transformer, on the tap where every scenario starts.</param>
/// <param name="Tapped">Where a tap moves it, its offset among the admittances that differ by lane; else -1.</param>
internal readonly record struct Term(int From, int To, Complex Admittance, int Tapped = -1);

/// <summary>Where an element meets a node. The current into it is the sum of its terms.</summary>
/// <param name="At">The node's offset.</param>
/// <param name="FirstTerm">Its terms start here.</param>
/// <param name="EndTerm">One past the last.</param>
/// <param name="Bus">Of the node.</param>
/// <param name="OfCurrent">Its squared current times this is its branch's rated current.</param>
/// <param name="OfPower">The same of its squared apparent power.</param>
internal readonly record struct Conductor(int At, int FirstTerm, int EndTerm, int Bus, double OfCurrent, double OfPower);

/// <summary>A closed line of a feeder, by its conductors, in the order of its wiring.</summary>
internal sealed record Placed(Branch Line, int Node, int FirstConductor, Primitive Primitive);

/// <summary>
/// All that is linear in a feeder, per unit and conductor by conductor. The branches come in the order of the nodes that they
/// feed. After them come those that are open at one end, then the shunts, and last the sources.
/// </summary>
internal sealed class Elements
{
    private readonly Network network;
    private readonly Numbering numbering;
    private readonly List<Conductor> conductors = [];
    private readonly List<Term> terms = [];

    public Elements(Feeder feeder, Numbering numbering, IEnumerable<(int Bus, SourceWiring Wiring)> sources)
    {
        (network, this.numbering) = (feeder.Grid.Network, numbering);
        (Feeding, Taps) = (new int[feeder.Nodes.Length + 1], new TapTerms[feeder.Regulated.Length]);
        for (int node = 1; node < feeder.Nodes.Length; node++)
        {
            if (feeder.Nodes[node].Branch >= 0)
                AddBranch(feeder, node);
            Feeding[node + 1] = conductors.Count;
        }
        int[] buses = [.. feeder.Nodes.Skip(1).Where(node => !node.IsChord).Select(node => node.Bus)];
        HashSet<int> closed = [.. feeder.Nodes.Select(node => node.Branch)];
        foreach (int bus in buses)
        {
            foreach (Link link in feeder.Grid.Links[bus].Where(link => !closed.Contains(link.Branch)))
                AddOpen(network.Branches[link.Branch], bus);
        }
        EndOfBranches = conductors.Count;
        foreach (int bus in buses.Where(bus => network.Buses[bus] is not { ShuntKw: 0, ShuntKvar: 0 }))
            AddShunt(bus);
        foreach (Shunt shunt in network.Shunts.Where(shunt => numbering.Has(shunt.Bus) && !shunt.IsControlled))
            Add(Primitive.Across(shunt.Legs, _ => shunt.SiemensAt(shunt.StepsIn)), shunt.Bus, -1);
        EndOfShunts = conductors.Count;
        int inner = 0;
        foreach ((int bus, SourceWiring wiring) in sources)
            inner += AddSource(bus, wiring, inner);
        (Conductors, Terms) = ([.. conductors], [.. terms]);
    }

    public Conductor[] Conductors { get; }

    public Term[] Terms { get; }

    /// <summary>The conductors of the branch that feeds a node run from its entry here to the next node's.</summary>
    public int[] Feeding { get; }

    /// <summary>What the conductors up to here take in is the loss.</summary>
    public int EndOfBranches { get; }

    public int EndOfShunts { get; }

    public List<Placed> Lines { get; } = [];

    /// <summary>In the order of the feeder's regulated nodes.</summary>
    public TapTerms[] Taps { get; }

    /// <summary>The number of terms that taps move.</summary>
    public int TappedTerms { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Term> TermsOf(in Conductor conductor) =>
        new(Terms, conductor.FirstTerm, conductor.EndTerm - conductor.FirstTerm);

    private void AddBranch(Feeder feeder, int node)
    {
        int branch = feeder.Nodes[node].Branch;
        foreach (Branch unit in network.Branches[branch].TapUnits())
        {
            int regulated = Array.FindIndex(feeder.Regulated, each => each.Node == node && each.Taps.Unit.Id == unit.Id);
            (int firstTapped, int firstLine) = (TappedTerms, Lines.Count);
            foreach ((Branch line, _) in unit.Members())
            {
                Lines.Add(new(line, node, conductors.Count, Primitive.Of(network, line)));
                Add(Lines[^1].Primitive, line.From, line.To, isTapped: regulated >= 0);
                Rate(Lines[^1], feeder.Nodes[node].InverseRating2);
            }
            if (regulated >= 0)
                Taps[regulated] = new(Lines[firstLine], firstTapped, [.. feeder.Regulated[regulated].Taps.Lines.Select(TermsOn)]);
        }
    }

    private Lazy<Complex[]> TermsOn(Branch tapped) => new(() =>
    [
        .. from member in tapped.Members()
           let primitive = Primitive.Of(network, member.Line)
           from row in Enumerable.Range(0, primitive.Size)
           from term in PlainTerms(primitive, member.Line.From, member.Line.To, row)
           select term.Admittance,
    ]);

    private void AddOpen(Branch branch, int bus)
    {
        if (branch.OpensAt != (bus == branch.From ? BranchEnds.To : BranchEnds.From))
            return;
        foreach ((Branch line, _) in branch.Members())
        {
            if (Primitive.Of(network, line).LiveOnlyAt(bus == line.To) is { } dangling)
                Add(dangling, bus, -1);
        }
    }

    private void AddShunt(int bus)
    {
        (BusPhases phases, Bus own) = (numbering.PhasesOf(bus), network.Buses[bus]);
        Leg[] legs = phases.Legs;
        Complex Siemens(Leg leg) => phases.NominalPu(leg) * numbering.BaseKv(bus) is var kv
            ? new Complex(own.ShuntKw, own.ShuntKvar) / (1000 * legs.Length * kv * kv)
            : 0;
        Add(Primitive.Across(legs, Siemens), bus, -1);
    }

    private int AddSource(int bus, SourceWiring wiring, int firstInner)
    {
        ComplexMatrix series = 1000 * numbering.BaseKv(bus) * numbering.BaseKv(bus) * LineWiring.Admittance(wiring.Ohm);
        foreach ((int row, int node) in wiring.Nodes.Index())
            Add(bus, node, wiring.Nodes.Select((other, column) =>
                new Term(numbering.At(bus, other), (firstInner + column) * ComplexRows.Stride, series[row, column])));
        return wiring.Nodes.Length;
    }

    private void Add(Primitive primitive, int from, int to, bool isTapped = false)
    {
        for (int row = 0; row < primitive.Size; row++)
        {
            IEnumerable<Term> own = isTapped
                ? PlainTerms(primitive, from, to, row).Select(term => term with { Tapped = ComplexRows.Stride * TappedTerms++ })
                : (primitive.Pi is null ? PlainTerms(primitive, from, to, row) : PiTerms(primitive, from, to, row))
                    .Where(term => term.Admittance != 0);
            Add(row < primitive.FromNodes.Length ? from : to, primitive.NodeOf(row), own);
        }
    }

    private void Add(int bus, int node, IEnumerable<Term> own)
    {
        int first = terms.Count;
        terms.AddRange(node == 0 ? [] : own);
        conductors.Add(new(numbering.At(bus, node), first, terms.Count, bus, 0, 0));
    }

    private IEnumerable<Term> PlainTerms(Primitive primitive, int from, int to, int row)
    {
        int BusOf(int conductor) => conductor < primitive.FromNodes.Length ? from : to;
        for (int column = 0; column < primitive.Size && primitive.NodeOf(row) != 0; column++)
        {
            if (primitive.NodeOf(column) != 0)
                yield return new(
                    numbering.At(BusOf(column), primitive.NodeOf(column)), numbering.At(from, 0),
                    1000 * numbering.BaseKv(BusOf(row)) * numbering.BaseKv(BusOf(column)) * primitive.Siemens[row, column]);
        }
    }

    private IEnumerable<Term> PiTerms(Primitive primitive, int from, int to, int row)
    {
        ((ComplexMatrix series, ComplexMatrix shunt), int size) = (primitive.Pi!.Value, primitive.FromNodes.Length);
        double ohm = 1000 * numbering.BaseKv(to) * numbering.BaseKv(to);
        for (int column = 0; column < size; column++)
        {
            (int near, int far) = (numbering.At(from, primitive.FromNodes[column]), numbering.At(to, primitive.ToNodes[column]));
            (near, far) = row < size ? (near, far) : (far, near);
            yield return new(near, far, ohm * series[row % size, column]);
            yield return new(near, numbering.At(from, 0), ohm * shunt[row % size, column]);
        }
    }

    /// <summary>A conductor's power per unit is one phase's, where a branch's rated current counts those of three.</summary>
    private void Rate(Placed placed, double inverseRating2)
    {
        double phases2 = network.HasPhases ? 9 : 1;
        for (int at = placed.FirstConductor; at < conductors.Count; at++)
        {
            int bus = conductors[at].Bus;
            Gauge gauge = BranchModel.GaugeOf(network, placed.Line, 0, bus, default, default);
            int sharing = gauge.OfPower == 0 ? 0 : (bus == placed.Line.To ? placed.Primitive.ToNodes : placed.Primitive.FromNodes)
                .Count(node => numbering.PhasesOf(bus).PhasorOf(node) != 0);
            conductors[at] = inverseRating2 == 0 ? conductors[at] with { OfCurrent = phases2 } : conductors[at] with
            {
                OfCurrent = phases2 * gauge.OfCurrent / inverseRating2,
                OfPower = sharing * sharing * gauge.OfPower / inverseRating2,
            };
        }
    }
}

/// <summary>The terms that one tap moves.</summary>
/// <param name="First">Its transformer, or the first of those that it moves in parallel.</param>
/// <param name="FirstTerm">Among all that taps move.</param>
/// <param name="ByPosition">Their admittances. Most positions never come up.</param>
internal sealed record TapTerms(Placed First, int FirstTerm, Lazy<Complex[]>[] ByPosition);
