using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>
/// A feeder as a nodal matrix, with all that its flows share. Immutable. Voltages are per unit of each bus's own, to earth, and
/// powers are in kVA: of one phase, or of all three where the network is balanced.
/// </summary>
internal sealed class NodalModel
{
    /// <summary>A search comes back to the same feeders, and each of its workspaces asks anew.</summary>
    private static readonly ConditionalWeakTable<PerUnitNetwork, Memo<NodalModel>> Known = [];

    private readonly List<Draw> draws = [];
    private readonly Dictionary<VoltageLaw, Law> laws = [];
    private readonly HashSet<int> met;

    /// <summary>The kW and kvar in the file, of the first so many draws: those of loads and generators.</summary>
    private readonly List<Complex> nominal = [];

    private NodalModel(Feeder feeder)
    {
        (Feeder, Network network) = (feeder, feeder.Grid.Network);
        (int Bus, SourceWiring Wiring, double Share)[] sources = [.. SourcesOf(feeder)];
        Inner = [.. sources.SelectMany(source => source.Wiring.Phasors, (source, phasor) => source.Share * phasor)];
        Numbering = new Numbering(feeder, Inner.Length);
        Elements = new Elements(feeder, Numbering, sources.Select(source => (source.Bus, source.Wiring)));
        met = [.. Elements.Conductors.Select(conductor => conductor.At)];
        Gaps = [.. feeder.Nodes.Select(node => node.Bus < 0 ? [] : Array.ConvertAll(
            Numbering.PhasesOf(node.Bus).Legs, leg => Gap.Of(Numbering, node.Bus, leg)))];
        Sequences = [.. feeder.Nodes.Select(node => node.Bus < 0 ? null : SequenceOf(node.Bus))];

        ILookup<int, (int Index, Load Item)> byBus = network.Elements().Index().ToLookup(each => each.Item.Bus);
        IEnumerable<(int Index, Load Item)> At(int node) => feeder.Nodes[node].IsChord ? [] : byBus[feeder.Nodes[node].Bus];
        HasPlainDemand = [.. feeder.Nodes.Select((_, node) => At(node).Any(each => each.Item.Wiring is null))];
        Drawers = [.. feeder.Nodes.Select((_, node) => At(node).Where(each => each.Item.Wiring is not null)
            .Select(each => AddDrawer(node, each.Index, each.Item, each.Index < network.Loads.Count)).ToArray())];
        Controls =
        [
            .. feeder.Regulated.Select((regulated, index) => TapControl.Of(this, regulated, Elements.Taps[index])),
            .. network.Shunts.Where(shunt => shunt.IsControlled && Numbering.Has(shunt.Bus)).Select(AddCapacitor),
        ];
        Draws = [.. draws];
        Sensed = [.. Controls.SelectMany(control => control.Buses).Distinct()
            .SelectMany(bus => Numbering.PhasesOf(bus).Nodes, Numbering.At)];
        IEnumerable<Gap> drawn =
            Draws.Select(draw => draw.Gap).Concat(Gaps.Where((_, node) => HasPlainDemand[node]).SelectMany(own => own));
        Factors = new Factors(
            Numbering.Earth, Stamps(),
            [.. Inner.Select((_, at) => at * ComplexRows.Stride), .. Sensed,
                .. drawn.SelectMany(gap => new[] { gap.From, gap.To })]);
        NoLoad = [.. Inner, .. new Complex[Numbering.Earth + 1 - Inner.Length]];
        Factors.Solve(NoLoad);
        DeadBus = FindDeadBus();
        HasJumps = Array.Exists(Draws, draw => draw.Law.HasJump);
        ColdStart = new(this, [.. nominal, .. new Complex[Draws.Length - nominal.Count]]);
    }

    public Feeder Feeder { get; }

    public Numbering Numbering { get; }

    public Elements Elements { get; }

    public Factors Factors { get; }

