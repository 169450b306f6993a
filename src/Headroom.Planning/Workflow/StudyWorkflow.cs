using Headroom.Grid.Reconfiguration;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Certificates;
using Headroom.Planning.Stages;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// A study as a pure state machine: it names the jobs of a round, takes their answers in any order, and then decides the next
/// round. A <see cref="SearchRound"/> gains jobs as it goes. It reads no clock or file, and the same answers always lead to the
/// same result. Messages end here: the stages know none.
/// </summary>
internal sealed class StudyWorkflow : IWorkflow
{
    private const int Format = 2;

    /// <summary>With more, each share of the search for the reference topology would be too short to be of use.</summary>
    private const int MostShares = 16;

    /// <summary>The share of a study's time that is done when only its last checks remain.</summary>
    private const double NearlyDone = 0.98;

    private readonly OperatingModel model;
    private readonly Translator translator;
    private readonly SortedDictionary<long, Answer> waiting = [];
    private Verification verification;
    private Stage stage;

    /// <summary>Of the folded answers, so that one which is dropped never counts.</summary>
    private (long Evaluations, long PowerFlows) counts;

    /// <summary>Both null when one plan is evaluated.</summary>
    private WorkingSet? working;

    private Exploration? search;
    private Certificate? certificate;
    private List<Job> jobs = [];
    private ReplayRound? replays;
    private SearchRound? turns;
    private SettingData? setting;

    private StudyWorkflow(Study study) => (model, translator, verification) = (new(study), new(study), new(study));

    public long Round { get; private set; }

    /// <summary>The round's jobs so far.</summary>
    public long JobCount => turns?.Count ?? replays?.Count ?? jobs.Count;

    /// <summary>The round's answers before this index are in the state already; the others wait their turn.</summary>
    public long Folded { get; private set; }

    public bool IsFinished => stage == Stage.Done;

    public StudyProgress Progress
    {
        get
        {
            // Replaying a front on a large set takes nearly as long as finding it.
            double round = IsFinished ? 1 : (double)(Folded + waiting.Count) / JobCount;
            double searching = working?.IsWhole == true ? 0.97 : 0.6;
            (string words, double fraction) = stage switch
            {
                Stage.Prepare => ("reconfiguring", 0),
                Stage.Search or Stage.Rescore or Stage.Simplify =>
                    ("searching", searching * Search.Convergence.Fraction),
                Stage.Exact => ($"proving: {certificate!.Standing(Study)}", NearlyDone),
                Stage.Done => ("done", 1),
                _ when search is null => ("evaluating", round),
                _ => ("checking every scenario",
                    verification.Baseline is null ? searching + ((NearlyDone - searching) * round) : NearlyDone),
            };
            IEnumerable<IReadOnlyList<double>> front = Fronts.Points(search?.Front ?? []).Select(Signed);
            return new StudyProgress(
                words, search?.Convergence.Generation ?? 0, counts.Evaluations, counts.PowerFlows, fraction, [.. front]);
        }
    }

    private Study Study => model.Study;

    private Exploration Search => search ?? throw new InvalidOperationException("A plan is evaluated, and none is searched for.");

    /// <summary>How many answers are folded at once.</summary>
    private long Bite => turns?.Bite ?? (replays is null ? jobs.Count : 1);

    /// <summary>Starts a search, or with a plan its evaluation.</summary>
    public static StudyWorkflow Begin(Study study, Plan? plan, CancellationToken cancellation = default) =>
        BeginAfter(0, study, plan, cancellation);

    /// <summary>The same, with its rounds numbered on from those of some work before it.</summary>
    public static StudyWorkflow BeginAfter(long round, Study study, Plan? plan, CancellationToken cancellation)
    {
        StudyWorkflow workflow = new(study) { Round = round };
        if (plan is not null)
        {
            workflow.verification.Begin(
                workflow.Baseline(), new Plan(new LowerLevel(workflow.model).TopologyOf(plan.Open).Open, plan.Units));
            workflow.Enter(Stage.Verify);
            return workflow;
        }
        (workflow.working, workflow.search) =
            (WorkingSet.Choose(workflow.model, cancellation), new(workflow.SpaceFrom(workflow.Baseline().Open)));

        // A paper's method starts each candidate from the network as given, as its paper does.
        bool prepares = study.Switching == Switching.First
            || (study.Switching != Switching.None && study.Search.Reconfiguration == ReconfigurationMethod.Search);
        workflow.Enter(prepares ? Stage.Prepare : Stage.Search);
        return workflow;
    }

