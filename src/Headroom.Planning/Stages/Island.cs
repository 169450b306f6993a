using Headroom.Planning.Candidates;
using Headroom.Search;
using Headroom.Search.Methods;

namespace Headroom.Planning.Stages;

/// <summary>
/// One population of the study's method, and the walkers that anneal one plan. It proposes the work of its turns, and learns
/// from their answers. All that it knows of other islands comes by the front.
/// </summary>
internal sealed class Island(SearchSpace space, Genome genome, int number)
{
    /// <summary>The front is outlined by so many plans for chains' starts, and for topologies to lend.</summary>
    private const int ChainStarts = 8, TopologyDonors = 16;

    private const int DonorsPerChain = 16, LentPerChain = 40;

    /// <summary>Of the chains that fill, so many push each objective's end out, if that leaves half for the rest.</summary>
    private const int ChainsPerEnd = 2;

    /// <summary>Designs that join the first generation, most of them with all the generators that may stand.</summary>
    private const int Seeds = 30;

    /// <summary>The generations over which a method cools where the study sets no number.</summary>
    private const int DefaultHorizon = 100;

    /// <summary>New plans join the walkers only every so many generations, which leaves each time to climb.</summary>
    private const int JoiningPeriod = 4;

    /// <summary>Of the walkers, the best at the lowest temperature.</summary>
    private static readonly double[] Temperatures = [0.002, 0.005, 0.01, 0.015, 0.025, 0.04];

    private readonly Batching batching = new(space.Model.Study);

    /// <summary>The method, once it has proposed a population that it has not been told of.</summary>
    private IOptimiser? asking;

    /// <summary>Of the method, without the population that is being solved; null before the first.</summary>
    public SearchState? State { get; set; }

    /// <summary>Where the chains that anneal stand, the best first.</summary>
    public List<Candidate> Walkers { get; set; } = [];

    /// <summary>The best plan of the last population, which may join the walkers.</summary>
    public List<Candidate> Newcomers { get; set; } = [];

    private Study Study => space.Model.Study;

    private long Seed => number == 0 ? Study.Search.Seed : (long)Fingerprint.Add((ulong)Study.Search.Seed, number);

    public List<Chain> Chains(Turn turn)
    {
        (SeededRandom random, bool anneals) = (RandomFor(turn), turn.Kind == TurnKind.Anneal);
        (double[][] points, double[] weights) = (Fronts.Points(turn.Front), anneals ? Weights(turn.Front) : []);
        List<Candidate> starts = anneals && turn.Walkers.Count > 0 ? turn.Walkers : Fronts.Outline(turn.Front, ChainStarts);
        List<Candidate> lenders = turn.Front.Count > 1 ? turn.Front : turn.Walkers;
        (int moves, long effort) = batching.ChainLength(turn.Pace);
        List<Chain> chains = [];
        for (int chain = anneals ? 0 : batching.Walkers; chain < (anneals ? batching.Walkers : batching.Chains); chain++)
        {
            List<Candidate> pool = chain % 2 == 0 ? starts : turn.Front;
            Candidate start = anneals ? starts[chain % starts.Count] : pool[random.Next(pool.Count)];
            double temperature = Temperatures[anneals ? chain * Temperatures.Length / batching.Chains : random.Next(2)];
            double[] own = weights;
            if (!anneals && (chain - batching.Walkers) / ChainsPerEnd is var end && end < Study.Objectives.Count
                && 2 * ChainsPerEnd * Study.Objectives.Count <= batching.Chains - batching.Walkers)
                (start, own) = Fronts.End(turn.Front, end);
            ulong seed = Fingerprint.Add(random.State, chain);

            // Where the front is one plan, the walkers lend, and only the best third borrow, or all would soon be alike.
            bool borrows = turn.Front.Count > 1 || chain < batching.Chains / 3.0;
            Design[] donors = Some(lenders.Select(each => each.Design), borrows ? DonorsPerChain : 0, random);
            Improvement[] lent = Some(borrows ? Suiting(start.Design, turn.Improvements) : [], LentPerChain, random);
            chains.Add(new Chain(start, points, own, donors, lent, moves, effort, temperature, seed));
        }
        return chains;
    }

    public IEnumerable<Design> Designs(Turn turn)
    {
        SeededRandom random = RandomFor(turn);
        Moves moves = new(space, random, []);
        int top = space.HostingWeights.Length - 1;
        IEnumerable<Design> seeds = Enumerable.Range(0, turn.Generation == 0 ? Seeds : 0)
            .Select(index => moves.Seed(index == 0 ? -1 : index % 2 == 1 ? top : random.Next(top + 1)));
        return Decode((asking = Optimiser()).Ask(), turn.Front, turn.Walkers).Concat(seeds);
    }

    /// <summary>The chains' ends go on. At times the newcomer and the best plan of all compete for their places.</summary>
    public void Annealed(Turn turn, IEnumerable<Candidate> ends, List<Candidate> front) => Walkers = Best(
        turn.Generation % JoiningPeriod == 0 ? [.. ends, .. Best(front, front, 1), .. Newcomers] : ends, front, batching.Walkers);

