using Headroom.Numerics;

namespace Headroom.Search.Methods;

/// <summary>
/// MOPSO (Coello Coello, Toscano Pulido and Salazar Lechuga, 2004), with positions clamped at the bounds:
///   v = w v + c r1 (personal best - x) + c r2 (leader - x),  x = x + v,
/// and a mutation whose probability and range decay with (1 - t/T). A choice has no direction, so it is taken from
/// the position, the personal best or the leader in the proportions w : c r1 : c r2.
/// </summary>
internal sealed class Mopso(SearchSetup setup, SearchState? state = null) : Optimiser(setup, state)
{
    private const double Inertia = 0.4;
    private const double Attraction = 1.5;
    private const int MutationDecay = 10;

    public override void Adopt(IReadOnlyList<Individual> found) =>
        State = State with { Archive = GridArchive.Keep([.. State.Archive, .. found], Setup.Population, Random) };

    protected override double[][] Propose()
    {
        GridArchive archive = new(State.Archive);
        double mutation = Powers.Raise(1 - Progress, MutationDecay);
        double[][] positions = [.. State.Positions.Select(x => x.ToArray())];
        double[][] velocities = [.. State.Velocities.Select(v => v.ToArray())];
        for (int i = 0; i < positions.Length; i++)
        {
            Fly(positions[i], velocities[i], State.Population[i].Genes, archive.Leader(Random));
            if (Space.Length > 0 && Random.Chance(mutation))
                Mutate(positions[i], mutation);
        }
        State = State with { Velocities = velocities };
        return positions;
    }

    protected override void Learn(IReadOnlyList<Individual> told)
    {
        bool first = State.Generation == 0;
        State = State with
        {
            Population = first ? [.. told] : [.. State.Population.Zip(told, PersonalBest)],
            Positions = [.. told.Select(particle => particle.Genes)],
            Velocities = first ? [.. told.Select(_ => new double[Space.Length])] : State.Velocities,
        };
        Adopt(told);
    }

    protected override void Reorder() => Adopt(State.Population);

    private Individual PersonalBest(Individual best, Individual now) =>
        now.Score.Dominates(best.Score) || (!best.Score.Dominates(now.Score) && Random.Chance(0.5)) ? now : best;

    private void Fly(double[] x, double[] v, double[] best, double[] leader)
    {
        for (int j = 0; j < x.Length; j++)
        {
            double toBest = Attraction * Random.NextDouble(), toLeader = Attraction * Random.NextDouble();
            if (Space.IsChoice(j))
            {
                x[j] = Random.Roulette([Inertia, toBest, toLeader]) switch { 0 => x[j], 1 => best[j], _ => leader[j] };
                continue;
            }
            v[j] = Inertia * v[j] + toBest * (best[j] - x[j]) + toLeader * (leader[j] - x[j]);
            x[j] = Math.Clamp(x[j] + v[j], 0, 1);
        }
    }

    private void Mutate(double[] x, double range)
    {
        int j = Random.Next(x.Length);
        if (Space.IsChoice(j))
        {
            Variation.Mutate(Space, x, j, Random);
            return;
        }
        double low = Math.Max(0, x[j] - range), high = Math.Min(1, x[j] + range);
        x[j] = low + Random.NextDouble() * (high - low);
    }
}
