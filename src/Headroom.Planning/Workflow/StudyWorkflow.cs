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
/// round. It reads no clock or file, and the same answers always lead to the same result. Messages end here: the stages know
/// none.
/// </summary>
internal sealed class StudyWorkflow : IWorkflow
{
    private const int Format = 1, ProbedPlans = 4, DesignsPerJob = 10, SimplifiedPerJob = 2;

    /// <summary>Of a larger sample, a probe sees this many scenarios, or under a risk enough for this many to fail.</summary>
    private const long ProbedSamples = 1 << 16, ProbedFailures = 500;

    /// <summary>The share of a study's time that is done when only its last checks remain.</summary>
    private const double NearlyDone = 0.98;

    private readonly OperatingModel model;
    private readonly Translator translator;
    private readonly SortedDictionary<long, Answer> waiting = [];
    private Verification verification;
    private Stage stage;

    /// <summary>The round's answers before this index are in the state already; the others wait their turn.</summary>
    private long folded;

    private (long Evaluations, long PowerFlows) counts;

    /// <summary>Both null when one plan is evaluated.</summary>
    private WorkingSet? working;

    private Exploration? search;
    private Certificate? certificate;
    private List<Job> jobs = [];
    private ReplayRound? replays;

    private StudyWorkflow(Study study) => (model, translator, verification) = (new(study), new(study), new(study));

    public long Round { get; private set; }

    public bool IsFinished => stage == Stage.Done;

    public StudyProgress Progress
    {
        get
        {
            // Replaying a front on a large set takes nearly as long as finding it.
            double round = IsFinished ? 1 : (double)(folded + waiting.Count) / JobCount;
            double searching = working?.IsWhole == true ? 0.97 : 0.6;
            (string words, double fraction) = stage switch
            {
                Stage.Prepare => ("reconfiguring", 0),
                Stage.Search or Stage.Probe or Stage.Rescore or Stage.Simplify =>
                    ("searching", searching * Search.Convergence.Fraction),
                Stage.Exact => ($"proving: {certificate!.Standing(Study)}", NearlyDone),
                Stage.Done => ("done", 1),
                _ when search is null => ("evaluating", round),
                _ => ("checking every scenario",
                    verification.Baseline is null ? searching + ((NearlyDone - searching) * round) : NearlyDone),
            };
            IEnumerable<IReadOnlyList<double>> front = Exploration.Points(search?.Front ?? []).Select(Signed);
            return new StudyProgress(
                words, search?.Convergence.Generation ?? 0, counts.Evaluations, counts.PowerFlows, fraction, [.. front]);
        }
    }

    private Study Study => model.Study;

    private Exploration Search => search ?? throw new InvalidOperationException("A plan is evaluated, and none is searched for.");

    private long JobCount => replays?.Count ?? jobs.Count;

    /// <summary>Starts a search, or with a plan its evaluation.</summary>
    public static StudyWorkflow Begin(Study study, Plan? plan, CancellationToken cancellation = default)
    {
        StudyWorkflow workflow = new(study);
        if (plan is not null)
        {
            workflow.verification.Begin(
                workflow.Baseline(), new Plan(new LowerLevel(workflow.model).TopologyOf(plan.Open).Open, plan.Units));
            workflow.Enter(Stage.Verify);
            return workflow;
        }
        (workflow.working, workflow.search) =
            (WorkingSet.Choose(workflow.model, cancellation), new(workflow.SpaceFrom(workflow.Baseline().Open), null));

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
        StudyWorkflow workflow = new(study) { Round = saved.Round, stage = saved.Stage, folded = saved.Folded };
        (workflow.counts, workflow.verification) = ((saved.Evaluations, saved.PowerFlows), workflow.translator.Read(saved.Proof));
        workflow.certificate = saved.Certificate is null ? null : workflow.translator.Read(saved.Certificate);
        if (saved.Setting is { } setting)
        {
            workflow.working = Translator.Read(setting, workflow.model);
            workflow.search = SearchMessages.Read(saved.Search, workflow.SpaceFrom(setting.ReferenceOpen), workflow.translator);
        }
        foreach (Answer answer in saved.Waiting)
            workflow.waiting[answer.Index] = answer;
        workflow.LayOutRound();
        return workflow;
    }

    /// <summary>The jobs of this round that have no answer, in order, from an index on.</summary>
    public IEnumerable<Job> Unanswered(long from = 0)
    {
        for (long index = Math.Max(from, folded); index < JobCount; index++)
        {
            if (waiting.ContainsKey(index))
                continue;
            Job job = replays?.JobAt(index) ?? jobs[(int)index];
            (job.Round, job.Index) = (Round, index);
            yield return job;
        }
    }

