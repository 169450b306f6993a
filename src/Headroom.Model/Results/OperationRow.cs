using Headroom.Model.Assets;
using Headroom.Model.Studies;

namespace Headroom.Model.Results;

/// <summary>A plan in one scenario.</summary>
/// <param name="Scenario">Its index in the full set.</param>
/// <param name="Weight">Its share of the year.</param>
/// <param name="Solved">False where the power flow has no solution; the figures and set-points then mean nothing.</param>
/// <param name="WithinLimits">False too where it is not solved.</param>
internal sealed record OperationRow(long Scenario, double Weight, bool Solved, bool WithinLimits)
{
    public double LossKw { get; init; }

    public double ImportKw { get; init; }

    public double VminPu { get; init; }

    public double VmaxPu { get; init; }

    /// <summary>0 where no branch is rated.</summary>
    public double MaxLoadingPercent { get; init; }

    /// <summary>Under per-scenario switching, the open branches; otherwise null.</summary>
    public IReadOnlyList<int>? Open { get; init; }

    /// <summary>By new generators.</summary>
    public double GeneratedKw { get; init; }

    /// <summary>For each of the network's regulated branches, its tap's step.</summary>
    public IReadOnlyList<double> TapSteps { get; init; } = [];

    /// <summary>For each of <see cref="Study.UnitsUnder"/> the plan, the values of its kind's columns.</summary>
    public IReadOnlyList<(Unit Unit, double[] Values)> SetPoints { get; init; } = [];

    /// <summary>The set-points of the units that store energy, one after another. Unlike the others, they reach the report.</summary>
    public IReadOnlyList<double> Stores { get; init; } = [];
}