    /// <exception cref="InvalidDataException">The checkpoint is from a later release.</exception>
    public static StudyWorkflow Resume(Study study, Checkpoint saved)
    {
        if (saved.Format > Format)
            throw new InvalidDataException(
                $"The study was saved in format {saved.Format} by a later release; this one reads up to format {Format}.");
        saved = saved.Format == 1 ? Migrated(saved, study) : saved;
        StudyWorkflow workflow = new(study) { Round = saved.Round, stage = saved.Stage, Folded = saved.Folded };
        (workflow.counts, workflow.verification) = ((saved.Evaluations, saved.PowerFlows), workflow.translator.Read(saved.Proof));
        workflow.certificate = saved.Certificate is null ? null : workflow.translator.Read(saved.Certificate);
        if (saved.Setting is { } setting)
        {
            workflow.working = Translator.Read(setting, workflow.model);
            workflow.search = SearchMessages.Read(saved.Search, workflow.SpaceFrom(setting.ReferenceOpen), workflow.translator);
        }
        foreach (Answer answer in saved.Waiting)
            workflow.waiting[answer.Index] = answer;
        workflow.LayOutRound(saved.FirstTurnAt);
        return workflow;
    }

    /// <summary>The jobs of this round that have no answer, in order, from an index on.</summary>
    public IEnumerable<Job> Unanswered(long from = 0)
    {
        for (long index = Math.Max(from, Folded); index < JobCount; index++)
        {
            if (waiting.ContainsKey(index))
                continue;
            Job job = turns?.JobAt(index) ?? replays?.JobAt(index) ?? jobs[(int)index];
            (job.Round, job.Index, job.Setting) = (Round, index, job.Replay is null ? setting : null);
            yield return job;
        }
    }

    /// <summary>How many of the round's answers must be folded before an unanswered job can be made.</summary>
    public long WaitsFor(long index) => turns?.WaitsFor(index) ?? 0;

    /// <summary>False for an answer that is late or repeated. The last answer of a round starts the next.</summary>
    public bool Accept(Answer answer)
    {
        if (answer.Round == Round && answer.Certificate is { } standing)
        {
            certificate = certificate!.Then(translator.Read(standing));
            if (standing.State == (int)CertificateState.Running)
                return true;
        }
        if (answer.Round != Round || answer.Index < Folded || answer.Index >= JobCount || !waiting.TryAdd(answer.Index, answer))
            return false;
        while (Round == answer.Round && waiting.Count >= Bite && waiting.Keys.ElementAt((int)Bite - 1) == Folded + Bite - 1)
            Fold([.. waiting.Values.Take((int)Bite)]);
        return true;
    }

    /// <summary>The whole state, answers so far included.</summary>
    public Checkpoint Checkpoint() => new()
    {
        Format = Format,
        Round = Round,
        Stage = stage,
        Folded = Folded,
        FirstTurnAt = turns?.First ?? 0,
        Waiting = { waiting.Values },
        Evaluations = counts.Evaluations,
        PowerFlows = counts.PowerFlows,
        Setting = Setting(),
        Search = search is null ? null : SearchMessages.Write(search, translator),
        Proof = translator.Write(verification),
        Certificate = certificate is null ? null : translator.Write(certificate),
    };

    public StudyResult Result() => IsFinished
        ? Conclusion.Of(model, verification, working, search?.Convergence, certificate)
        : throw new InvalidOperationException("The study is not finished.");

    /// <summary>
    /// Only replays without outages have the same jobs as in format 1. Any other round, and a probe, is begun again.
    /// </summary>
    private static Checkpoint Migrated(Checkpoint old, Study study)
    {
        Checkpoint saved = new(old)
        {
            Evaluations = old.Evaluations - old.Waiting.Sum(answer => answer.Evaluations),
            PowerFlows = old.PowerFlows - old.Waiting.Sum(answer => answer.PowerFlows),
        };
        if (old.Stage != Stage.Verify || study.Contingencies is not null)
            saved.Waiting.Clear();
        if (old.Stage == Stage.Verify && study.Contingencies is not null)
        {
            saved.Folded = 0;
            foreach (ReplayData replay in saved.Proof.Running)
                replay.Tally = null;
        }
        if (old.Stage == Stage.Probe)
            (saved.Stage, saved.Folded, saved.Proof) = (Stage.Search, 0, new ProofData());
        return saved;
    }

    private IEnumerable<Job> Solving(IEnumerable<Design> designs) =>
        designs.Chunk(Search.Batching.Designs(Search.Pace)).Select(chunk => new Job { Solve = Translator.Write(chunk) });

    private IEnumerable<Job> Simplifying(List<Candidate> front)
    {
        double[] tolerances = Simplicity.Tolerances(Study, Fronts.Points(front));
        return front.Select(each =>
            new Job { Simplify = new SimplifyWork { Finds = { translator.Write(each) }, Tolerances = { tolerances } } });
    }

