namespace Headroom.Model.Results;

/// <summary>A plan in one scenario. Lists follow the plan's devices, and powers are injections into the network.</summary>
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

    public IReadOnlyList<Injection> Generators { get; init; } = [];

    public IReadOnlyList<(Injection From, Injection To)> Sops { get; init; } = [];

    /// <summary>What each bank has switched in, at 1 pu.</summary>
    public IReadOnlyList<double> CapacitorsKvar { get; init; } = [];

    /// <summary>By source of the network; empty without a tap changer.</summary>
    public IReadOnlyList<double> SourcesPu { get; init; } = [];

    /// <summary>By bus of the study's demand response.</summary>
    public IReadOnlyList<double> ShedFractions { get; init; } = [];
}

internal readonly record struct Injection(double PKw, double QKvar);
