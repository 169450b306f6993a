using Headroom.Exact.Models;
using Headroom.Exact.Scip;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Certificates;

namespace Headroom.Exact;

/// <summary>
/// Closes the gap between a plan and a bound. It looks only for plans that are better by more than the gap, first in the cone
/// relaxation, and where that is loose, in the AC equations themselves. Whatever it finds counts only as the AC power flow
/// assesses it.
/// </summary>
/// <param name="study">Within <see cref="ExactScope"/>.</param>
/// <param name="assess">Operates a plan in every scenario.</param>
/// <param name="report">Takes each step forward; a proof can be taken up again from any of them.</param>
/// <param name="clock">Measures the time limit.</param>
internal sealed class Prover(Study study, Func<Plan, Verdict> assess, Action<Certificate> report, TimeProvider clock)
{
    private const int NodesPerStep = 50;
    private const int FirstScenarios = 2;

    /// <summary>A solution may pass a limit by the solver's tolerance, so its generators are tried at these sizes.</summary>
    private static readonly double[] Scales = [1, 1 - 1e-6, 1 - 1e-5, 1 - 1e-4, 1 - 4e-4, 1 - 2e-3];

    private readonly PerUnitNetwork grid = study.Limits.Rate(study.Network);
    private Certificate standing = null!;
    private long began;
    private double secondsBefore;

    private double Seconds => secondsBefore + clock.GetElapsedTime(began).TotalSeconds;

    private bool IsProved => standing.Gap <= study.Search.Gap || double.IsPositiveInfinity(standing.Bound);

    private bool IsOver => IsProved || Seconds >= study.Search.TimeLimitS;

    /// <exception cref="SolverException">The native library cannot be loaded.</exception>
    public Certificate Prove(Certificate start, CancellationToken cancellation)
    {
        (standing, secondsBefore, began) = (start with { Resumed = start.Seconds > 0 }, start.Seconds, clock.GetTimestamp());
        bool hosting = ExactScope.IsHosting(study);

        // Few scenarios limit hosting. Those that a solution breaks join the model, and the solve starts again.
        List<long> scenarios = hosting
            ? [.. assess(standing.Plan).WorstScenarios.Take(FirstScenarios).DefaultIfEmpty()]
            : AllScenarios();

        // The relaxation hosts more by burning power that no line would lose, so there it is only worth its first node.
        if (!IsOver && !standing.ConeIsLoose)
        {
            bool affordsAll = !hosting || (ExactScope.FitsOneModel(study) && study.Switching != Switching.Static);
            Solve(
                affordsAll ? AllScenarios() : [.. scenarios.Union(MostExporting())], isAc: false, rootOnly: hosting,
                cancellation);
            standing = standing with { ConeIsLoose = !IsOver };
        }
        while (!IsOver && Solve(scenarios, isAc: true, rootOnly: false, cancellation) is long broken)
            scenarios.Add(broken);
        return standing with
        {
            Seconds = Seconds,
            State =
                IsProved ? CertificateState.Proved
                : IsOver ? CertificateState.TimeLimit
                : CertificateState.Exhausted,
        };
    }

    private List<long> AllScenarios() => [.. Enumerable.Range(0, (int)study.Scenarios.Count)];

    /// <summary>For each group, the scenario in which it gives most, and that in which it most outweighs the load.</summary>
    private IEnumerable<long> MostExporting()
    {
        ScenarioTable table = study.Scenarios.Table;
        double Value(string? profile, long row) => table.IndexOf(profile) is >= 0 and int column ? table.Columns[column][row] : 1;
        return study.Generators.SelectMany(group => new[]
        {
            AllScenarios().MaxBy(row => (Value(group.Profile, row), -Value(Load.DefaultProfile, row))),
            AllScenarios().MaxBy(row => Value(group.Profile, row) - Value(Load.DefaultProfile, row)),
        });
    }

    /// <summary>Gives a scenario that the model lacks, if a solution breaks the limits in one.</summary>
    private long? Solve(List<long> scenarios, bool isAc, bool rootOnly, CancellationToken cancellation)
    {
        StudyModel model = new(study, Topology.Build(grid, standing.Plan.Open)!, scenarios, isAc);
        using ScipSolver solver = new(model.Formulation);
        Tune(solver, isAc);
        if (rootOnly)
            solver.Set("branching/mostinf/priority", 1_000_000); // Its children are never solved, so choosing them well is wasted.
        double assessed = double.PositiveInfinity;
        do
        {
            if (double.IsFinite(standing.Score))
                solver.CutOffAt(standing.Score - (0.999 * study.Search.Gap * Math.Abs(standing.Score)));
            if (!solver.TryAdvance(
                    Math.Clamp(solver.Nodes, 1, NodesPerStep), Math.Max(0, study.Search.TimeLimitS - Seconds), cancellation))
                break;
            long? broken = null;
            if (solver.BestObjective < Math.Min(assessed, standing.Score))
            {
                assessed = solver.BestObjective;
                broken = Consider(model, solver.BestSolution(), scenarios);
            }
            standing = standing with
            {
                Bound = Math.Min(standing.Score, Math.Max(standing.Bound, solver.Bound)),
                Seconds = Seconds,
            };
            report(standing);
            if (isAc && broken is not null)
                return broken;
        }
        while (!IsOver && !solver.IsFinished && !rootOnly);
        return null;
    }

    private long? Consider(StudyModel model, double[] solution, List<long> scenarios)
    {
        Verdict? last = null;
        foreach (Plan plan in Scales.Select(scale => model.PlanIn(solution, scale)).Distinct())
        {
            if (Topology.Build(grid, plan.Open)?.SuppliedBuses != model.Switching.Buses.Length)
                return null;
            last = assess(plan);
            if (last.Score < standing.Score)
                standing = standing with { Plan = plan, Score = last.Score };
            if (double.IsFinite(last.Score))
                return null;
        }
        return last!.WorstScenarios is [long worst, ..] && !scenarios.Contains(worst) ? worst : null;
    }

    /// <summary>
    /// The search has given a good plan already, and the linear programs are the cost: so no heuristics or general cuts in the
    /// convex stage, and little strong branching. The AC stage keeps SCIP's defaults, and lives on its tightening of ranges.
    /// </summary>
    private static void Tune(ScipSolver solver, bool isAc)
    {
        if (!isAc)
        {
            solver.SwitchOffHeuristics();
            solver.SwitchOffGeneralCuts();
            solver.Set("presolving/maxrestarts", 0);
            solver.Set("separating/maxrounds", 3);
            solver.Set("branching/relpscost/maxreliable", 1);
            solver.Set("branching/relpscost/inititer", 30);
        }

        // At the default, the LP solver is asked for more precision than it has, and says so on standard error.
        solver.Set("propagating/obbt/dualfeastol", 1e-7);

        // Tangents and lazy rows enter at every node.
        foreach (string handler in (string[])["cones", "linear", "varbound"])
            solver.Set($"constraints/{handler}/sepafreq", 1);
    }
}
