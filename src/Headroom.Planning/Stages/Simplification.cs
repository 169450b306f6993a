using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;

namespace Headroom.Planning.Stages;

/// <summary>Takes from a candidate each unit, and undoes each exchange of switches, without which it is about as good.</summary>
internal static class Simplification
{
    public static Candidate Run(CandidateSolver solver, Candidate start, double[] tolerances, CancellationToken cancellation)
    {
        Candidate simplest = start;
        bool Try(Design design)
        {
            cancellation.ThrowIfCancellationRequested();
            Candidate trial = solver.SolveAsSwitched(design);
            bool isAsGood = Simplicity.IsAsGood(trial.Score, start.Score, tolerances);
            simplest = isAsGood ? trial : simplest;
            return isAsGood;
        }

        // Sizes are in kW, kVA and kvar alike, which is near enough to try the least useful first.
        double SizeOf(DesignUnit unit) => simplest.Plan.Units
            .FirstOrDefault(built => built.Kind == solver.Space.Choices[unit.Asset].Kind && built.Site == unit.Site).Size;
        foreach (DesignUnit unit in start.Design.Units.OrderBy(SizeOf))
        {
            DesignUnit[] others =
                Array.FindAll(simplest.Design.Units, other => (other.Asset, other.Site) != (unit.Asset, unit.Site));
            if (others.Length == simplest.Design.Units.Length || Try(simplest.Design with { Units = others }))
                continue;

            // Sized anew, the others may move along the front. Then they keep the sizes that they have.
            DesignUnit[] asBuilt = Array.ConvertAll(others, other => other with { Size = SizeOf(other) });
            if (!asBuilt.SequenceEqual(others))
                Try(simplest.Design with { Units = asBuilt });
        }

        // Undoing one exchange can bring another's branches onto one loop.
        for (bool undid = solver.Space.Model.Study.Switching != Switching.None; undid;)
        {
            undid = false;
            foreach (int opened in simplest.Design.Open.Except(solver.Space.Model.Study.Network.OpenBranches()).ToArray())
                undid |= Undoings(solver, simplest, opened).Any(Try);
        }
        return simplest;
    }

    /// <summary>The designs that close a branch again, and open one that is open as given.</summary>
    private static IEnumerable<Design> Undoings(CandidateSolver solver, Candidate candidate, int opened)
    {
        if (candidate.Plan.Units.Any(unit => unit.Kind.Site == SiteKind.Tie && unit.Site == opened))
            return [];
        Topology topology = solver.TopologyOf(candidate.Design);
        Branch tie = topology.Grid.Network.Branches[opened];
        if (topology.PlaceOf(tie.From).Feeder < 0 || topology.PlaceOf(tie.To).Feeder < 0)
            return [];
        return
            from bus in topology.LoopBetween(tie.From, tie.To, out _).ToArray()
            let branch = topology.NodeOf(bus).Branch
            where branch >= 0 && !topology.Grid.Network.Branches[branch].Closed
            select candidate.Design with { Open = [.. candidate.Design.Open.Except([opened]).Append(branch).Order()] };
    }
}
