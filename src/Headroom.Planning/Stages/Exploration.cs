using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Search;
using Headroom.Search.Fronts;
using Headroom.Search.Methods;

namespace Headroom.Planning.Stages;

/// <summary>
/// The upper level. In each generation the study's method proposes a population, and chains of polish start from the best plans.
/// What either finds goes to the front, and what the polish finds to the method too.
/// </summary>
internal sealed class Exploration
{
    /// <summary>The front is thinned to this many, and outlined by fewer for chains' starts and for topologies to lend.</summary>
    private const int MostCandidates = 100, ChainStarts = 8, TopologyDonors = 16;

    /// <summary>These give the chains about five times the population's evaluations.</summary>
    private const int PopulationPerChain = 8, MovesPerChain = 40, DonorsPerChain = 16;

    /// <summary>Designs that join the first generation, most of them with all the generators that may stand.</summary>
    private const int Seeds = 30;

    /// <summary>The generations over which a method cools where the study sets no number.</summary>
    private const int DefaultHorizon = 100;

    /// <summary>New plans join the walkers only every so many generations, which leaves each time to climb.</summary>
    private const int JoiningPeriod = 4;

    /// <summary>After a probe that found nothing, the next waits until the search is this many times as old.</summary>
    private const int ProbeSpacing = 4;

    /// <summary>Of the walkers: chains that go on from where they ended, the best at the lowest temperature.</summary>
    private static readonly double[] Temperatures = [0.002, 0.005, 0.01, 0.015, 0.025, 0.04];

    private readonly Genome genome;
    private readonly IOptimiser optimiser;

    public Exploration(SearchSpace space, SearchState? state)
    {
        (Space, genome, Convergence) = (space, new Genome(space), new Convergence(space.Model.Study));
        SearchSetup setup = new(genome.Space, Settings.Population, Settings.Generations ?? DefaultHorizon, Settings.Seed);

        optimiser = Settings.Method switch
        {
            SearchMethod.Mopso => new Mopso(setup, state),
            SearchMethod.Momvo => new Momvo(setup, state),
            SearchMethod.DcHss => new DcHss(setup, state),
            _ => new Nsga2(setup, state),
        };
    }

    public SearchSpace Space { get; }

    public SearchState OptimiserState => optimiser.Save();

    public Convergence Convergence { get; }

    /// <summary>Distinct plans that none dominates; until one is feasible, the least violating.</summary>
    public List<Candidate> Front { get; set; } = [];

    /// <summary>Where the chains that refine the decision's favourite stand, the best first.</summary>
    public List<Candidate> Walkers { get; set; } = [];

    /// <summary>The generation after which the front is next tried on the full set, to find what the working set lacks.</summary>
    public int ProbeAt { get; set; }

    private SearchSettings Settings => Space.Model.Study.Search;

    private int Chains => Front.Count == 0 ? 0 : Math.Max(1, Settings.Population / PopulationPerChain);

    /// <summary>Walkers refine the decision's favourite. With several objectives, other chains work on the whole front.</summary>
    private int WalkerChains => Space.Model.Study.Objectives.Count == 1 ? Chains : Chains / 3;

    /// <summary>The objectives of those that are feasible.</summary>
    public static double[][] Points(List<Candidate> candidates) =>
        [.. candidates.Select(each => each.Score).Where(score => score.IsFeasible).Select(score => score.Objectives)];

    public void PlanNextProbe(bool grew) =>
        ProbeAt = grew
            ? Convergence.Generation + 1 + (Convergence.Generation / ProbeSpacing)
            : ProbeSpacing * Convergence.Generation;

    /// <summary>At most so many plans that keep the front's ends and knees.</summary>
    public List<Candidate> Outline(int count) => Thin(Front, count);

    /// <summary>A generation's work. The same state always gives the same.</summary>
    public (List<Chain> Chains, IEnumerable<Design> Designs) Propose()
    {
        SeededRandom random = new(Fingerprint.Add(Fingerprint.Add(1, Settings.Seed), Convergence.Generation));
        (List<Candidate> outline, double[][] points, double[] weights) = (Outline(ChainStarts), Points(Front), Weights());
        List<Chain> chains = [];
        for (int chain = 0; chain < Chains; chain++)
        {
            List<Candidate> pool = chain % 2 == 0 ? outline : Front;
            Candidate start = chain < WalkerChains ? Walkers[chain % Walkers.Count] : pool[random.Next(pool.Count)];
            double temperature = Temperatures[chain < WalkerChains ? chain * Temperatures.Length / Chains : random.Next(2)];
            ulong seed = Fingerprint.Add(random.State, chain);
            Design[] donors = [.. Donors(chain, random).Select(each => each.Design)];
            chains.Add(new Chain(start, points, chain < WalkerChains ? weights : [], donors, MovesPerChain, temperature, seed));
        }
        Moves moves = new(Space, random, []);
        int top = Space.HostingWeights.Length - 1;
        IEnumerable<Design> seeds = Enumerable.Range(0, Convergence.Generation == 0 ? Seeds : 0)
            .Select(index => moves.Seed(index == 0 ? -1 : index % 2 == 1 ? top : random.Next(top + 1)));
        return (chains, Decode(optimiser.Ask()).Concat(seeds));
    }

