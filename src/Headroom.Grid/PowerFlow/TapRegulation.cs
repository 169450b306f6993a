// Regulators in the power flow of one feeder. Each lane starts from the taps as the file has them. It is solved, every regulator
// that sees a voltage outside its band moves one step, and so on until none moves. Lanes on the same taps are solved together.
// A lane that comes back to taps that it has had would hunt for ever, and stays where it is.

using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.PowerFlow;

internal sealed class TapRegulation(int vectorBits)
{
    /// <summary>Of the feeder on other taps. Few come up unless there are many regulators, and then few come up twice.</summary>
    private const int MostKept = 256;

    private readonly FeederFlow trial = new(vectorBits);
    private readonly FlowReadings readings = new();
    private readonly Dictionary<ulong, Feeder> tapped = [];
    private readonly HashSet<(int Lane, ulong Taps)> seen = [];
    private readonly ulong[] keys = new ulong[LaneSet.Capacity];
    private int[] positions = [];
    private RegulatedNode[] regulated = [];

    /// <summary>Each lane's figures, on the taps where it came to rest.</summary>
    public FlowReadings Readings { get; } = new();

    /// <summary>By regulated node of the feeder.</summary>
    public Span<int> Positions(int lane) => positions.AsSpan(lane * regulated.Length, regulated.Length);

    /// <summary>Equal for lanes on the same taps.</summary>
    public ulong KeyOf(int lane) => keys[lane];

    public void Bind(Feeder feeder)
    {
        if (regulated == feeder.Regulated)
            return;
        (regulated, positions) = (feeder.Regulated, new int[LaneSet.Capacity * feeder.Regulated.Length]);
        tapped.Clear();
    }

    /// <summary>Solves lanes of a flow, and gives those that have a solution on every tap that they pass.</summary>
    public LaneSet Solve(FeederFlow flow, LaneSet lanes)
    {
        trial.TakeInputs(flow);
        seen.Clear();
        foreach (int lane in lanes)
        {
            for (int index = 0; index < regulated.Length; index++)
                Positions(lane)[index] = regulated[index].Taps.Changer.Present;
            seen.Add((lane, keys[lane] = Key(Positions(lane))));
        }
        LaneSet solved = default;
        for (LaneSet open = lanes; !open.IsEmpty;)
        {
            int first = int.TrailingZeroCount((int)open.Bits);
            LaneSet group = default, resting = default;
            foreach (int lane in open)
                group |= keys[lane] == keys[first] ? LaneSet.Only(lane) : default;
            LaneSet converged = trial.SolveOn(Tapped(flow.Feeder, first), group);
            foreach (int lane in converged)
                resting |= Step(lane) ? default : LaneSet.Only(lane);
            Keep(flow, resting);
            (solved, open) = (solved | resting, open - resting - (group - converged));
        }
        return solved;
    }

    private static ulong Key(ReadOnlySpan<int> taps)
    {
        ulong key = 0;
        foreach (int position in taps)
            key = Fingerprint.Add(key, position + 1L);
        return key;
    }

    private Feeder Tapped(Feeder feeder, int lane)
    {
        if (tapped.TryGetValue(keys[lane], out Feeder? known))
            return known;
        if (tapped.Count == MostKept)
            tapped.Clear();
        return tapped[keys[lane]] = feeder.OnTaps(Positions(lane));
    }

    /// <summary>Moves the regulators of a solved lane. False if it is at rest.</summary>
    private bool Step(int lane)
    {
        Span<int> next = stackalloc int[regulated.Length];
        Positions(lane).CopyTo(next);
        int rank = int.MaxValue;
        foreach ((int index, (int node, TapTable taps, int own)) in regulated.Index())
        {
            (NodeForm forward, NodeForm backward) = taps.Watched[next[index]];
            bool isForward = trial.Feeder.Nodes[node].Bus == taps.Branches[0].To;
            double pu = Math.Sqrt((isForward ? forward : backward).Dot(trial.State(node, lane)));
            int move = pu < taps.Regulator.MinPu ? taps.Raising : pu > taps.Regulator.MaxPu ? -taps.Raising : 0;
            int position = Math.Clamp(next[index] + move, 0, taps.Branches.Length - 1);
            if (position != next[index] && own <= rank)
                (next[index], rank) = (position, own);
        }
        if (!seen.Add((lane, Key(next))))
            return false;
        next.CopyTo(Positions(lane));
        keys[lane] = Key(next);
        return true;
    }

    private void Keep(FeederFlow flow, LaneSet lanes)
    {
        if (lanes.IsEmpty)
            return;
        readings.Reset();
        readings.Add(trial, lanes);
        readings.AddIndices(trial, lanes);
        readings.AddDemands(trial, lanes);
        Readings.Take(readings, lanes);
        flow.TakeSolution(trial, lanes);
    }
}