    /// <summary>Where the reference topology is only a start, the islands share the search for it.</summary>
    private IEnumerable<Job> Preparing()
    {
        int shares = Search.Space.HandsDownTopology ? Math.Min(Study.Search.Islands, MostShares) : 1;
        return Enumerable.Range(0, shares).Select(_ => new Job { Prepare = new PrepareWork { Shares = shares } });
    }

    private Plan Baseline() => new(new LowerLevel(model).TopologyOf(Study.Network.OpenBranches()).Open, []);

    private SearchSpace SpaceFrom(IEnumerable<int> referenceOpen) => new(model, Topology.Build(model.Grid, referenceOpen)!);

    private SettingData? Setting() => working is null ? null : Translator.Write(working, Search.Space.Reference.Open);

    private Candidate[] CandidatesIn(Answer[] answers) =>
        [.. answers.SelectMany(answer => answer.Finds).Select(translator.Read)];

    private double[] Signed(double[] scores) =>
        [.. scores.Zip(Study.Objectives, (value, aim) => aim.Terms is [var one] && one.Metric.IsMaximised() ? 0 - value : value)];

    private void Fold(Answer[] answers)
    {
        foreach (Answer answer in answers)
        {
            waiting.Remove(Folded++);
            counts = (counts.Evaluations + answer.Evaluations, counts.PowerFlows + answer.PowerFlows);
        }
        replays?.Fold(answers[0].Index, answers[0]);
        turns?.Fold(answers, counts.Evaluations);
        if (turns?.IsOver ?? Folded == JobCount)
            Enter(CloseRound(answers));
    }

    private void Enter(Stage next)
    {
        (stage, Round, Folded) = (next, Round + 1, 0);
        waiting.Clear();
        LayOutRound(firstTurnAt: 0);
    }

    private void LayOutRound(long firstTurnAt)
    {
        turns = stage == Stage.Search ? new SearchRound(Search, working!, verification, firstTurnAt) : null;
        replays = stage == Stage.Verify ? new(model, verification.Running, Study.Scenarios.Count, withSpreads: true) : null;
        jobs = stage switch
        {
            Stage.Prepare => [.. Preparing()],
            Stage.Rescore => [.. Solving(Search.Review())],
            Stage.Simplify => [.. Simplifying(Search.Front)],
            Stage.Exact => [new Job { Exact = translator.Write(certificate!) }],
            Stage.Repair => [.. Solving(verification.Failed.Select(candidate => candidate.Design))],
            _ => [],
        };
        setting = Setting();
    }

    private Stage CloseRound(Answer[] answers)
    {
        switch (stage)
        {
            case Stage.Prepare:
                Answer best = answers.MinBy(answer => (answer.ReferenceViolation, answer.ReferenceCost))!;
                search = new Exploration(SpaceFrom(best.ReferenceOpen));
                return Stage.Search;
            case Stage.Search:
                return turns!.Grew ? Stage.Rescore : SearchOrVerify();
            case Stage.Rescore:
                Search.Rescore(CandidatesIn(answers));
                return SearchOrVerify();
            case Stage.Simplify:
                Search.Simplify(CandidatesIn(answers));
                return Verify();
            case Stage.Repair:
                verification.Failed.Clear();
                verification.Add(CandidatesIn(answers));
                return Stage.Verify;
            case Stage.Exact when certificate!.Plan.Equals(verification.Finished[0].Plan):
                return verification.RenewOld() ? Stage.Verify : Stage.Done;
            case Stage.Exact:
                verification.Running.Add(new Replay(certificate.Plan));
                return Stage.Verify;
            default:
                verification.Judge(working);
                return verification.Failed.Count > 0 ? Stage.Repair
                    : verification.Running.Count > 0 ? Stage.Verify
                    : ExactOrDone();
        }
    }

    private Stage ExactOrDone()
    {
        if (Study.Search.Method != SearchMethod.Exact || search is null || certificate is not null)
            return Stage.Done;
        Replay best = verification.Finished[0];
        certificate = new Certificate(best.Plan, Scores.OfOneObjective(Study, best.Plan, verification.MetricsOf(best)));
        return Stage.Exact;
    }

    private Stage SearchOrVerify() =>
        !Search.Convergence.IsOver ? Stage.Search : Search.Front[0].Score.IsFeasible ? Stage.Simplify : Verify();

    private Stage Verify()
    {
        verification.Begin(Baseline(), null);
        verification.Add(Fronts.Outline(Search.Front, verification.Room));
        return Stage.Verify;
    }
}
