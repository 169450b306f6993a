using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Testing;

/// <summary>Seeded three-phase networks with laterals, transformers of each connection, and loads of each law.</summary>
internal sealed class UnbalancedNetworks
{
    private const double HighKv = 12.47, LowKv = 0.48;
    private static readonly Origin Made = new("test", "");

    private readonly NetworkDraft draft = new("test") { HasPhases = true };
    private readonly List<(int[] Nodes, bool IsEarthed)> buses = [];
    private readonly Random random;

    private UnbalancedNetworks(int seed) => random = new(seed);

    /// <summary>As OpenDSS's first load model.</summary>
    public static VoltageLaw Bounded { get; } =
        new PowerLaw { Above = 1 / (1.02 * 1.02), Below = 1 / (0.98 * 0.98) } is var power
            ? new(power, power, 0.5, 0.98, 1.02)
            : null!;

    /// <param name="seed">Draws it.</param>
    /// <param name="size">About its number of buses.</param>
    /// <param name="loops">Closed, and solved as they stand.</param>
    /// <param name="regulator">For each phase of a bank of regulators after the first line; null for no bank.</param>
    public static Network Draw(int seed, int size = 14, int loops = 0, Func<int, Regulator>? regulator = null) =>
        NetworkCheck.Finish(new UnbalancedNetworks(seed).Fill(size, loops, regulator), "unbalanced").Network.WithLoops([]);

    private static Leg[] Star(int[] nodes) => [.. nodes.Select(node => new Leg(node))];

    private static Leg[] Delta(int[] nodes) => nodes.Length == 2 ? [new(nodes[0], nodes[1])] : [new(1, 2), new(2, 3), new(3, 1)];

    private NetworkDraft Fill(int size, int loops, Func<int, Regulator>? regulator)
    {
        int[] all = [1, 2, 3];
        Complex[] phasors = [.. all.Select(node => Phasors.At(140 - (120 * node)))];
        SourceWiring wiring = new(all, phasors, ComplexMatrix.FromSequences(3, new(0.1, 0.6), new(0.3, 1.1)));
        draft.Sources.Add((new Source(AddBus(HighKv, all, true), Between(1, 1.03)) { Wiring = wiring }, Made));
        AddLine(0, AddBus(HighKv, all, true), all);
        if (regulator is not null)
            AddBank(1, AddBus(HighKv, all, true), regulator);
        for (int first = buses.Count - 1; buses.Count < size;)
            Grow(random.Next(Math.Max(first, buses.Count - 5), buses.Count));
        int[] trunk = [.. Enumerable.Range(1, size - 1).Where(bus => buses[bus].Nodes.Length == 3 && draft.Kv(bus) == HighKv)];
        for (int loop = 0; loop < loops; loop++)
            AddLine(0, trunk[^(1 + (loop % trunk.Length))], all);
        foreach (int bus in Enumerable.Range(1, size - 1).Where(_ => random.Next(4) > 0))
            AddPower(bus);
        draft.Shunts.Add((new Shunt("bank", 1, Star(all), [new(0, 1e-3)], 1), Made));
        return draft;
    }

    private double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    private int AddBus(double kv, int[] nodes, bool isEarthed)
    {
        buses.Add((nodes, isEarthed));
        return draft.AddBus(new Bus($"b{buses.Count - 1}", kv), Made);
    }

    private void Grow(int from)
    {
        (int[] nodes, bool isEarthed) = buses[from];
        if (nodes.Length == 3 && draft.Kv(from) == HighKv && random.Next(4) == 0)
        {
            (bool isStarAbove, bool isStarBelow) = (random.Next(2) == 0, random.Next(3) > 0);
            Winding Of(bool isAtTo, bool isStar, double kv) =>
                new(isAtTo, isStar ? Star(nodes) : Delta(nodes), isStar ? kv / Math.Sqrt(3) : kv, Between(0.3, 0.8));
            TransformerWiring wiring = new([Of(false, isStarAbove, HighKv), Of(true, isStarBelow, LowKv)], 750, [Between(3, 6)])
            {
                NoLoadLossPercent = 0.2,
                MagnetisingPercent = 0.5,
            };
            Add(from, AddBus(LowKv, nodes, isStarBelow), wiring, wiring.RatedA(isAtTo: true));
            return;
        }
        int[] own = !isEarthed || random.Next(3) > 0
            ? nodes
            : [.. nodes.OrderBy(_ => random.Next()).Take(random.Next(1, 3)).Order()];
        AddLine(from, AddBus(draft.Kv(from), own, isEarthed), own);
    }

    private void AddLine(int from, int to, int[] nodes)
    {
        double km = draft.Kv(from) == HighKv ? Between(0.3, 1.5) : Between(0.01, 0.03), skew = Between(0, 0.04);
        ComplexMatrix ohm =
            new(nodes.Length, (i, j) => km * (i == j ? new Complex(0.3, 0.65) : new(0.1, 0.25 + (skew * (i + j)))));
        Add(from, to, new LineWiring(nodes, nodes, ohm, new(nodes.Length, (i, j) => new(0, km * (i == j ? 4 : -1)))), 400);
    }

    private void Add(int from, int to, Wiring wiring, double maxA) => draft.Branches.Add((
        new Branch($"l{draft.Branches.Count}", from, to, 0, 0, Closed: true)
        {
            Wiring = wiring,
            MaxA = maxA,
            Switchable = wiring is LineWiring,
            IsTransformer = wiring is TransformerWiring,
        },
        Made));

    private void AddBank(int from, int to, Func<int, Regulator> regulator)
    {
        for (int node = 1; node <= 3; node++)
        {
            Winding Of(bool isAtTo) => new(isAtTo, Star([node]), HighKv / Math.Sqrt(3), 0.005);
            Add(from, to, new TransformerWiring([Of(false), Of(true)], 2000, [0.01]), 300);
            TapPosition[] taps =
                [.. Enumerable.Range(-16, 33).Select(step => new TapPosition(step, 1 / (1 + (step / 160.0)), 0, 0, 0, 0))];
            draft.Branches[^1] = (draft.Branches[^1].Item with { Taps = new(taps, 16) { Regulator = regulator(node) } }, Made);
        }
    }

    private void AddPower(int bus)
    {
        (int[] nodes, bool isEarthed) = buses[bus];
        bool isDelta = !isEarthed || (nodes.Length > 1 && random.Next(3) == 0);
        Leg[] legs = isDelta ? Delta(nodes) : Star(nodes);
        VoltageLaw[] laws =
        [
            VoltageLaw.ConstantPower, VoltageLaw.ConstantImpedance, Bounded, new(new(0.2, 0.5, 0.3), new(0, 1, 0)),
            new(new(Exponent: 0.8), new(Exponent: 3)),
        ];
        LoadWiring wiring = new(
            random.Next(2) == 0 ? legs : [legs[random.Next(legs.Length)]], draft.Kv(bus) / (isDelta ? 1 : Math.Sqrt(3)),
            laws[random.Next(laws.Length)]);
        double kw = wiring.Legs.Length * (draft.Kv(bus) == HighKv ? Between(40, 160) : Between(10, 30));
        draft.Loads.Add((new Load(bus, kw, kw * Between(0.1, 0.5)) { Wiring = wiring }, Made));
        if (random.Next(5) == 0)
            draft.Generators.Add((new ExistingGenerator(bus, kw / 2, 0) { Wiring = wiring with { Legs = [legs[0]] } }, Made));
    }
}
