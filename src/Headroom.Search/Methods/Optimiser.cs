using Headroom.Numerics;

namespace Headroom.Search.Methods;

/// <summary>What the methods share: a uniform first generation, no proposal twice, and one immutable state.</summary>
internal abstract class Optimiser : IOptimiser
{
    // A small space runs out of new genomes, and then repeats are all there is.
    private const int TriesForNewGenome = 10;

    protected Optimiser(SearchSetup setup, SearchState? state)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(setup.Population, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(setup.Horizon, 1);
        Setup = setup;
        State = state ?? new SearchState(0, (ulong)setup.Seed);
        Random = new SeededRandom(State.Random);
    }

    public IReadOnlyList<Individual> Members => [.. State.Population, .. State.Archive];

    protected SearchSetup Setup { get; }

    protected GeneSpace Space => Setup.Space;

    protected SeededRandom Random { get; }

    protected SearchState State { get; set; }

    /// <summary>t / T, below 1. Past the horizon the schedule's second half repeats, so steps never shrink to nothing.</summary>
    protected double Progress
    {
        get
        {
            int t = State.Generation, horizon = Setup.Horizon, half = (horizon + 1) / 2;
            return (double)(t < horizon ? t : horizon - half + (t - horizon) % half) / horizon;
        }
    }

    public IReadOnlyList<double[]> Ask()
    {
        if (State.Asked.Count == 0)
        {
            double[][] asked = State.Generation == 0
                ? [.. Enumerable.Range(0, Setup.Population).Select(_ => Space.Draw(Random))]
                : Propose();
            MakeDistinct(asked);
            State = State with { Asked = asked };
        }
        return State.Asked;
    }

    public void Tell(IReadOnlyList<Individual> told)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(told.Count, State.Asked.Count);
        Learn(told);
        State = State with { Generation = State.Generation + 1, Asked = [] };
    }

    public abstract void Adopt(IReadOnlyList<Individual> found);

    public void Rescore(IReadOnlyList<Individual> members)
    {
        int population = State.Population.Count;
        ArgumentOutOfRangeException.ThrowIfNotEqual(members.Count, population + State.Archive.Count);
        State = State with { Population = [.. members.Take(population)], Archive = [.. members.Skip(population)] };
        Reorder();
    }

    public SearchState Save() => State with { Random = Random.State };

    /// <summary>New arrays, one per place in the population. At least one generation has been told.</summary>
    protected abstract double[][] Propose();

    protected abstract void Learn(IReadOnlyList<Individual> told);

    /// <summary>Restores what the method assumes about its members, after their scores changed.</summary>
    protected abstract void Reorder();

    private void MakeDistinct(double[][] asked)
    {
        List<double[]> known = [.. Members.Select(member => member.Genes)];
        foreach (double[] genes in asked)
        {
            for (
                int tries = 0;
                tries < TriesForNewGenome && Space.Length > 0 && known.Exists(other => Space.Alike(genes, other));
                tries++)
                Variation.Mutate(Space, genes, Random.Next(Space.Length), Random);
            known.Add(genes);
        }
    }
}
