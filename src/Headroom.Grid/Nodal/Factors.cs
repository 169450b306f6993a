// The factors of a feeder's admittance matrix, as in SparseFactors.cs, laid out for the lanes. Its nodes are of three sorts:
//
//   idle     nothing is drawn or sensed at it, nor at any node that is eliminated into it. Iterations leave it out.
//   core     a tap changes its factors, which so differ by lane and are worked out anew by a list of steps.
//   active   all others.
//
// Each sort is eliminated before the next, since a node's parent in the elimination tree is of its own sort or a later one.

using System.Numerics;
using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>Two nodes by their offsets, the earlier first, and their factors L and U.</summary>
internal readonly struct FactorLink(int early, int late, Complex lower, Complex upper)
{
    public readonly int Early = early, Late = late;
    public readonly Complex Lower = lower, Upper = upper;
}

internal readonly record struct Pivot(int At, Complex Inverse);

/// <summary>
/// On offsets among the core's entries: with no <paramref name="Right"/> it scales, and with neither it inverts.
/// </summary>
internal readonly record struct CoreStep(int Target, int Left = -1, int Right = -1);

internal sealed class Factors
{
    private const int Stride = ComplexRows.Stride;

    /// <summary>A pivot that is a smaller share of its node's own admittance is only rounding.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Then this share of that admittance ties the node to earth.</summary>
    private const double Leak = 1e-9;

    private readonly Dictionary<int, int> entries = [];
    private readonly SparseFactors matrix;

    /// <param name="size">The number of nodes, without the earth.</param>
    /// <param name="stamps">What adds up to the matrix, each as a row and a column by their offsets.</param>
    /// <param name="used">The offsets of the nodes that every iteration needs.</param>
    public Factors(int size, IReadOnlyList<Stamp> stamps, IEnumerable<int> used)
    {
        List<int>[] touched = [.. Enumerable.Range(0, size).Select(_ => new List<int>())];
        foreach ((int row, int column, _, _) in stamps.Where(stamp => stamp.Row != stamp.Column))
            touched[Math.Min(row, column) / Stride].Add(Math.Max(row, column) / Stride);
        matrix = new SparseFactors(touched);
        Stamp[] tapped = [.. stamps.Where(stamp => stamp.Tapped >= 0)];
        bool[] isCore = Ancestors(tapped.Select(stamp => stamp.Row)), isUsed = Ancestors(used);
        IsIdle = [.. isUsed.Zip(isCore, (a, b) => !a && !b)];
        double[] own = new double[size];
        foreach (Stamp stamp in stamps)
        {
            matrix.Values[SlotOf(stamp)] += stamp.Tapped < 0 ? stamp.Admittance : 0;
            own[stamp.Row / Stride] += stamp.Row == stamp.Column ? stamp.Admittance.Size() : 0;
        }

        int[] all = [.. Enumerable.Range(0, size)], core = Array.FindAll(all, node => isCore[node]);
        foreach (int node in all.Where(node => !isCore[node]))
            Eliminate(node, own[node]);
        (Idle, Active) = (Lay(Array.FindAll(all, node => IsIdle[node])), Lay(all.Where(node => !IsIdle[node] && !isCore[node])));
        CorePivots = [.. core.Select(node => (node * Stride, Entry(node, node)))];
        CoreLinks = [.. from node in core
                        from late in matrix.Later(node).ToArray()
                        select (node * Stride, late * Stride, Entry(late, node), Entry(node, late))];
        CoreEntries = [.. entries.OrderBy(entry => entry.Value).Select(entry => matrix.Values[entry.Key])];
        CoreTaps = [.. tapped.Select(stamp => (entries[SlotOf(stamp)], stamp.Tapped))];
        CoreSteps = [.. core.SelectMany(StepsOf)];
        foreach (Stamp stamp in tapped)
            matrix.Values[SlotOf(stamp)] += stamp.Admittance;
        foreach (int node in core)
            CoreEntries[Entry(node, node) / Stride] += Eliminate(node, own[node]);
    }

