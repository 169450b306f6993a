// The upper level: islands that share one front.
//
// An island's generation has up to three turns: chains that anneal, chains that fill the front, and the method's population.
// The turns of all islands stand in one queue, and all are worked on at once. They are learned from in the queue's order, and
// each then puts its successor at the end, with the front as it stands. So a whole generation's work is always out, none waits
// for the generation's end, and what a turn reads never depends on timing.

using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;

namespace Headroom.Planning.Stages;

internal sealed class Exploration
{
    private const int ProbedPlans = 4;

    /// <summary>The improvements that are kept: for each island about a generation's, and in all.</summary>
    private const int ImprovementsPerIsland = 64, MostImprovements = 1024;

    /// <summary>After a probe that found nothing, the next waits until the search is this many times as old.</summary>
    private const int ProbeSpacing = 4;

    public Exploration(SearchSpace space)
    {
        (Space, Convergence, Batching) = (space, new(space.Model.Study, space.Neighbours), new(space.Model.Study));
        Genome genome = new(space);
        Islands = [.. Enumerable.Range(0, Study.Search.Islands).Select(number => new Island(space, genome, number))];
    }

    public SearchSpace Space { get; }

    public Convergence Convergence { get; }

    public Batching Batching { get; }

    public Island[] Islands { get; }

    /// <summary>Those that have begun, and have not been learned from.</summary>
    public List<Turn> Turns { get; set; } = [];

    public List<Candidate> Front { get; set; } = [];

    /// <summary>The front at the end of the last generation.</summary>
    public List<Candidate> LastFront { get; set; } = [];

    /// <summary>The latest of all islands.</summary>
    public Improvement[] Improvements { get; set; } = [];

    public Pace Pace { get; set; }

    /// <summary>Counted, of this generation so far.</summary>
    public long Effort { get; set; }

    /// <summary>The generation after which the front is next probed.</summary>
    public int ProbeAt { get; set; }

    /// <summary>A probe that is out may still move the front.</summary>
    public bool IsOver => Convergence.IsOver && !IsProbing;

    private Study Study => Space.Model.Study;

    private bool IsProbing => Turns.Exists(turn => turn.Kind == TurnKind.Probe);

    /// <summary>Fills the empty queue with the next generation.</summary>
    public void Begin()
    {
        for (int island = 0; island < Islands.Length; island++)
            Queue(island, Convergence.Generation, Front.Count == 0 ? [TurnKind.Breed] : Kinds());
    }

    /// <summary>Ends the first turn, with what each of its batches gave.</summary>
    /// <param name="yields">In the batches' order.</param>
    /// <param name="evaluations">Of the study so far.</param>
    public void Learn(Yield[] yields, long evaluations)
    {
        Turn turn = Turns[0];
        Turns.RemoveAt(0);
        Candidate[] found = [.. yields.SelectMany(each => each.Candidates.Skip(turn.Kind == TurnKind.Breed ? 0 : 1))];
        Front = Fronts.Of([.. Front, .. found]);
        int kept = Math.Min(ImprovementsPerIsland * Islands.Length, MostImprovements);
        Improvements = [.. Improvements.Concat(yields.SelectMany(each => each.Improvements)).TakeLast(kept)];
        Effort += yields.Sum(each => each.Effort);
        Pace = Pace.Towards(turn.Kind, yields.Average(each => (double)each.Effort / each.Evaluations), 1.0 / Islands.Length);
        if (turn.Kind == TurnKind.Anneal)
            Islands[turn.Island].Annealed(turn, yields.Select(each => each.Candidates[0]), Front);
        else if (turn.Kind == TurnKind.Breed)
            Islands[turn.Island].Bred(turn, found, Front);
        Queue(turn.Island, turn.Generation + 1, turn.Front.Count == 0 ? Kinds() : [turn.Kind]);
        if (turn.Kind == TurnKind.Breed && turn.Island == Islands.Length - 1)
            EndGeneration(evaluations);
    }

    /// <summary>Queues a probe if one is due. It is learned from between two generations.</summary>
    public void ProbeIfDue()
    {
        if (Front.Count > 0 && Convergence.Generation >= Math.Max(1, ProbeAt) && !IsProbing)
            Turns.Add(new Turn(TurnKind.Probe, 0, Convergence.Generation, Fronts.Outline(Front, ProbedPlans), [], [], default));
    }

    /// <summary>Ends the first turn, which is a probe.</summary>
    public void Probed(bool grew)
    {
        int generation = Turns[0].Generation;
        Turns.RemoveAt(0);
        ProbeAt = grew ? Convergence.Generation + 1 + (generation / ProbeSpacing) : ProbeSpacing * generation;
    }

    /// <summary>
    /// All that the search remembers, to be solved again after the working set grew.
    /// The barest design joins them, since the new scenarios may rule out all the others.
    /// </summary>
    public IEnumerable<Design> Review() => Islands.SelectMany(island => island.Review(Front))
        .Append(new Moves(Space, new SeededRandom(0), []).Seed(-1)).Concat(Front.Select(each => each.Design));

    public void Rescore(Candidate[] candidates)
    {
        Convergence.Disturb();
        Queue<Candidate> solved = new(candidates);
        Array.ForEach(Islands, island => island.Rescore(solved));
        LastFront = Front = Fronts.Of(candidates);
    }

    /// <summary>Ends the search, with each plan of the front in its simplest form.</summary>
    public void Simplify(Candidate[] simplest) => LastFront = Front =
    [
        .. Simplicity.Front(Study, [.. simplest.Select(each => each.Plan)], [.. simplest.Select(each => each.Score)])
            .Select(index => simplest[index]),
    ];

    private IEnumerable<TurnKind> Kinds()
    {
        if (Batching.Walkers > 0)
            yield return TurnKind.Anneal;
        if (Batching.Walkers < Batching.Chains)
            yield return TurnKind.Fill;
        yield return TurnKind.Breed;
    }

    private void Queue(int island, int generation, IEnumerable<TurnKind> kinds)
    {
        List<Candidate> walkers = Islands[island].Walkers;
        if (generation < (Study.Search.Generations ?? int.MaxValue))
            Turns.AddRange(kinds.Select(kind => new Turn(kind, island, generation, Front, walkers, Improvements, Pace)));
    }

    private void EndGeneration(long evaluations)
    {
        double[] weights = Fronts.Weights(Front, Study.Decision);
        double Height(List<Candidate> candidates) => candidates.Min(candidate => Polish.Weigh(weights, candidate.Score));
        double gain = LastFront.Count == 0 ? 1
            : LastFront[0].Score.IsFeasible ? Height(LastFront) - Height(Front)
            : 1 - (Front[0].Score.Violation / LastFront[0].Score.Violation);
        Convergence.Record(Fronts.Points(LastFront), Fronts.Points(Front), gain, evaluations, Effort / Islands.Length);
        (LastFront, Effort) = (Front, 0);
    }
}
