using Headroom.Exact.Models;
using Headroom.Exact.Scip;
using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Planning.Certificates;

namespace Headroom.Exact;

/// <summary>A study's whole model, for another solver. Tangents stand in for the cones, which few solvers read.</summary>
internal static class ModelFile
{
    /// <summary>Between two tangents a squared current is at most ((ratio - 1) / (ratio + 1))² too low: 0.23 %.</summary>
    private const double TangentRatio = 1.1;

    private const double LeastSlope = 0.02;

    /// <param name="study">Within <see cref="ExactScope"/>, and not with <see cref="Switching.First"/>.</param>
    /// <param name="format">"lp" or "mps".</param>
    /// <param name="isAc">Whether to add the quadratic equations that make it the AC problem itself.</param>
    /// <param name="target">Takes the text.</param>
    /// <returns>The model's unit of power, in kVA.</returns>
    public static double Write(Study study, string format, bool isAc, Stream target)
    {
        PerUnitNetwork grid = study.Limits.Rate(study.Network);
        StudyModel model = new(study, RadialStart.Of(grid)!, [.. Enumerable.Range(0, (int)study.Scenarios.Count)], isAc);
        if (!isAc)
            model.Formulation.AddTangents(TangentRatio, LeastSlope);
        using ScipSolver solver = new(model.Formulation);
        string scratch = Path.GetTempFileName();
        try
        {
            solver.Write(scratch, format);
            using FileStream written = File.OpenRead(scratch);
            written.CopyTo(target);
        }
        finally
        {
            File.Delete(scratch);
        }
        return model.BaseKva;
    }
}