    /// <summary>False for an answer that is late or repeated. The last answer of a round starts the next.</summary>
    public bool Accept(Answer answer)
    {
        if (answer.Round == Round && answer.Certificate is { } standing)
        {
            certificate = certificate!.Then(translator.Read(standing));
            if (standing.State == (int)CertificateState.Running)
                return true;
        }
        if (answer.Round != Round || answer.Index < folded || answer.Index >= JobCount || !waiting.TryAdd(answer.Index, answer))
            return false;
        counts = (counts.Evaluations + answer.Evaluations, counts.PowerFlows + answer.PowerFlows);
        for (; replays is not null && waiting.Remove(folded, out Answer? next); folded++)
            replays.Fold(next);
        if (folded + waiting.Count == JobCount)
            Enter(CloseRound([.. waiting.Values]));
        return true;
    }

    /// <summary>The whole state, answers so far included.</summary>
    public Checkpoint Checkpoint() => new()
    {
        Format = Format,
        Round = Round,
        Stage = stage,
        Folded = folded,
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

    private static IEnumerable<Job> Solving(IEnumerable<Design> designs) =>
        designs.Chunk(DesignsPerJob)
            .Select(chunk => new Job { Solve = new SolveWork { Designs = { chunk.Select(Translator.Write) } } });

    private IEnumerable<Job> Simplifying(List<Candidate> front)
    {
        double[] tolerances = Simplicity.Tolerances(Study, Exploration.Points(front));
        return front.Chunk(SimplifiedPerJob).Select(chunk =>
            new Job { Simplify = new SimplifyWork { Finds = { chunk.Select(translator.Write) }, Tolerances = { tolerances } } });
    }

    private Plan Baseline() => new(new LowerLevel(model).TopologyOf(Study.Network.OpenBranches()).Open, []);

    private SearchSpace SpaceFrom(IEnumerable<int> referenceOpen) => new(model, Topology.Build(model.Grid, referenceOpen)!);

    private SettingData? Setting() => working is null ? null : Translator.Write(working, Search.Space.Reference.Open);

    private Candidate[] CandidatesIn(params IEnumerable<Answer> answers) =>
        [.. answers.SelectMany(answer => answer.Finds).Select(translator.Read)];

    private double[] Signed(double[] scores) =>
        [.. scores.Zip(Study.Objectives, (value, aim) => aim.Terms is [var one] && one.Metric.IsMaximised() ? 0 - value : value)];

    private void Enter(Stage next)
    {
        (stage, Round, folded) = (next, Round + 1, 0);
        waiting.Clear();
        LayOutRound();
    }

    private void LayOutRound()
    {
        replays = stage switch
        {
            Stage.Probe => new ReplayRound(model, verification.Running, ProbedScenarios(), withSpreads: false),
            Stage.Verify => new ReplayRound(model, verification.Running, Study.Scenarios.Count, withSpreads: true),
            _ => null,
        };

        // A generation's chains come first, since they take longest.
        jobs = stage switch
        {
            Stage.Prepare => [new Job { Prepare = new PrepareWork() }],
            Stage.Search when Search.Propose() is var (chains, designs) =>
                [.. chains.Select(chain => new Job { Polish = translator.Write(chain) }), .. Solving(designs)],
            Stage.Rescore => [.. Solving(Search.Review())],
            Stage.Simplify => [.. Simplifying(Search.Front)],
            Stage.Exact => [new Job { Exact = translator.Write(certificate!) }],
            Stage.Repair => [.. Solving(verification.Failed.Select(candidate => candidate.Design))],
            _ => [],
        };
        SettingData? setting = Setting();
        jobs.ForEach(job => job.Setting = setting);
    }

    private long ProbedScenarios() => Study.Scenarios.Sample is { Count: var count }
        ? Math.Min(count,
            Study.Limits.Risk > 0 ? (long)Math.Min(ProbedFailures / Study.Limits.Risk, 16 * ProbedSamples) : ProbedSamples)
        : Study.Scenarios.Count;

    private Stage CloseRound(Answer[] answers)
    {
        switch (stage)
        {
            case Stage.Prepare:
                search = new Exploration(SpaceFrom(answers[0].ReferenceOpen), null);
                return Stage.Search;
            case Stage.Search:
                int chains = jobs.Count(job => job.Polish is not null);
                Candidate[][] polished = [.. answers[..chains].Select(answer => CandidatesIn(answer))];
                Search.Learn(polished, CandidatesIn(answers[chains..]), counts.Evaluations, answers.Sum(answer => answer.Effort));
                if (working!.IsWhole || Search.Convergence.Generation < Search.ProbeAt)
                    return SearchOrVerify();
                verification.Add(Search.Outline(ProbedPlans));
                return Stage.Probe;
            case Stage.Probe:
                bool grew = working!.Grow(verification.Running);
                verification.Running.Clear();
                Search.PlanNextProbe(grew);
                return grew ? Stage.Rescore : SearchOrVerify();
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
        verification.Add(Search.Outline(verification.Room));
        return Stage.Verify;
    }
}
