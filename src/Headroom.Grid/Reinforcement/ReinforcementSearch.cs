using Headroom.Grid.Lanes;
using Headroom.Grid.Limits;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Reinforcement;

/// <summary>A way to rebuild a branch, and its price in kW of mean loss.</summary>
internal sealed record Reinforcement(BranchVariant Variant, double Price);

/// <summary>
/// Finds the cheapest reinforcements with which a topology carries some fixed demands within the limits, or else comes nearest.
/// Feeders are chosen for apart, and remembered, so it serves one set of weights and options, and one thread.
/// </summary>
/// <param name="limits">Of which it keeps those on voltage and current.</param>
/// <param name="meter">Counts its work.</param>
internal sealed class ReinforcementSearch(LimitSet limits, Meter meter)
{
    private readonly FeederStudy solved = new(limits);
    private readonly LinearProgram program = new();
    private readonly MeteredMemo<Reinforcement[]> memo = new(meter, found => found.Length);

    /// <param name="topology">On the network with none of the options.</param>
    /// <param name="duties">The scenarios.</param>
    /// <param name="optionsOf">By branch.</param>
    /// <param name="start">A set that the answer is no worse than.</param>
    public List<Reinforcement> Find(
        Topology topology, IReadOnlyList<Duty> duties, Func<int, Reinforcement[]> optionsOf, IReadOnlySet<Reinforcement> start)
    {
        Reinforcement[]?[] found = new Reinforcement[topology.Feeders.Length][];
        List<(int Feeder, ulong Key, FeederChoice Choice)> open = [];
        foreach ((int index, Feeder feeder) in topology.Feeders.Index())
        {
            Reinforcement[][] options = Array.ConvertAll(feeder.Nodes, node => node.Branch < 0 ? [] : optionsOf(node.Branch));
            int[] first = Array.ConvertAll(options, own => 1 + Array.FindIndex(own, start.Contains));
            if (Array.TrueForAll(options, own => own.Length == 0))
                continue;
            ulong key = KeyOf(feeder, duties, options, first);
            found[index] = memo.Find(key);
            if (found[index] is null)
                open.Add((index, key, new FeederChoice(feeder, options, first)));
        }

        // The feeders take their rounds together, so that one network is built for all.
        long[] efforts = new long[topology.Feeders.Length];
        while (open.Count > 0)
        {
            BranchVariant[] variants = [.. open.SelectMany(each => each.Choice.Of(each.Choice.Trial), (_, own) => own.Variant)];
            Topology trial = variants.Length == 0 ? topology : Topology.Build(topology.Grid.With(variants), topology.Open)!;
            open.RemoveAll(each =>
            {
                bool goesOn = meter.Measure(() => Advance(each.Choice, trial.Feeders[each.Feeder], duties), out long own, out _);
                efforts[each.Feeder] += own;
                if (!goesOn)
                    found[each.Feeder] = memo.Keep(each.Key, [.. each.Choice.Of(each.Choice.Best)], efforts[each.Feeder], []);
                return !goesOn;
            });
        }
        return [.. found.SelectMany(own => own ?? [])];
    }

    private static ulong KeyOf(Feeder feeder, IReadOnlyList<Duty> duties, Reinforcement[][] options, int[] start)
    {
        ulong key = feeder.Key;
        for (int node = 1; node < start.Length; node++)
            key = Fingerprint.Add(key, ((long)options[node].Length << 32) + start[node]);
        foreach ((SwitchingProblem problem, LaneSet firm) in duties)
        {
            key = Fingerprint.Add(Fingerprint.Add(key, firm.Bits), problem.SourceVoltage2(feeder.Source)[..problem.LaneCount]);
            foreach (ref FeederNode node in feeder.Nodes.AsSpan(1))
            {
                key = Fingerprint.Add(key, problem.DemandKw(node.Bus)[..problem.LaneCount]);
                key = Fingerprint.Add(key, problem.DemandKvar(node.Bus)[..problem.LaneCount]);
                if (problem.SwitchedShunts.TryGetValue(node.Bus, out double[]? kvar))
                    key = Fingerprint.Add(key, kvar);
            }
        }
        return key;
    }

    private bool Advance(FeederChoice choice, Feeder tried, IReadOnlyList<Duty> duties)
    {
        meter.Count(Effort.Arrangement(tried.Nodes.Length));
        solved.Solve(tried, duties);
        foreach (Duty duty in duties)
            meter.CountFlow(2 * tried.Nodes.Length, duty.Problem.LaneCount);
        return choice.Advance(solved, program, meter);
    }
}
