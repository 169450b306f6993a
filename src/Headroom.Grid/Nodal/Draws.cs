using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;

namespace Headroom.Grid.Nodal;

/// <summary>
/// What is drawn from a feeder's nodes, by lane. Elements with a wiring draw across their own legs. Whatever else a bus's demand
/// holds, devices above all, draws constant power from the bus's legs alike. A workspace for one thread.
/// </summary>
/// <param name="rows">The feeder's flow's, by <see cref="Row"/>.</param>
internal sealed unsafe class Draws(LaneBuffer rows)
{
    /// <summary>For each draw: the voltage across it, and its rated kW and kvar over its squared rated voltage.</summary>
    public const int Across = 0, Rated = ComplexRows.Stride, Stride = 2 * ComplexRows.Stride;

    /// <summary>Less than this is what rounding leaves of a bus's demand, once that of its wired elements is taken off.</summary>
    private const double LeastKw = 1e-9;

    private readonly List<Draw> all = [];

    /// <summary>By node of the feeder, the kW and kvar of its wired elements.</summary>
    private readonly LaneBuffer wired = new();
    private NodalModel model = null!;
    private IDemand? demand;
    private bool[] isWatched = [];
    private int[] firsts = [];

    public LaneBuffer Buffer { get; } = new();

    /// <summary>The model's own, and then those of the last <see cref="Prepare"/>.</summary>
    public ReadOnlySpan<Draw> All => CollectionsMarshal.AsSpan(all);

    public void Bind(NodalModel bound)
    {
        int nodes = bound.Feeder.Nodes.Length;
        if (model != bound)
        {
            model = bound;
            all.Clear();
            all.AddRange(bound.Draws);
            Buffer.Reserve(4 * (bound.Draws.Length + (2 * bound.Gaps.Sum(own => own.Length))));
            (isWatched, firsts) = firsts.Length < nodes ? (new bool[nodes], new int[nodes]) : (isWatched, firsts);
        }
        wired.Zero(nodes);
        bound.HasPlainDemand.CopyTo(isWatched, 0);
    }

    /// <summary>Keeps a node's legs among the draws even where they draw nothing, so that they have slopes.</summary>
    public void Watch(int node) => isWatched[node] = true;

    /// <summary>Where the draws of a watched node's own legs start.</summary>
    public int FirstOf(int node) => firsts[node];

    public void Load(IDemand scenarios)
    {
        demand = scenarios;
        double* power = stackalloc double[ComplexRows.Stride];
        Span<double> kw = new(power, LaneSet.Capacity), kvar = new(power + LaneSet.Capacity, LaneSet.Capacity);
        foreach (Drawer[] own in model.Drawers)
        {
            foreach (ref readonly Drawer drawer in own.AsSpan())
            {
                scenarios.Of(drawer.Element, kw, kvar);
                Spread(drawer, power);
            }
        }
    }

    /// <summary>Takes another's demand; with <paramref name="only"/>, that lane's in all lanes.</summary>
    public void Take(Draws other, int? only)
    {
        demand = other.demand;
        for (int row = 0; row < 2 * model.Feeder.Nodes.Length; row++)
            LaneSet.CopyAll(other.wired[row], wired[row], only);
        for (int row = 0; row < 2 * model.Draws.Length; row++)
            LaneSet.CopyAll(other.Buffer[(4 * (row / 2)) + 2 + (row % 2)], Buffer[(4 * (row / 2)) + 2 + (row % 2)], only);
    }

    /// <summary>Multiplies the wired elements' powers in a lane.</summary>
    public void Scale(int lane, double factor)
    {
        foreach (Drawer[] own in model.Drawers)
        {
            foreach (Drawer drawer in own)
                Give(drawer, lane, factor * PowerOf(drawer, lane));
        }
    }

    /// <summary>Takes so many kW off the wired loads of a node, each in proportion, as far as they reach.</summary>
    public void Relieve(int node, int lane, double kw)
    {
        double totalKw = 0;
        foreach (Drawer drawer in model.Drawers[node])
            totalKw += SheddableOf(drawer, lane).Real;
        foreach (Drawer drawer in model.Drawers[node])
        {
            if (SheddableOf(drawer, lane) is { Real: > 0 } power)
                Give(drawer, lane, Math.Max(0, 1 - (kw / totalKw)) * power);
        }
    }

