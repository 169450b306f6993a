using Headroom.Exact.Models;
using Headroom.Exact.Scip;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Planning.Certificates;
using Headroom.Planning.Studies;

namespace Headroom.Benchmarks.Studies;

/// <summary>The yardstick for a proof's bound: the cone model of every scenario, with no variable kept whole.</summary>
internal static class Relaxation
{
    /// <summary>Other scenarios try a solution's generators at this share of their size, for the solver's tolerance.</summary>
    private const double Shrink = 1 - 1e-3;

    /// <summary>
    /// The optimum, in the objective's own unit and sign. Hosting in all scenarios at once takes too long, so a scenario joins
    /// only when the switches and sizes found so far fail in it.
    /// </summary>
    public static double Of(string path)
    {
        (DiskFiles files, string entry) = DiskFiles.Around(path);
        Study study = StudyReader.Read(files, entry).Single(entry);
        List<long> all = [.. Enumerable.Range(0, (int)study.Scenarios.Count)];
        List<long> scenarios = ExactScope.IsHosting(study) ? [0] : all;
        while (true)
        {
            StudyModel model = Model(study, scenarios);
            (double optimum, double[] solution) =
                Solve(model) ?? throw new InvalidOperationException("No plan keeps the limits.");
            long[] failing = [.. all.Except(scenarios).Where(other => !Holds(model, solution, Model(study, [other]))).Take(1)];
            if (failing.Length == 0)
                return model.IsHosting ? -optimum : optimum;
            scenarios.AddRange(failing);
        }
    }

    private static StudyModel Model(Study study, List<long> scenarios)
    {
        PerUnitNetwork grid = new(study.Network, branch => study.Limits.RatingA(study.Network, branch));
        return new StudyModel(study, Topology.Build(grid, study.Network.OpenBranches())!, scenarios, isAc: false);
    }

    private static bool Holds(StudyModel model, double[] solution, StudyModel other)
    {
        foreach ((Arc solved, Arc arc) in model.Switching.Arcs.Zip(other.Switching.Arcs))
            other.Formulation.Equal(arc.Used, solution[solved.Used.Index]);
        foreach ((Site solved, Site site) in model.Siting.Sites.Zip(other.Siting.Sites))
            other.Formulation.Equal(site.Size, Shrink * solution[solved.Size.Index] * model.BaseKva / other.BaseKva);
        return Solve(other) is not null;
    }

    private static (double Optimum, double[] Solution)? Solve(StudyModel model)
    {
        List<Variable> variables = model.Formulation.Variables;
        foreach (Variable whole in variables.FindAll(variable => variable.IsWhole))
            variables[whole.Index] = new Variable(whole.Index, whole.Name, whole.Lowest, whole.Highest, isWhole: false);
        using ScipSolver solver = new(model.Formulation);
        solver.SwitchOffHeuristics();
        solver.SwitchOffGeneralCuts();
        if (!solver.TryAdvance(nodes: 1, seconds: 3600, CancellationToken.None) || !solver.IsFinished)
            throw new InvalidOperationException("The continuous relaxation was not solved.");
        return double.IsFinite(solver.BestObjective) ? (solver.Bound, solver.BestSolution()) : null;
    }
}
