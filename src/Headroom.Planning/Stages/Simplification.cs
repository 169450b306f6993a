using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;

namespace Headroom.Planning.Stages;

/// <summary>Takes from a candidate each unit, and undoes each exchange of switches, without which it is about as good.</summary>
internal static class Simplification
{
    /// <summary>
    /// Generators and exchanges are many, and their small gains add up. So they share one tolerance, which is at most this part
    /// of the plan's own figure: a front that ends in very dear plans must not blunt its cheap ones.
    /// </summary>
    private const double OwnShare = 2e-3;

    /// <summary>Once that is spent, one goes if it gains less than this part of it.</summary>
    private const double IdleShare = 0.05;

    public static Candidate Run(CandidateSolver solver, Candidate start, double[] tolerances, CancellationToken cancellation)
    {
        (Candidate simplest, Study study) = (start, solver.Space.Model.Study);
        double[] shared = [.. tolerances.Zip(start.Score.Objectives, (each, own) => Math.Min(each, OwnShare * Math.Abs(own)))];
        double[] idle = [.. shared.Select(each => IdleShare * each)];
        int hosting = study.Objectives.ToList().FindIndex(objective => objective.Terms is [(Metric.HostingKw, _)]);
        bool Try(Design design, bool isOneOfMany, bool keepsSizes = false)
        {
            cancellation.ThrowIfCancellationRequested();
            Candidate trial = solver.SolveAsSwitched(design, keepsSizes);
            bool isAsGood = Simplicity.IsAsGood(trial.Score, start.Score, shared)
                || Simplicity.IsAsGood(trial.Score, simplest.Score, isOneOfMany ? idle : tolerances);
            simplest = isAsGood ? trial : simplest;
            return isAsGood;
        }

        double SizeOf(DesignUnit unit) => simplest.Plan.Units
            .FirstOrDefault(built => built.Kind == solver.Space.Choices[unit.Asset].Kind && built.Site == unit.Site).Size;

        // Sized anew, the other units may move along the front. Then they keep the sizes that they have.
        bool Drops(DesignUnit unit)
        {
            DesignUnit[] others =
                Array.FindAll(simplest.Design.Units, other => (other.Asset, other.Site) != (unit.Asset, unit.Site));
            DesignUnit[] asBuilt = Array.ConvertAll(others, other => other with { Size = SizeOf(other) });
            bool isGenerator = solver.Space.Choices[unit.Asset].IsGenerator;
            bool hostsLess = isGenerator && hosting >= 0 && SizeOf(unit) > tolerances[hosting];
            return others.Length < simplest.Design.Units.Length && (Try(simplest.Design with { Units = others }, isGenerator)
                || (others.Length > 0 && !hostsLess
                    && Try(simplest.Design with { Units = asBuilt }, isGenerator, keepsSizes: true)));
        }

        // Sizes are in kW, kVA and kvar alike, which is near enough to try the least useful first.
        for (bool changed = true; changed;)
        {
            changed = Array.FindAll([.. simplest.Design.Units.Where(unit => !solver.Space.IsKept(unit)).OrderBy(SizeOf)], Drops)
                .Length > 0;
            foreach (int opened in simplest.Design.Open.Except(study.Network.OpenBranches()).ToArray())
                changed |= study.Switching is Switching.Static or Switching.PerScenario
                    && Undoings(solver, simplest, opened).Any(design => Try(design, isOneOfMany: true));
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