    /// <summary>
    /// The voltages behind the sources' impedances, which are the first nodes, with the feeder's source at 1 pu.
    /// </summary>
    public Complex[] Inner { get; }

    /// <summary>Then, every node's voltage with nothing drawn.</summary>
    public Complex[] NoLoad { get; }

    /// <summary>By node of the feeder, its bus's legs.</summary>
    public Gap[][] Gaps { get; }

    /// <summary>
    /// By node of the feeder, the offsets of its three phases in the order in which they peak; null with fewer.
    /// </summary>
    public int[]?[] Sequences { get; }

    /// <summary>Those of the network's own elements.</summary>
    public Draw[] Draws { get; }

    /// <summary>By node of the feeder.</summary>
    public Drawer[][] Drawers { get; }

    /// <summary>By node of the feeder, whether a load or generator without a wiring stands there.</summary>
    public bool[] HasPlainDemand { get; }

    /// <summary>The feeder's regulators in their order, and then its capacitors.</summary>
    public Control[] Controls { get; }

    /// <summary>The offsets of the nodes that they read.</summary>
    public int[] Sensed { get; }

    /// <summary>A bus that has a phase which nothing supplies, so that the feeder has no solution; -1 if there is none.</summary>
    public int DeadBus { get; }

    /// <summary>Whether a load's power may jump at an end of its range of voltage.</summary>
    public bool HasJumps { get; }

    public ColdStart ColdStart { get; }

    public static NodalModel Of(Feeder feeder)
    {
        Memo<NodalModel> known = Known.GetValue(feeder.Grid, _ => new(model => 4 * model.Elements.Terms.Length));
        lock (known)
            return known.Find(feeder.Key) ?? known.Keep(feeder.Key, new NodalModel(feeder));
    }

    private static IEnumerable<(int Bus, SourceWiring Wiring, double Share)> SourcesOf(Feeder feeder)
    {
        Network network = feeder.Grid.Network;
        foreach (FeederNode node in feeder.Nodes.Skip(1).Where(node => node.Branch < 0))
        {
            Source source = feeder.Source < 0 ? new(node.Bus, 1) : network.Sources[feeder.Grid.SourceAt[node.Bus]];
            yield return (
                node.Bus, source.Wiring ?? SourceWiring.Alike(source, network.Buses[node.Bus].Phases ?? BusPhases.Single),
                feeder.Source < 0 ? 1 : source.VoltagePu / network.Sources[feeder.Source].VoltagePu);
        }
    }

    private int[]? SequenceOf(int bus)
    {
        if (Numbering.PhasesOf(bus).Phases is not [var a, var b, var c])
            return null;
        bool isInOrder = (b.Phasor * Complex.Conjugate(a.Phasor)).Imaginary < 0;
        return [Numbering.At(bus, a.Node), Numbering.At(bus, (isInOrder ? b : c).Node),
            Numbering.At(bus, (isInOrder ? c : b).Node)];
    }

    private Drawer AddDrawer(int node, int element, Load load, bool isLoad)
    {
        (Leg[] legs, double ratedKv, VoltageLaw law) = load.Wiring!;
        nominal.AddRange(legs.Select(_ => new Complex(load.PKw, load.QKvar) / legs.Length));
        return new(element, node, AddDraws(load.Bus, legs, ratedKv, law, new Complex(load.PKw, -load.QKvar) / legs.Length),
            legs.Length, isLoad);
    }

    private CapacitorSwitch AddCapacitor(Shunt shunt)
    {
        double kv = Numbering.BaseKv(shunt.Bus);
        Complex whole = 1000 * kv * kv * shunt.SiemensAt(shunt.StepSiemens.Length);
        return new CapacitorSwitch(this, shunt, AddDraws(shunt.Bus, shunt.Legs, kv, VoltageLaw.ConstantImpedance, whole));
    }

