namespace Headroom.Search.Methods;

/// <summary>
/// Discrete-continuous hyper-spherical search (Karami et al., 2014; Ahmadi et al., 2016), for one objective, in the steps
/// that Diaaeldin et al. (2019) give. The best tenth of the population are sphere centres, and come first in it; each other
/// point is a particle that searches the sphere between itself and its centre, and changes places with a centre that it beats.
///   f     the objective; for an infeasible point, the worst feasible objective plus its violation
///   SOF   a set's value: f of its centre + gamma x the mean f of its particles
/// The worst set loses its worst particle to a better set, and the worst particles are drawn anew. So is a particle that has
/// fallen onto its centre, where the published method would stop. The archive holds the best point, and nothing else.
/// </summary>
internal sealed class DcHss(SearchSetup setup, SearchState? state = null) : Optimiser(setup, state)
{
    private const double Gamma = 0.1;
    private const int NewParticles = 5;
    private const double CollapsedRadius = 1e-4;

    private int CentreCount => Math.Max(1, Setup.Population / 10);

    public override void Adopt(IReadOnlyList<Individual> found)
    {
        Remember(found);
        if (State.Generation == 0)
            return;
        Individual[] population = [.. State.Population];
        foreach (Individual point in found)
        {
            int worst = Enumerable.Range(0, CentreCount).MaxBy(i => Rank(population[i]));
            if (point.Score.Dominates(population[worst].Score)
                && !population.Take(CentreCount).Any(c => c.Score.SameAs(point.Score)))
                population[worst] = point;
        }
        State = State with { Population = population };
    }

    /// <summary>A centre has no move of its own, so its place in the generation goes to another particle of its set.</summary>
    protected override double[][] Propose()
    {
        IReadOnlyList<Individual> population = State.Population;
        int[] renewed =
            [.. Particles().OrderByDescending(i => Rank(population[i])).Take(Math.Min(NewParticles, 1 + population.Count / 20))];
        double[][] asked = new double[population.Count][];
        for (int i = 0; i < asked.Length; i++)
        {
            int[] set = i < CentreCount ? [.. Particles().Where(particle => State.Centres[particle] == i)] : [i];
            double[] centre = population[State.Centres[i]].Genes;
            double[] particle = set.Length > 0 ? population[set[Random.Next(set.Length)]].Genes : Space.Draw(Random);
            asked[i] = renewed.Contains(i) || Space.Alike(centre, particle, CollapsedRadius)
                ? Space.Draw(Random)
                : SphereMove.Search(Space, centre, particle, Random);
        }
        return asked;
    }

    protected override void Learn(IReadOnlyList<Individual> told)
    {
        Remember(told);
        if (State.Generation == 0)
        {
            Distribute([.. told.Union(State.Archive).Concat(told).OrderBy(Rank).Take(told.Count)]);
            return;
        }
        State = State with
        {
            Population =
            [
                .. told.Select(
                    (point, i) =>
                        i < CentreCount && !point.Score.Dominates(State.Population[i].Score) ? State.Population[i] : point),
            ],
        };
        Reorder();
        RecoverDummy();
    }

    protected override void Reorder()
    {
        Individual[] population = [.. State.Population];
        foreach (int i in Particles())
        {
            int centre = State.Centres[i];
            if (population[i].Score.Dominates(population[centre].Score))
                (population[i], population[centre]) = (population[centre], population[i]);
        }
        State = State with { Population = population };
        Remember(population);
    }

    private static (double Violation, double Objective) Rank(Individual point) =>
        (point.Score.Violation, point.Score.Objectives.Single());

    /// <summary>How far each value lies below the worst: the papers' OFD and DSOF.</summary>
    private static double[] Advantages(double[] values)
    {
        double worst = values.Max();
        return [.. values.Select(value => worst - value)];
    }

    private IEnumerable<int> Particles() => Enumerable.Range(0, State.Population.Count).Skip(CentreCount);

    private void Remember(IReadOnlyList<Individual> points) =>
        State = State with { Archive = [.. State.Archive.Concat(points).OrderBy(Rank).Take(1)] };

    private double[] Values()
    {
        Score[] scores = [.. State.Population.Select(point => point.Score)];
        double worstFeasible = scores
            .Where(score => score.IsFeasible)
            .Select(score => score.Objectives[0])
            .DefaultIfEmpty()
            .Max();
        return
        [
            .. scores.Select(score => score.IsFeasible ? score.Objectives[0] : worstFeasible + Math.Min(score.Violation, 1e100)),
        ];
    }

    private void Distribute(Individual[] sorted)
    {
        State = State with { Population = sorted };
        double[] dominance = Advantages(Values()[..CentreCount]);
        State = State with { Centres = [.. sorted.Select((_, i) => i < CentreCount ? i : Random.Roulette(dominance))] };
    }

    private void RecoverDummy()
    {
        double[] f = Values();
        ILookup<int, int> sets = Particles().ToLookup(i => State.Centres[i]);
        if (sets.Count == 0)
            return;
        double[] sof =
        [
            .. Enumerable.Range(0, CentreCount)
                .Select(c => f[c] + Gamma * sets[c].Select(i => f[i]).DefaultIfEmpty(f[c]).Average()),
        ];
        int[] centres = [.. State.Centres];
        centres[sets.MaxBy(set => sof[set.Key])!.MaxBy(i => f[i])] = Random.Roulette(Advantages(sof));
        State = State with { Centres = centres };
    }
}
