using Headroom.Exact.Models;
using Headroom.Exact.Scip;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Grid.Topologies;
using Headroom.Model.Studies;

namespace Headroom.Benchmarks.Studies;

/// <summary>The yardstick for a proof's bound: the cone model of every scenario, with no variable kept whole.</summary>
internal static class Relaxation
{
    private const double MostSeconds = 300;

    /// <summary>The optimum, in the objective's own unit and sign; null if the tangents do not converge in time.</summary>
    public static double? Of(string path)
    {
        (DiskFiles files, string entry) = DiskFiles.Around(path);
        Study study = StudyReader.Read(files, entry).Single(entry);
        PerUnitNetwork grid = study.Limits.Rate(study.Network);
        StudyModel model = new(
            study, Topology.Build(grid, study.Network.OpenBranches())!, [.. Enumerable.Range(0, (int)study.Scenarios.Count)],
            isAc: false);
        List<Variable> variables = model.Formulation.Variables;
        foreach (Variable whole in variables.FindAll(variable => variable.IsWhole))
            variables[whole.Index] = new Variable(whole.Index, whole.Name, whole.Lowest, whole.Highest, isWhole: false);
        using ScipSolver solver = new(model.Formulation);
        solver.SwitchOffHeuristics();
        solver.SwitchOffGeneralCuts();
        if (!solver.TryAdvance(nodes: 1, MostSeconds, CancellationToken.None) || !solver.IsFinished)
            return null;
        return model.IsHosting ? -solver.Bound : solver.Bound;
    }
}
