using System.Runtime.CompilerServices;

namespace Headroom.Grid.Topologies;

/// <summary>Buses that each hang from another, up to roots.</summary>
internal interface ITree
{
    /// <summary>False at a root, from which nothing leads up.</summary>
    bool Climbs(int bus, out int parent);
}

/// <summary>The loop that a tie would close, as steps: buses, each of which stands for the branch that feeds it.</summary>
/// <param name="Count">The steps run down one side to the tie's From bus, and then up from its To bus.</param>
/// <param name="TieAt">The tie lies before the step with this index.</param>
/// <param name="Heads">For each end of the tie, the last step on its whole way up; -1 at a root.</param>
internal readonly record struct TracedLoop(int Count, int TieAt, (int From, int To) Heads);

internal static class LoopTracer
{
    /// <summary>The span needs room for twice the buses. Between two roots, the steps are the path that joins them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TracedLoop Trace<TTree>(TTree tree, int from, int to, Span<int> steps)
        where TTree : ITree
    {
        int down = 0, count;
        for (int bus = from; tree.Climbs(bus, out int parent); bus = parent)
            steps[down++] = bus;
        count = down;
        for (int bus = to; tree.Climbs(bus, out int parent); bus = parent)
            steps[count++] = bus;
        (int, int) heads = (down > 0 ? steps[down - 1] : -1, count > down ? steps[count - 1] : -1);
        int tieAt = down;
        while (tieAt > 0 && count > down && steps[tieAt - 1] == steps[count - 1])
            (tieAt, count) = (tieAt - 1, count - 1);
        steps[..tieAt].Reverse();
        steps[down..count].CopyTo(steps[tieAt..]);
        return new TracedLoop(tieAt + count - down, tieAt, heads);
    }
}
