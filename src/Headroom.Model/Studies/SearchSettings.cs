using Headroom.Grid.Reconfiguration;

namespace Headroom.Model.Studies;

internal sealed record SearchSettings
{
    /// <summary>The usual one on three phases, where a candidate takes ten to thirty times as long.</summary>
    public const int PopulationOnPhases = 24;

    public SearchMethod Method { get; init; } = SearchMethod.Nsga2;

    /// <summary>Each has its own population, for as many generations.</summary>
    public int Islands { get; init; } = 1;

    public int Population { get; init; } = 100;

    /// <summary>Null runs until the front stops improving.</summary>
    public int? Generations { get; init; }

    public long Seed { get; init; } = 1;

    public ReconfigurationMethod Reconfiguration { get; init; } = ReconfigurationMethod.Search;

    /// <summary>The longest that the exact method's proof may take.</summary>
    public double TimeLimitS { get; init; } = 300;

    /// <summary>The proof ends when |plan - bound| / |plan| is at most this.</summary>
    public double Gap { get; init; } = 0.001;
}

internal enum SearchMethod
{
    Nsga2,
    Mopso,
    Momvo,
    DcHss,

    /// <summary>NSGA-II, and then a proof that starts from its answer.</summary>
    Exact,
}

/// <summary>How one plan is chosen from the front. Null weights are equal; otherwise there is one per objective.</summary>
internal sealed record Decision(DecisionMethod Method = DecisionMethod.Topsis, IReadOnlyList<double>? Weights = null);

internal enum DecisionMethod
{
    Topsis,
    Fuzzy,
}