    /// <summary>By node.</summary>
    public bool[] IsIdle { get; }

    public FixedFactors Idle { get; }

    public FixedFactors Active { get; }

    /// <summary>
    /// What is left of the core's matrix once all other nodes are eliminated, without the terms that taps move.
    /// </summary>
    public Complex[] CoreEntries { get; }

    /// <summary>The entries to which those terms add.</summary>
    public (int Entry, int Tapped)[] CoreTaps { get; }

    public CoreStep[] CoreSteps { get; }

    public (int At, int Entry)[] CorePivots { get; }

    public (int Early, int Late, int Lower, int Upper)[] CoreLinks { get; }

    /// <summary>In the elimination tree; -1 at its root.</summary>
    public int ParentOf(int node) => matrix.Later(node) is [int parent, ..] ? parent : -1;

    /// <summary>From currents to voltages, in place, on the taps where every scenario starts.</summary>
    public void Solve(Span<Complex> x) => matrix.Solve(x);

    private int SlotOf(Stamp stamp) => matrix.Slot(stamp.Row / Stride, stamp.Column / Stride);

    private int Entry(int row, int column)
    {
        entries.TryAdd(matrix.Slot(row, column), entries.Count * Stride);
        return entries[matrix.Slot(row, column)];
    }

    private bool[] Ancestors(IEnumerable<int> offsets)
    {
        bool[] marked = new bool[matrix.Size];
        foreach (int offset in offsets.Where(offset => offset / Stride < marked.Length))
        {
            for (int node = offset / Stride; node >= 0 && !marked[node]; node = ParentOf(node))
                marked[node] = true;
        }
        return marked;
    }

    /// <summary>Gives the leak that it needed: conductors that nothing energises have no voltage of their own.</summary>
    private double Eliminate(int node, double own)
    {
        double leak = matrix.Values[node].Size() > Rounding * own ? 0 : Math.Max(Leak * own, Leak);
        matrix.Values[node] += leak;
        matrix.Eliminate(node);
        return leak;
    }

    private FixedFactors Lay(IEnumerable<int> nodes)
    {
        (List<Pivot> pivots, List<FactorLink> links, List<int> starts) = ([], [], [0]);
        int[] places = new int[matrix.Size];
        foreach (int node in nodes)
        {
            places[node] = pivots.Count;
            pivots.Add(new(node * Stride, matrix.Values[node]));
            foreach (int late in matrix.Later(node))
                links.Add(new(
                    node * Stride, late * Stride, matrix.Values[matrix.Slot(late, node)],
                    matrix.Values[matrix.Slot(node, late)]));
            starts.Add(links.Count);
        }
        return new([.. pivots], [.. links], [.. starts], places);
    }

    private List<CoreStep> StepsOf(int pivot)
    {
        (int[] later, int own) = ([.. matrix.Later(pivot)], Entry(pivot, pivot));
        return
        [
            new(own),
            .. later.Select(row => new CoreStep(Entry(row, pivot), own)),
            .. later.SelectMany(
                _ => later, (row, column) => new CoreStep(Entry(row, column), Entry(row, pivot), Entry(pivot, column))),
            .. later.Select(column => new CoreStep(Entry(pivot, column), own)),
        ];
    }
}

/// <summary>A part of one entry of the matrix. <paramref name="Tapped"/> is as a <see cref="Term"/>'s.</summary>
internal readonly record struct Stamp(int Row, int Column, Complex Admittance, int Tapped = -1);

/// <summary>The factors of some nodes that are the same in all lanes, in the order of elimination.</summary>
/// <param name="Pivots">One for each node.</param>
/// <param name="Links">Node after node.</param>
/// <param name="Starts">By pivot, where its links start.</param>
/// <param name="Places">By node, the index of its pivot.</param>
internal sealed record FixedFactors(Pivot[] Pivots, FactorLink[] Links, int[] Starts, int[] Places)
{
    public ReadOnlySpan<FactorLink> LinksOf(int place) => Links.AsSpan(Starts[place]..Starts[place + 1]);
}