    private int AddDraws(int bus, Leg[] legs, double ratedKv, VoltageLaw law, Complex ratedAdmittance)
    {
        Law shared = laws.GetValueOrDefault(law) ?? (laws[law] = new(law));
        foreach (Leg leg in legs)
        {
            Gap gap = Gap.Of(Numbering, bus, leg, ratedKv);
            bool IsLoose(int node, int at) => node == 0 ? !Numbering.PhasesOf(bus).IsEarthed : !met.Contains(at);
            draws.Add(new(gap, shared)
            {
                Stamp = IsLoose(leg.From, gap.From) || IsLoose(leg.To, gap.To) ? gap.InverseRated2 * ratedAdmittance : 0,
            });
        }
        return draws.Count - legs.Length;
    }

    /// <summary>The row of a source's inner node says only that its voltage is as given.</summary>
    private List<Stamp> Stamps()
    {
        List<Stamp> stamps = [.. Inner.Select((_, at) => new Stamp(at * ComplexRows.Stride, at * ComplexRows.Stride, 1))];
        int earth = Numbering.Earth * ComplexRows.Stride;
        void Add(int row, Term term)
        {
            if (row != earth && term.From != earth)
                stamps.Add(new(row, term.From, term.Admittance, term.Tapped));
            if (row != earth && term.To != earth)
                stamps.Add(new(row, term.To, -term.Admittance));
        }

        foreach (Conductor conductor in Elements.Conductors)
        {
            foreach (Term term in Elements.TermsOf(conductor))
                Add(conductor.At, term);
        }
        foreach (Draw draw in Draws.Where(draw => draw.Stamp != 0))
        {
            Add(draw.Gap.From, new(draw.Gap.From, draw.Gap.To, draw.Stamp));
            Add(draw.Gap.To, new(draw.Gap.To, draw.Gap.From, draw.Stamp));
        }
        return stamps;
    }

    private int FindDeadBus()
    {
        HashSet<int> phases = [.. Feeder.Nodes.Skip(1)
            .SelectMany(node => Numbering.PhasesOf(node.Bus).Phases, (node, phase) => Numbering.At(node.Bus, phase.Node))];
        DisjointSets joined = new(Numbering.Earth + 1);
        foreach (Conductor conductor in Elements.Conductors.AsSpan(Elements.EndOfShunts))
            joined.Join(conductor.At / ComplexRows.Stride, Numbering.Earth);

        // A transformer passes phases only away from the source: what a delta winding feeds back is no supply. In a loop that
        // may be either way, and what supplies it may come later.
        bool IsSupplied(Conductor own) => joined.Root(own.At / ComplexRows.Stride) == joined.Root(Numbering.Earth);
        for (bool goesOn = true; goesOn;)
        {
            goesOn = false;
            foreach (Placed line in Elements.Lines.OrderBy(line => line.Primitive.Pi is null))
            {
                FeederNode node = Feeder.Nodes[line.Node];
                bool isInLoop = Feeder.Grid.Network.Branches[node.Branch].IsInLoop;
                foreach ((int a, int b) in line.Primitive.Paths)
                {
                    Conductor near = Elements.Conductors[line.FirstConductor + a];
                    Conductor far = Elements.Conductors[line.FirstConductor + b];
                    (near, far) = far.Bus == node.Bus ? (near, far) : (far, near);
                    if (phases.Contains(near.At) && phases.Contains(far.At)
                        && (line.Primitive.Pi is not null || IsSupplied(near) || (isInLoop && IsSupplied(far))))
                        goesOn |= joined.Join(near.At / ComplexRows.Stride, far.At / ComplexRows.Stride) && isInLoop;
                }
            }
        }
        return Feeder.Nodes.Skip(1).Select(node => node.Bus).FirstOrDefault(
            bus => Numbering.PhasesOf(bus)
                .Phases.Any(phase => joined.Root(Numbering.Of(bus, phase.Node)) != joined.Root(Numbering.Earth)), -1);
    }
}
