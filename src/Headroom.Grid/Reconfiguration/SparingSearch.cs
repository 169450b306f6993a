using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// Leaves local optima where switch changes have a price or a cap. Some exchanges pay only together, so it also comes down from
/// the optimum of free changes. Then each tie of the network as given is forced into its other state while the rest descend,
/// which trades one change for another, until none of that helps.
/// </summary>
internal sealed class SparingSearch(Configuration configuration, Descent descent)
{
    private readonly Loop loop = new(configuration);
    private (Topology Topology, Merit Merit) best = (configuration.Topology, configuration.Merit);

    private SwitchingProblem Problem => configuration.Problem;

    public void Run(SeededRandom random, int shares, CancellationToken cancellation)
    {
        (ChangeAllowance allowance, Problem.Allowance) = (Problem.Allowance, default);
        try
        {
            Descend(best.Topology);
            new KickSearch(configuration, random, shares).Run(cancellation);
        }
        finally
        {
            Problem.Allowance = allowance;
        }
        Improves(configuration.Topology);

        int[] ties = [.. Problem.Grid.Network.OpenBranches().Where(tie => !Problem.Locked[tie])];
        for (int next = 0, idle = 0; idle < ties.Length; next = (next + 1) % ties.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            idle = ImprovesFlipped(ties[next]) ? 0 : idle + 1;
        }
        configuration.Start(best.Topology);
    }

    private void Descend(Topology start)
    {
        configuration.Start(start);
        descent.Run(int.MaxValue);
    }

    private bool Improves(Topology start)
    {
        Descend(start);
        if (!configuration.Merit.Beats(best.Merit))
            return false;
        best = (configuration.Topology, configuration.Merit);
        return true;
    }

    private bool ImprovesFlipped(int branch)
    {
        configuration.Start(best.Topology);
        if (Flipped(branch) is not { } flipped)
            return false;
        Problem.Locked[branch] = true;
        Descend(flipped);
        Problem.Locked[branch] = false;
        return Improves(configuration.Topology);
    }

    /// <summary>After the exchange that closes or opens a branch at the least estimated cost; null if none does.</summary>
    private Topology? Flipped(int branch)
    {
        (double Cost, int Tie, int Opened) cheapest = (double.PositiveInfinity, -1, -1);
        foreach (int tie in configuration.Ties
            .Where(tie => tie == branch ? configuration.CanClose(tie) : configuration.CanExchange(tie, branch)))
        {
            loop.Trace(tie);
            double[] costs = new double[loop.Count];
            loop.EstimateCosts(costs);
            for (int step = 0; step < loop.Count; step++)
            {
                if (loop.Steps[step] is not { CanOpen: true, Branch: var opened } || (tie != branch && opened != branch))
                    continue;
                double cost = costs[step] + configuration.Charge(Problem.ChangesBy(tie, opened)).Cost;
                cheapest = cost < cheapest.Cost ? (cost, tie, opened) : cheapest;
            }
        }
        return cheapest.Tie < 0
            ? null
            : best.Topology.With(best.Topology.Open.Select(open => open == cheapest.Tie ? cheapest.Opened : open));
    }
}
