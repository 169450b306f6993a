using Headroom.Numerics;

namespace Headroom.Search.Methods;

/// <summary>
/// The multi-objective multi-verse optimiser (Mirjalili, Jangir, Mirjalili, Saremi and Trivedi, 2017). Each gene of a universe
///   comes from a white hole, an archived leader, with a probability that is the universe's normalised inflation rate;
///   then, with probability WEP = 0.2 + 0.8 t/T, lands within TDR = 1 - (t/T)^(1/6) of the best universe, another leader.
/// The inflation rate is the number of members that dominate the universe. A choice has no distance, so its wormhole
/// leads to the best universe's choice, and with probability TDR to another.
/// </summary>
internal sealed class Momvo(SearchSetup setup, SearchState? state = null) : Optimiser(setup, state)
{
    private const double LeastWormholeProbability = 0.2;
    private const int ExploitationAccuracy = 6;

    public override void Adopt(IReadOnlyList<Individual> found) =>
        State = State with { Archive = GridArchive.Keep([.. State.Archive, .. found], Setup.Population, Random) };

    protected override double[][] Propose()
    {
        GridArchive archive = new(State.Archive);
        IReadOnlyList<Individual> members = Members;
        double[] inflation =
            [.. State.Population.Select(universe => members.Count(other => other.Score.Dominates(universe.Score)))];
        double norm = Math.Max(1, Math.Sqrt(inflation.Sum(rate => rate * rate)));
        return [.. State.Population.Select((universe, i) => Move([.. universe.Genes], inflation[i] / norm, archive))];
    }

    protected override void Learn(IReadOnlyList<Individual> told)
    {
        State = State with { Population = [.. told] };
        Adopt(told);
    }

    protected override void Reorder() => Adopt(State.Population);

    private double[] Move(double[] x, double inflation, GridArchive archive)
    {
        double wormhole = LeastWormholeProbability + (1 - LeastWormholeProbability) * Progress;
        double travel = 1 - Powers.Root(Progress, ExploitationAccuracy);
        double[] best = archive.Leader(Random);
        for (int j = 0; j < x.Length; j++)
        {
            if (Random.Chance(inflation))
                x[j] = archive.Leader(Random)[j];
            if (!Random.Chance(wormhole))
                continue;
            x[j] = best[j];
            if (!Space.IsChoice(j))
                x[j] = Math.Clamp(x[j] + travel * (2 * Random.NextDouble() - 1), 0, 1);
            else if (Random.Chance(travel))
                Variation.Mutate(Space, x, j, Random);
        }
        return x;
    }
}
