namespace Headroom.Search;

/// <summary>What stays fixed in a search. A method's schedule spans the horizon's generations, and may overrun.</summary>
internal sealed record SearchSetup(GeneSpace Space, int Population, int Horizon, long Seed);

/// <summary>All that changes during a search, for every method. A method leaves empty what it does not use.</summary>
internal sealed record SearchState(int Generation, ulong Random)
{
    /// <summary>NSGA-II's parents, MOPSO's personal bests, MOMVO's universes or DC-HSS's centres and particles.</summary>
    public IReadOnlyList<Individual> Population { get; init; } = [];

    public IReadOnlyList<Individual> Archive { get; init; } = [];

    /// <summary>The genomes that wait for their scores.</summary>
    public IReadOnlyList<double[]> Asked { get; init; } = [];

    public IReadOnlyList<double[]> Positions { get; init; } = [];

    public IReadOnlyList<double[]> Velocities { get; init; } = [];

    /// <summary>For each of DC-HSS's population, the index of its sphere's centre.</summary>
    public IReadOnlyList<int> Centres { get; init; } = [];
}