    /// <summary>Tells the method what became of <see cref="Designs"/>, and gives it all else that has joined the front.</summary>
    public void Bred(Turn turn, Candidate[] solved, List<Candidate> front)
    {
        IOptimiser optimiser = asking ?? throw new InvalidOperationException("No population was proposed.");
        IReadOnlyList<double[]> asked = optimiser.Ask();
        optimiser.Tell([.. asked.Zip(solved, (genes, each) => new Individual(genome.Encode(each.Design, genes), each.Score))]);
        IEnumerable<Candidate> others =
            front.Except<Candidate>([.. turn.Front, .. solved.Take(asked.Count)], ReferenceEqualityComparer.Instance);
        optimiser.Adopt([.. others.Select(each => new Individual(genome.Encode(each.Design), each.Score))]);
        (State, asking, Newcomers) = (optimiser.Save(), null, Best(solved, front, 1));
        Walkers = Walkers.Count > 0 ? Walkers : Best(solved, front, batching.Walkers);
    }

    /// <summary>All that it remembers, to be solved again after the working set grew.</summary>
    public IEnumerable<Design> Review(List<Candidate> front) =>
        Decode([.. Optimiser().Members.Select(member => member.Genes)], front, Walkers)
            .Concat(Walkers.Select(each => each.Design));

    /// <summary>Takes the answers to its <see cref="Review"/> from the head of a queue.</summary>
    public void Rescore(Queue<Candidate> solved)
    {
        IOptimiser optimiser = Optimiser();
        Individual Again(Individual member, Candidate again) => new(genome.Encode(again.Design, member.Genes), again.Score);
        optimiser.Rescore([.. optimiser.Members.Select(member => Again(member, solved.Dequeue()))]);
        (State, Walkers, Newcomers) = (optimiser.Save(), Walkers.ConvertAll(_ => solved.Dequeue()), []);
    }

    /// <summary>Those that have gained most, of the improvements that were made to plans like this one.</summary>
    private static IEnumerable<Improvement> Suiting(Design design, Improvement[] improvements)
    {
        HashSet<DesignUnit> units = [.. design.Units];
        return improvements
            .Where(each => each.Before.Units.Length > 0
                ? Array.TrueForAll(each.Before.Units, units.Contains)
                : Array.TrueForAll(each.Before.Open, design.Open.Contains))
            .OrderByDescending(each => each.Gain).Take(LentPerChain);
    }

    private static T[] Some<T>(IEnumerable<T> items, int count, SeededRandom random)
    {
        T[] shuffled = [.. items];
        random.Shuffle<T>(shuffled);
        return [.. shuffled.Take(count)];
    }

    private IOptimiser Optimiser()
    {
        SearchSetup setup = new(genome.Space, Study.Search.Population, Study.Search.Generations ?? DefaultHorizon, Seed);
        return Study.Search.Method switch
        {
            SearchMethod.Mopso => new Mopso(setup, State),
            SearchMethod.Momvo => new Momvo(setup, State),
            SearchMethod.DcHss => new DcHss(setup, State),
            _ => new Nsga2(setup, State),
        };
    }

    private SeededRandom RandomFor(Turn turn) =>
        new(Fingerprint.Add(Fingerprint.Add((ulong)turn.Kind, Seed), turn.Generation));

    /// <summary>The first island has the decision's. Each other has its own, and so its own part of the front.</summary>
    private double[] Weights(List<Candidate> front)
    {
        SeededRandom random = new((ulong)Seed);
        double Skewed(double draw) => draw * draw * draw;
        double[] own = [.. Study.Objectives.Select(_ => Skewed(1 - random.NextDouble()))];
        return Fronts.Weights(front, number == 0 ? Study.Decision : Study.Decision with { Weights = own });
    }

    private List<Candidate> Best(IEnumerable<Candidate> candidates, List<Candidate> front, int count)
    {
        double[] weights = Weights(front);
        (double, double) Rank(Candidate candidate) => (candidate.Score.Violation, Polish.Weigh(weights, candidate.Score));
        return [.. candidates.OrderBy(Rank).DistinctBy(Rank).Take(count)];
    }

    /// <summary>Genes say nothing of switches, so each design starts from the topology of the good plan most like it.</summary>
    private IEnumerable<Design> Decode(IReadOnlyList<double[]> genomes, List<Candidate> front, List<Candidate> walkers)
    {
        (int[] Open, HashSet<(int, int)> Sites)[] donors = !space.HandsDownTopology
            ? []
            : [.. Fronts.Outline(front, TopologyDonors).Concat(walkers)
                .Select(each => (each.Design.Open, each.Design.Units.Select(unit => (unit.Asset, unit.Site)).ToHashSet()))];
        foreach (double[] genes in genomes)
        {
            Design design = genome.Decode(genes, space.Reference.Open);
            int Shared(HashSet<(int, int)> sites) => design.Units.Count(unit => sites.Contains((unit.Asset, unit.Site)));
            yield return donors.Length > 0 && donors.MaxBy(donor => (2 * Shared(donor.Sites)) - donor.Sites.Count) is var like
                && Shared(like.Sites) > 0
                ? design with { Open = like.Open }
                : design;
        }
    }
}
