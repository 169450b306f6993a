using Headroom.Operation.Operators;
using Headroom.Planning.Candidates;
using Headroom.Planning.Stages;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// A round that grows: the jobs of a search's turns, numbered in the order of its queue. It lasts until the search is over, or
/// the working set grows. The turns that are then still out are dropped.
/// </summary>
internal sealed class SearchRound
{
    /// <summary>Of a larger sample, a probe sees this many scenarios, or under a risk enough for this many to fail.</summary>
    private const long ProbedSamples = 1 << 16, ProbedFailures = 500;

    /// <summary>The search waits for a probe after one generation, so even a cheap one is cut into this many blocks.</summary>
    private const int ProbeBlocks = 8;

    private readonly Exploration search;
    private readonly WorkingSet working;
    private readonly Verification probed;
    private readonly Translator translator;
    private readonly List<TurnJobs> queue = [];

    /// <param name="search">With its turns, or with none to begin the round.</param>
    /// <param name="working">Grows with the probes.</param>
    /// <param name="probed">Holds the plans of a probe while it runs.</param>
    /// <param name="first">The index of the first turn's first job.</param>
    public SearchRound(Exploration search, WorkingSet working, Verification probed, long first)
    {
        (this.search, this.working, this.probed, Count) = (search, working, probed, first);
        translator = new Translator(Study);
        if (search.Turns.Count == 0)
        {
            ProbeIfDue();
            search.Begin();
        }
        Number(after: 0);
    }

    /// <summary>The jobs so far.</summary>
    public long Count { get; private set; }

    public long First => queue[0].First;

    /// <summary>How many answers the next <see cref="Fold"/> takes.</summary>
    public long Bite => queue[0].Probe is null ? queue[0].Count : 1;

    public bool IsOver => Grew || search.IsOver;

    public bool Grew { get; private set; }

    private Study Study => search.Space.Model.Study;

    public Job JobAt(long index) => At(index).JobAt(index - At(index).First);

    /// <summary>How many of the round's answers had been folded when a job was made.</summary>
    public long WaitsFor(long index) => At(index).After;

    /// <param name="answers">The next in order.</param>
    /// <param name="evaluations">Of the study so far.</param>
    public void Fold(Answer[] answers, long evaluations)
    {
        (TurnJobs head, long folded, int generation) = (queue[0], answers[^1].Index + 1, search.Convergence.Generation);
        head.Probe?.Fold(answers[0].Index - head.First, answers[0]);
        if (folded < head.First + head.Count)
            return;
        queue.RemoveAt(0);
        if (head.Probe is null)
        {
            search.Learn(Array.ConvertAll(answers, YieldOf), evaluations);
        }
        else
        {
            Grew = working.Grow(probed.Running);
            probed.Running.Clear();
            search.Probed(Grew);
        }
        if (search.Convergence.Generation > generation)
            ProbeIfDue();
        if (IsOver)
            search.Turns = [];
        else
            Number(folded);
    }

    private Yield YieldOf(Answer answer) => new(
        [.. answer.Finds.Select(translator.Read)], [.. answer.Improvements.Select(Translator.Read)], answer.Evaluations,
        answer.Effort);

    private TurnJobs At(long index) => queue.FindLast(turn => turn.First <= index)!;

    private void ProbeIfDue()
    {
        if (!working.IsWhole)
            search.ProbeIfDue();
    }

    /// <summary>Gives jobs to the turns that have none yet.</summary>
    private void Number(long after)
    {
        while (queue.Count < search.Turns.Count)
        {
            queue.Add(JobsOf(search.Turns[queue.Count]) with { First = Count, After = after });
            Count += queue[^1].Count;
        }
    }

    private TurnJobs JobsOf(Turn turn)
    {
        Island island = search.Islands[turn.Island];
        switch (turn.Kind)
        {
            case TurnKind.Probe:
                if (probed.Running.Count == 0)
                    probed.Add(turn.Front);
                long block = Math.Max(1, ProbedScenarios() / ProbeBlocks / LowerLevel.ChunkScenarios) * LowerLevel.ChunkScenarios;
                ReplayRound probe = new(search.Space.Model, probed.Running, ProbedScenarios(), withSpreads: false, block);
                return new TurnJobs(probe.Count, probe.JobAt) { Probe = probe };
            case TurnKind.Breed:
                Design[][] batches = [.. island.Designs(turn).Chunk(search.Batching.Designs(turn.Pace))];
                return new TurnJobs(batches.Length, at => new Job { Solve = Translator.Write(batches[at]) });
            default:
                List<Chain> chains = island.Chains(turn);
                return new TurnJobs(chains.Count, at => new Job { Polish = translator.Write(chains[(int)at]) });
        }
    }

    private long ProbedScenarios() => Study.Scenarios.Sample is { Count: var count }
        ? Math.Min(count,
            Study.Limits.Risk > 0 ? (long)Math.Min(ProbedFailures / Study.Limits.Risk, 16 * ProbedSamples) : ProbedSamples)
        : Study.Scenarios.Count;

    /// <summary>The jobs of one turn.</summary>
    private sealed record TurnJobs(long Count, Func<long, Job> JobAt)
    {
        public long First { get; init; }

        public long After { get; init; }

        public ReplayRound? Probe { get; init; }
    }
}
