using System.Globalization;
using Headroom.Exact.Models;
using static Headroom.Exact.Scip.Native;

namespace Headroom.Exact.Scip;

/// <summary>One program in SCIP, solved a number of nodes at a time on the calling thread.</summary>
internal sealed class ScipSolver : IDisposable
{
    private readonly nint[] variables;
    private readonly ConeCuts? cuts;
    private nint scip;
    private double cutoff = double.PositiveInfinity;

    public ScipSolver(Formulation model)
    {
        Check(SCIPcreate(out scip));
        SCIPsetMessagehdlrQuiet(scip, 1);
        Check(SCIPincludeDefaultPlugins(scip));
        Check(SCIPcreateProbBasic(scip, "headroom"));
        double[] costs = new double[model.Variables.Count];
        foreach ((int variable, double factor) in (model.Objective + (model.Objective.Constant * model.One)).Terms)
            costs[variable] += factor;
        variables = [.. model.Variables.Select(variable => Add(variable, costs[variable.Index]))];
        foreach ((int index, Row row) in model.Rows.Index())
            Add(row, $"r{index + 1}");
        (cuts = new ConeCuts(model.Cones, variables)).Include(scip);

        // Ctrl-C belongs to the host. The rest would reason about the program without seeing the cones.
        Set("misc/catchctrlc", "FALSE");
        Set("misc/usesymmetry", 0);
        Set("constraints/components/maxprerounds", 0);
        Set("constraints/components/propfreq", -1);
    }

    /// <summary>Whether the whole tree has been searched.</summary>
    public bool IsFinished => SCIPgetStage(scip) == StageSolved;

    /// <summary>No solution has a lower objective. It is infinite if there is no solution and no cutoff.</summary>
    public double Bound => SCIPgetDualbound(scip) is var bound && Math.Abs(bound) < Infinity
        ? Math.Min(bound, cutoff)
        : bound > 0 ? cutoff : double.NegativeInfinity;

    /// <summary>The objective of the best solution; infinite while there is none.</summary>
    public double BestObjective =>
        SCIPgetBestSol(scip) is not 0 and nint best ? SCIPgetSolOrigObj(scip, best) : double.PositiveInfinity;

    public long Nodes => SCIPgetNTotalNodes(scip);

    public double[] BestSolution()
    {
        nint best = SCIPgetBestSol(scip);
        return Array.ConvertAll(variables, variable => SCIPgetSolVal(scip, best, variable));
    }

    public void Set(string name, IConvertible value) =>
        Check(SCIPsetParam(scip, name, value.ToString(CultureInfo.InvariantCulture)));

    public void SwitchOffHeuristics() => Check(SCIPsetHeuristics(scip, SettingOff, 1));

    public void SwitchOffGeneralCuts() => Check(SCIPsetSeparating(scip, SettingOff, 1));

    /// <summary>From now on only solutions with a lower objective are looked for.</summary>
    public void CutOffAt(double objective)
    {
        if (objective < cutoff && !IsFinished)
            Check(SCIPsetObjlimit(scip, cutoff = objective));
    }

    /// <summary>Solves this many more nodes, or until the time is used. False if it is lost in numerical trouble.</summary>
    public bool TryAdvance(long nodes, double seconds, CancellationToken cancellation)
    {
        Set("limits/totalnodes", Nodes + nodes);
        Set("limits/time", SCIPgetSolvingTime(scip) + seconds);
        cancellation.ThrowIfCancellationRequested();
        using CancellationTokenRegistration interruption = cancellation.Register(() => _ = SCIPinterruptSolve(scip));
        int code = SCIPsolve(scip);
        cancellation.ThrowIfCancellationRequested();
        return code == Okay;
    }

    /// <summary>Writes the rows, and not the cones, as "lp" or "mps".</summary>
    public void Write(string path, string format) => Check(SCIPwriteOrigProblem(scip, path, format, 0));

    public void Dispose()
    {
        if (scip != 0)
            _ = SCIPfree(ref scip);
        cuts?.Dispose();
    }

    private nint Add(Variable variable, double cost)
    {
        int type = !variable.IsWhole ? Continuous : variable.Highest <= 1 ? Binary : Integer;
        Check(SCIPcreateVarBasic(scip, out nint made, variable.Name, variable.Lowest, variable.Highest, cost, type));
        Check(SCIPaddVar(scip, made));

        // The problem holds it from here on.
        nint ours = made;
        Check(SCIPreleaseVar(scip, ref ours));
        return made;
    }

    private void Add(Row row, string name)
    {
        (int Variable, double Factor)[] terms = row.Linear.Collected();
        (nint[] linear, double[] factors) = (
            [.. terms.Select(term => variables[term.Variable])], [.. terms.Select(term => term.Factor)]);
        double highest = -row.Linear.Constant, lowest = row.IsEquation ? highest : -Infinity;
        Product[] products = row.Products;
        nint made;
        Check(
            products.Length == 0
                ? SCIPcreateConsBasicLinear(scip, out made, name, linear.Length, linear, factors, lowest, highest)
                : SCIPcreateConsBasicQuadraticNonlinear(
                    scip, out made, name, linear.Length, linear, factors, products.Length,
                    [.. products.Select(product => variables[product.A.Index])],
                    [.. products.Select(product => variables[product.B.Index])], [.. products.Select(product => product.Factor)],
                    lowest, highest));
        if (row.IsLazy)
        {
            Check(SCIPsetConsInitial(scip, made, 0));
            Check(SCIPsetConsRemovable(scip, made, 1));
        }
        Check(SCIPaddCons(scip, made));
        Check(SCIPreleaseCons(scip, ref made));
    }
}
