using Headroom.Grid.Topologies;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Wire;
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
    private const int MostCandidates = 100,
        DesignsPerJob = 10,
        PopulationPerChain = 8,
        MovesPerChain = 40,
        DonorsPerChain = 16,
        Seeds = 30,
        DefaultHorizon = 100;

    /// <summary>Of the walkers: chains that go on from where they ended, the best at the lowest temperature.</summary>
    private static readonly double[] Temperatures = [0.002, 0.005, 0.01, 0.015, 0.025, 0.04];

    private readonly SearchSpace space;
    private readonly Genome genome;
    private readonly IOptimiser optimiser;
    private List<Candidate> front, walkers;

    public Exploration(SearchSpace space, SearchData data)
    {
        this.space = space;
        genome = new Genome(space);
        SearchSetup setup = new(genome.Space, Settings.Population, Settings.Generations ?? DefaultHorizon, Settings.Seed);
        SearchState? state = data.Optimiser?.ToState();
        optimiser = Settings.Method switch
        {
            SearchMethod.Mopso => new Mopso(setup, state),
            SearchMethod.Momvo => new Momvo(setup, state),
            SearchMethod.DcHss => new DcHss(setup, state),
            _ => new Nsga2(setup, state),
        };
        (front, walkers) = ([.. data.Front.Select(Translation.ToCandidate)], [.. data.Walkers.Select(Translation.ToCandidate)]);
        Convergence = new Convergence(data, space.Model.Study);
    }

    public Convergence Convergence { get; }

    /// <summary>Distinct plans that none dominates; until one is feasible, the least violating.</summary>
    public IReadOnlyList<Candidate> Front => front;

    private SearchSettings Settings => space.Model.Study.Search;

    private int Chains => front.Count == 0 ? 0 : Math.Max(1, Settings.Population / PopulationPerChain);

    /// <summary>
    /// Walkers refine the plan that the decision rule likes. With several objectives, the other chains work on the whole front.
    /// </summary>
    private int Walkers => space.Model.Study.Objectives.Count == 1 ? Chains : Chains / 3;

    public static IEnumerable<Job> Solving(IEnumerable<Design> designs) =>
        designs
            .Chunk(DesignsPerJob)
            .Select(chunk => new Job { Solve = new SolveWork { Designs = { chunk.Select(Translation.ToData) } } });

    public void Save(SearchData data)
    {
        data.Optimiser = optimiser.Save().ToData();
        data.Front.Become(front.Select(Translation.ToData));
        data.Walkers.Become(walkers.Select(Translation.ToData));
    }

    /// <summary>At most so many plans that keep the front's ends and knees.</summary>
    public List<Candidate> Outline(int count) => Thin(front, count);

    /// <summary>The chains come first, since they take longest. The same state always gives the same jobs.</summary>
    public List<Job> Propose()
    {
        SeededRandom random = new(Fingerprint.Add(Fingerprint.Add(1, Settings.Seed), Convergence.Generation));
        List<Candidate> outline = Outline(8);
        Numbers[] points = [.. front.Where(candidate => candidate.Score.IsFeasible).Select(candidate => candidate.Score.Objectives.ToData())];
        double[] taste = Taste();
        List<Job> jobs = [];
        for (int chain = 0; chain < Chains; chain++)
        {
            List<Candidate> pool = chain % 2 == 0 ? outline : front;
            Candidate start = chain < Walkers ? walkers[chain % walkers.Count] : pool[random.Next(pool.Count)];
            double temperature = Temperatures[chain < Walkers ? chain * Temperatures.Length / Chains : random.Next(2)];
            PolishWork work = new()
            {
                Start = start.ToData(),
                Seed = Fingerprint.Add(random.State, chain),
                Temperature = temperature,
                Moves = MovesPerChain,
                Donors = { Donors(chain, random).Select(candidate => candidate.Design.ToData()) },
            };
            work.Front.AddRange(points);
            work.Taste.AddRange(chain < Walkers ? taste : []);
            jobs.Add(new Job { Polish = work });
        }
        Moves moves = new(space, random, []);
        int top = space.HostingWeights.Length - 1;
        IEnumerable<Design> seeds = Enumerable.Range(0, Convergence.Generation == 0 ? Seeds : 0)
            .Select(index => moves.Seed(index == 0 ? -1 : index % 2 == 1 ? top : random.Next(top + 1)));
        return [.. jobs, .. Solving(Decode(optimiser.Ask()).Concat(seeds))];
    }

    /// <summary>Closes a generation with the answers to <see cref="Propose"/>, in order.</summary>
    public void Learn(IReadOnlyList<Answer> answers, long evaluations)
    {
        int chains = Chains;
        IReadOnlyList<double[]> asked = optimiser.Ask();
        Candidate[] solved = [.. answers.Skip(chains).SelectMany(answer => answer.Finds).Select(Translation.ToCandidate)];
        Candidate[] ends = [.. answers.Take(Walkers).Select(answer => answer.Finds[0].ToCandidate())];
        Candidate[] polished =
        [
            .. answers.Take(chains).SelectMany(answer => answer.Finds.Skip(1)).Select(Translation.ToCandidate),
            .. solved.Skip(asked.Count),
        ];
        optimiser.Tell(
            [.. asked.Select((genes, index) => new Individual(genome.Encode(solved[index].Design, genes), solved[index].Score))]);

        List<Candidate> before = front;
        front = Best([.. front, .. polished, .. solved.Take(asked.Count)]);
        HashSet<Candidate> kept = new(front, ReferenceEqualityComparer.Instance);
        optimiser.Adopt(
            [.. polished.Where(kept.Contains).Select(candidate => new Individual(genome.Encode(candidate.Design), candidate.Score))]);
        double[] taste = Taste();
        walkers = NextWalkers(ends, solved, taste);
        double Height(List<Candidate> candidates) => candidates.Min(candidate => Polish.Weigh(taste, candidate.Score));
        double gain = before.Count == 0 ? 1
            : before[0].Score.IsFeasible ? Height(before) - Height(front)
            : 1 - (front[0].Score.Violation / before[0].Score.Violation);
        Convergence.Record(Points(before), Points(front), gain, evaluations, answers.Sum(answer => answer.Effort));
    }

    /// <summary>
    /// The jobs that solve all that the search remembers again, after the working set grew.
    /// The barest design joins them, since the new scenarios may rule out all the others.
    /// </summary>
    public List<Job> Review() =>
    [
        .. Solving(Decode([.. optimiser.Members.Select(member => member.Genes)])
            .Append(new Moves(space, new SeededRandom(0), []).Seed(-1))
            .Concat(front.Concat(walkers).Select(candidate => candidate.Design))),
    ];

    public void Rescore(IReadOnlyList<Answer> answers)
    {
        Candidate[] candidates = [.. answers.SelectMany(answer => answer.Finds).Select(Translation.ToCandidate)];
        optimiser.Rescore(
            [
                .. optimiser.Members.Select(
                    (member, index) => new Individual(genome.Encode(candidates[index].Design, member.Genes), candidates[index].Score)),
            ]);
        (front, walkers) = (Best(candidates), [.. candidates[^walkers.Count..]]);
    }

    private static double[][] Points(List<Candidate> candidates) =>
        [.. candidates.Where(candidate => candidate.Score.IsFeasible).Select(candidate => candidate.Score.Objectives)];

    private static List<Candidate> Thin(List<Candidate> candidates, int count) =>
        [.. Thinning.Thin([.. candidates.Select(candidate => candidate.Score.Objectives)], count).Select(index => candidates[index])];

    private static List<Candidate> Best(Candidate[] candidates)
    {
        List<Candidate> best = [];
        foreach (Candidate candidate in Pareto.Front([.. candidates.Select(candidate => candidate.Score)]).Select(index => candidates[index]))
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
        Candidate[] donors = [.. front.Count > 1 ? front : walkers];
        random.Shuffle<Candidate>(donors);
        return donors.Take(front.Count > 1 || chain < Chains / 3.0 ? DonorsPerChain : 0);
    }

    /// <summary>The chains' ends, with the method's best new plan and the best plan of all competing for their places.</summary>
    private List<Candidate> NextWalkers(Candidate[] ends, Candidate[] solved, double[] taste)
    {
        (double, double) Rank(Candidate candidate) => (candidate.Score.Violation, Polish.Weigh(taste, candidate.Score));
        IEnumerable<Candidate> joining =
            ends.Length == 0 ? solved
            : Convergence.Generation % 4 == 0 ? [front.MinBy(Rank)!, solved.MinBy(Rank)!]
            : [];
        return [.. ends.Concat(joining).OrderBy(Rank).DistinctBy(Rank).Take(Walkers)];
    }

    /// <summary>The decision's weights, on relative changes from the plan that it would choose now.</summary>
    private double[] Taste()
    {
        if (front.Count == 0)
            return [];
        Decision decision = space.Model.Study.Decision;
        double[][] points = [.. front.Select(candidate => candidate.Score.Objectives)];
        double[] scales = Polish.Scales(points[decision.Choose(points)], points);
        return
        [
            .. scales.Select(
                (scale, index) => (decision.Weights is { } weights ? weights[index] / weights.Average() : 1) / scale),
        ];
    }

    /// <summary>
    /// Genes say nothing of switches, so each design starts from the topology of the good plan that it is most like.
    /// </summary>
    private IEnumerable<Design> Decode(IReadOnlyList<double[]> genomes)
    {
        (int[] Open, HashSet<(int, int)> Sites)[] donors = !space.HandsDownTopology
            ? []
            :
            [
                .. Outline(16)
                    .Concat(walkers)
                    .Select(candidate => (candidate.Design.Open, candidate.Design.Units.Select(unit => (unit.Kind, unit.Site)).ToHashSet())),
            ];
        foreach (double[] genes in genomes)
        {
            Design design = genome.Decode(genes, space.Reference.Open);
            int Shared(HashSet<(int, int)> sites) => design.Units.Count(unit => sites.Contains((unit.Kind, unit.Site)));
            yield return donors.Length > 0
            && donors.MaxBy(donor => (2 * Shared(donor.Sites)) - donor.Sites.Count) is var like
            && Shared(like.Sites) > 0
                ? design with
                {
                    Open = like.Open,
                }
                : design;
        }
    }
}