    /// <summary>Closes a generation with what each chain and each design of <see cref="Propose"/> gave, in order.</summary>
    public void Learn(Candidate[][] chains, Candidate[] solved, long evaluations, long effort)
    {
        IReadOnlyList<double[]> asked = optimiser.Ask();
        Candidate[] ends = [.. chains.Take(WalkerChains).Select(chain => chain[0])];
        Candidate[] polished = [.. chains.SelectMany(chain => chain.Skip(1)), .. solved.Skip(asked.Count)];
        optimiser.Tell(
            [.. asked.Select((genes, index) => new Individual(genome.Encode(solved[index].Design, genes), solved[index].Score))]);

        List<Candidate> before = Front;
        Front = Best([.. Front, .. polished, .. solved.Take(asked.Count)]);
        HashSet<Candidate> kept = new(Front, ReferenceEqualityComparer.Instance);
        optimiser.Adopt(
            [.. polished.Where(kept.Contains).Select(each => new Individual(genome.Encode(each.Design), each.Score))]);
        double[] weights = Weights();
        Walkers = NextWalkers(ends, solved, weights);
        double Height(List<Candidate> candidates) => candidates.Min(candidate => Polish.Weigh(weights, candidate.Score));
        double gain = before.Count == 0 ? 1
            : before[0].Score.IsFeasible ? Height(before) - Height(Front)
            : 1 - (Front[0].Score.Violation / before[0].Score.Violation);
        Convergence.Record(Points(before), Points(Front), gain, evaluations, effort);
    }

    /// <summary>
    /// All that the search remembers, to be solved again after the working set grew.
    /// The barest design joins them, since the new scenarios may rule out all the others.
    /// </summary>
    public IEnumerable<Design> Review() => Decode([.. optimiser.Members.Select(member => member.Genes)])
        .Append(new Moves(Space, new SeededRandom(0), []).Seed(-1)).Concat(Front.Concat(Walkers).Select(each => each.Design));

    public void Rescore(Candidate[] candidates)
    {
        Convergence.Disturb();
        optimiser.Rescore([.. optimiser.Members.Zip(
            candidates, (member, again) => new Individual(genome.Encode(again.Design, member.Genes), again.Score))]);
        (Front, Walkers) = (Best(candidates), [.. candidates[^Walkers.Count..]]);
    }

    /// <summary>Ends the search, with each plan of the front in its simplest form.</summary>
    public void Simplify(Candidate[] simplest) => Front =
    [
        .. Simplicity.Front(Space.Model.Study, [.. simplest.Select(each => each.Plan)], [.. simplest.Select(each => each.Score)])
            .Select(index => simplest[index]),
    ];

    private static List<Candidate> Thin(List<Candidate> candidates, int count) =>
        [.. Thinning.Thin([.. candidates.Select(each => each.Score.Objectives)], count).Select(index => candidates[index])];

    private static List<Candidate> Best(Candidate[] candidates)
    {
        List<Candidate> best = [];
        foreach (Candidate candidate in Pareto.Front([.. candidates.Select(each => each.Score)])
            .Select(index => candidates[index]))
        {
            if (!best.Exists(known => known.Score.SameAs(candidate.Score)))
                best.Add(candidate);
        }
        return Thin(best, MostCandidates);
    }

    /// <summary>
    /// Plans from all over the front. Where that is one plan, the walkers lend, and only the best third of them borrow:
    /// if all did, they would soon be alike.
    /// </summary>
    private IEnumerable<Candidate> Donors(int chain, SeededRandom random)
    {
        Candidate[] donors = [.. Front.Count > 1 ? Front : Walkers];
        random.Shuffle<Candidate>(donors);
        return donors.Take(Front.Count > 1 || chain < Chains / 3.0 ? DonorsPerChain : 0);
    }

    /// <summary>The chains' ends, with the method's best new plan and the best plan of all competing for their places.</summary>
    private List<Candidate> NextWalkers(Candidate[] ends, Candidate[] solved, double[] weights)
    {
        (double, double) Rank(Candidate candidate) => (candidate.Score.Violation, Polish.Weigh(weights, candidate.Score));
        IEnumerable<Candidate> joining =
            ends.Length == 0 ? solved
            : Convergence.Generation % JoiningPeriod == 0 ? [Front.MinBy(Rank)!, solved.MinBy(Rank)!]
            : [];
        return [.. ends.Concat(joining).OrderBy(Rank).DistinctBy(Rank).Take(WalkerChains)];
    }

    /// <summary>The decision's weights, on relative changes from the plan that it would choose now.</summary>
    private double[] Weights()
    {
        if (Front.Count == 0)
            return [];
        Decision decision = Space.Model.Study.Decision;
        double[][] points = [.. Front.Select(each => each.Score.Objectives)];
        double[] scales = Polish.Scales(points[decision.Choose(points)], points);
        return [.. scales.Select((scale, index) => (decision.Weights is { } given ? given[index] / given.Average() : 1) / scale)];
    }

    /// <summary>Genes say nothing of switches, so each design starts from the topology of the good plan most like it.</summary>
    private IEnumerable<Design> Decode(IReadOnlyList<double[]> genomes)
    {
        (int[] Open, HashSet<(int, int)> Sites)[] donors = !Space.HandsDownTopology
            ? []
            : [.. Outline(TopologyDonors).Concat(Walkers)
                .Select(each => (each.Design.Open, each.Design.Units.Select(unit => (unit.Asset, unit.Site)).ToHashSet()))];
        foreach (double[] genes in genomes)
        {
            Design design = genome.Decode(genes, Space.Reference.Open);
            int Shared(HashSet<(int, int)> sites) => design.Units.Count(unit => sites.Contains((unit.Asset, unit.Site)));
            yield return donors.Length > 0 && donors.MaxBy(donor => (2 * Shared(donor.Sites)) - donor.Sites.Count) is var like
                && Shared(like.Sites) > 0
                ? design with { Open = like.Open }
                : design;
        }
    }
}
