using Headroom.Search.Fronts;

namespace Headroom.Search.Methods;

/// <summary>
/// NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002): binary tournaments, crossover, mutation, and survival of the best
/// fronts of parents and children. The last front is pruned one point at a time (Kukkonen and Deb, 2006), and a point
/// that repeats another's score survives only where there is room. The population is kept best first.
/// </summary>
internal sealed class Nsga2(SearchSetup setup, SearchState? state = null) : Optimiser(setup, state)
{
    private const double CrossoverProbability = 0.9;

    public override void Adopt(IReadOnlyList<Individual> found) => Learn(found);

    protected override double[][] Propose()
    {
        List<double[]> children = [];
        while (children.Count < Setup.Population)
        {
            double[] a = [.. Tournament()], b = [.. Tournament()];
            if (Random.Chance(CrossoverProbability))
                Variation.Cross(Space, a, b, Random);
            children.AddRange(Mutated(a), Mutated(b));
        }
        return [.. children.Take(Setup.Population)];
    }

    protected override void Learn(IReadOnlyList<Individual> told)
    {
        List<Individual> distinct = [], repeats = [], survivors = [];
        foreach (Individual individual in told.Concat(State.Population))
            (distinct.Exists(other => other.Score.SameAs(individual.Score)) ? repeats : distinct).Add(individual);

        foreach (int[] front in Pareto.Layers([.. distinct.Select(individual => individual.Score)]))
        {
            if (survivors.Count == Setup.Population)
                break;
            double[][] points = [.. front.Select(i => distinct[i].Score.Objectives)];
            survivors.AddRange(
                Thinning.LoneliestFirst(points, Setup.Population - survivors.Count).Select(i => distinct[front[i]]));
        }
        State = State with { Population = [.. survivors.Concat(repeats).Take(Setup.Population)] };
    }

    protected override void Reorder() => Learn([]);

    private double[] Tournament()
    {
        int count = State.Population.Count;
        return State.Population[Math.Min(Random.Next(count), Random.Next(count))].Genes;
    }

    private double[] Mutated(double[] genes)
    {
        for (int i = 0; i < genes.Length; i++)
        {
            if (Random.Chance(Math.Min(0.5, 1.0 / genes.Length)))
                Variation.Mutate(Space, genes, i, Random);
        }
        return genes;
    }
}