    /// <summary>What a load draws before any is shed; 0 for what cannot be shed.</summary>
    public Complex SheddableOf(in Drawer drawer, int lane)
    {
        Span<double> kw = stackalloc double[LaneSet.Capacity], kvar = stackalloc double[LaneSet.Capacity];
        demand!.Of(drawer.Element, kw, kvar);
        return drawer.IsLoad && kw[lane] > 0 ? new Complex(kw[lane], kvar[lane]) : 0;
    }

    /// <summary>Gives a draw its kW and kvar at rated voltage.</summary>
    public void Set(int draw, int lane, Complex power) =>
        Buffer.Set((draw * Stride) + Rated, lane, all[draw].Gap.InverseRated2 * power);

    /// <summary>Adds the draws of the buses that have more demand than their wired elements', in any of some lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare<T>(LaneSet lanes, bool hasShunts, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        CollectionsMarshal.SetCount(all, model.Draws.Length);
        Gap[][] gaps = model.Gaps;
        for (int node = 1; node < gaps.Length; node++)
        {
            double* own = rows.Start + ((nint)node * Row.Stride), known = wired.Start + ((nint)node * ComplexRows.Stride);
            uint drawing = 0;
            for (int k = first; k < end; k += T.Count)
            {
                T size = (ComplexLanes<T>.Load(own + Row.AtDemandP + k) - ComplexLanes<T>.Load(known + k)).Norm();
                size = hasShunts ? size + T.Abs(T.Load(own + Row.AtShunt + k)) : size;
                drawing |= T.Below(T.All(LeastKw * LeastKw), size) << k;
            }
            if (isWatched[node] || (drawing & lanes.Bits) != 0)
                Add<T>(node, hasShunts, first, end);
        }
    }

    /// <summary>Gives each draw a voltage to start from: the last solution's, or in cold lanes a guess.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin<T>(double* voltages, LaneSet cold, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        for (int k = first; k < end; k += T.Count)
        {
            (T mask, T pu) = (T.Mask(cold.Bits >> k), T.Sqrt(T.Load(rows.Start + Row.AtV + k)));
            double* own = Buffer.Start + Across + k;
            bool isAllCold = (~cold.Bits >> k & ((1u << T.Count) - 1)) == 0;
            for (int index = isAllCold ? model.Draws.Length : 0; index < all.Count; index++)
            {
                ((int from, int to, _), nint at) = (All[index].Gap, (nint)index * Stride);
                (ComplexLanes<T>.Load(voltages + from + k) - ComplexLanes<T>.Load(voltages + to + k)).Store(own + at);
                (pu * ComplexLanes<T>.All(model.NoLoad[from / ComplexRows.Stride] - model.NoLoad[to / ComplexRows.Stride]))
                    .Store(own + at, mask);
            }
            model.ColdStart.Apply(Buffer.Start + k, pu, mask);
        }
    }

    /// <summary>
    /// Takes the draws' currents from the nodes. Given <paramref name="total"/>, it adds their kW and kvar there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Inject<T>(double* currents, double* total, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        double* own = Buffer.Start, earth = currents + (model.Numbering.Earth * ComplexRows.Stride);
        foreach (ref readonly Draw draw in All)
        {
            double* from = currents + draw.Gap.From, to = currents + draw.Gap.To;
            (Law law, T inverseRated2, bool isStamped) = (draw.Law, T.All(draw.Gap.InverseRated2), draw.Stamp != 0);
            for (nint k = first; k < end; k += T.Count)
            {
                ComplexLanes<T> across = ComplexLanes<T>.Load(own + Across + k);
                T size2 = across.Norm();
                ComplexLanes<T> taken = law.At(size2 * inverseRated2, ComplexLanes<T>.Load(own + Rated + k)), admittance =
                    taken.Conjugate();
                if (isStamped)
                    admittance -= ComplexLanes<T>.All(draw.Stamp);
                if (to == earth)
                    (ComplexLanes<T>.Load(from + k) - (admittance * across)).Store(from + k);
                else
                    (admittance * across).Move(from + k, to + k);
                if (total is not null)
                    (ComplexLanes<T>.Load(total + k) + (size2 * taken)).Store(total + k);
            }
            own += Stride;
        }
    }

    /// <summary>
    /// Moves the voltages across the draws a share of the way to those at their nodes, in some lanes. It writes each one's step,
    /// and the square of the largest. A draw that is there only for another lane's sake takes none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Follow<T>(double* voltages, LaneSet lanes, double* steps, double* largest2, double share, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        double* masks = stackalloc double[LaneSet.Capacity], own = Buffer.Start;
        for (nint k = first; k < end; k += T.Count)
        {
            T.Mask(lanes.Bits >> (int)k).Store(masks + k);
            T.All(0).Store(largest2 + k);
        }
        int always = model.Draws.Length;
        foreach (ref readonly Draw draw in All)
        {
            double* from = voltages + draw.Gap.From, to = voltages + draw.Gap.To;
            bool mayIdle = always-- <= 0;
            for (nint k = first; k < end; k += T.Count)
            {
                (ComplexLanes<T> before, T mask) = (ComplexLanes<T>.Load(own + Across + k), T.Load(masks + k));
                if (mayIdle)
                    mask = T.Select(T.Less(T.All(0), ComplexLanes<T>.Load(own + Rated + k).Norm()), mask, T.All(0));
                ComplexLanes<T> step = (ComplexLanes<T>.Load(from + k) - ComplexLanes<T>.Load(to + k) - before).Where(mask);
                step = T.All(share) * step;
                step.Store(steps + k);
                (before + step).Store(own + Across + k);

                // The largest may lose a NaN, but the product keeps it.
                T largest = T.Load(largest2 + k), size2 = step.Norm();
                T.Fma(largest + size2, T.All(0), T.Max(largest, size2)).Store(largest2 + k);
            }
            own += Stride;
            steps += ComplexRows.Stride;
        }
    }

    private void Add<T>(int node, bool hasShunts, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        double* own = rows.Start + ((nint)node * Row.Stride), known = wired.Start + ((nint)node * ComplexRows.Stride);
        (Gap[] gaps, firsts[node]) = (model.Gaps[node], all.Count);
        for (int index = 0; index < (hasShunts ? 2 : 1) * gaps.Length; index++)
        {
            (Gap gap, bool isShunt) = (gaps[index % gaps.Length], index >= gaps.Length);
            double* rated = Buffer.Start + ((nint)all.Count * Stride) + Rated;
            all.Add(new(gap, isShunt ? Law.ConstantImpedance : Law.ConstantPower));
            for (int k = first; k < end; k += T.Count)
            {
                ComplexLanes<T> power = isShunt
                    ? new(T.All(0), T.All(0) - T.Load(own + Row.AtShunt + k))
                    : ComplexLanes<T>.Load(own + Row.AtDemandP + k) - ComplexLanes<T>.Load(known + k);
                default(ComplexLanes<T>).Store(rated + k);
                (T.All(gap.InverseRated2 / gaps.Length) * power).Store(rated + k, T.Less(T.All(LeastKw * LeastKw), power.Norm()));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(in Drawer drawer, double* power)
    {
        double* sum = wired.Start + ((nint)drawer.Node * ComplexRows.Stride);
        for (int at = 0; at < ComplexRows.Stride; at += Vector<double>.Count)
            (Vector.Load(sum + at) + Vector.Load(power + at)).Store(sum + at);
        for (int draw = drawer.FirstDraw; draw < drawer.FirstDraw + drawer.Legs; draw++)
        {
            double* rated = Buffer.Start + ((nint)draw * Stride) + Rated;
            double share = model.Draws[draw].Gap.InverseRated2 / drawer.Legs;
            for (int at = 0; at < ComplexRows.Stride; at += Vector<double>.Count)
                (share * Vector.Load(power + at)).Store(rated + at);
        }
    }

    private Complex PowerOf(in Drawer drawer, int lane) =>
        Buffer.Get((drawer.FirstDraw * Stride) + Rated, lane) * drawer.Legs / all[drawer.FirstDraw].Gap.InverseRated2;

    private void Give(in Drawer drawer, int lane, Complex power)
    {
        for (int draw = drawer.FirstDraw; draw < drawer.FirstDraw + drawer.Legs; draw++)
            Set(draw, lane, power / drawer.Legs);
        Complex sum = 0;
        foreach (ref readonly Drawer each in model.Drawers[drawer.Node].AsSpan())
            sum += PowerOf(each, lane);
        wired.Set(drawer.Node * ComplexRows.Stride, lane, sum);
    }
}
