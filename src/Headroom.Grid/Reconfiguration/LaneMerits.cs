using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

/// <summary>Judges many topologies on one problem, lane by lane. A feeder that they share is solved once.</summary>
internal sealed class LaneMerits
{
    private readonly Dictionary<ulong, Merit[]> known = [];
    private readonly SolvedFeeder solved = new();
    private readonly FlowReadings readings = new();

    /// <summary>Since it was made, each in all lanes.</summary>
    public long BusesSolved { get; private set; }

    /// <summary>Call it whenever the problem has been refilled.</summary>
    public void Forget() => known.Clear();

    /// <summary>Not to be changed.</summary>
    public Merit[] Of(SwitchingProblem problem, Feeder feeder)
    {
        if (known.TryGetValue(feeder.Key, out Merit[]? merits))
            return merits;
        solved.Solve(problem, feeder, readings, merits = new Merit[problem.LaneCount]);
        BusesSolved += feeder.Nodes.Length - 1;
        return known[feeder.Key] = merits;
    }

    public Merit[] Of(SwitchingProblem problem, Topology topology)
    {
        Merit[] sums = new Merit[problem.LaneCount];
        foreach (Feeder feeder in topology.Feeders)
        {
            Merit[] own = Of(problem, feeder);
            for (int lane = 0; lane < sums.Length; lane++)
                sums[lane] += own[lane];
        }
        return sums;
    }
}
