using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Certificates;
using Headroom.Planning.Sizing;
using Headroom.Planning.Stages;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// A study as a pure state machine: it names the jobs of a round, takes their answers in any order, and then decides the next
/// round. It reads no clock or file, and the same answers always lead to the same result.
/// </summary>
internal sealed class StudyWorkflow
{
    private const int Format = 1, ProbedPlans = 4;

    /// <summary>Of a larger sample, a probe sees this many scenarios, or under a risk enough for this many to fail.</summary>
    private const long ProbedSamples = 1 << 16, ProbedFailures = 500;

    private readonly OperatingModel model;
    private readonly Checkpoint state;
    private readonly SortedDictionary<long, Answer> waiting = [];
    private Exploration? exploration;
    private List<Job> jobs = [];
    private ReplayRound? replays;

    private StudyWorkflow(Study study, Checkpoint state) => (model, this.state) = (new OperatingModel(study), state);

    public long Round => state.Round;

    public bool IsFinished => state.Stage == Stage.Done;

    public StudyProgress Progress
    {
        get
        {
            double round = IsFinished ? 1 : (double)(state.Folded + waiting.Count) / JobCount;
            (string stage, double fraction) = state.Stage switch
            {
                Stage.Prepare => ("reconfiguring", 0),
                Stage.Search or Stage.Probe or Stage.Rescore => ("searching", SearchShare * Exploration.Convergence.Fraction),
                Stage.Exact => ($"proving: {state.Certificate.ToCertificate().Standing(Study)}", 0.98),
                Stage.Done => ("done", 1),
                _ when state.Search is null => ("evaluating", round),
                _ => (
                    "checking every scenario",
                    state.Proof.Baseline is null ? SearchShare + ((0.98 - SearchShare) * round) : 0.98),
            };
            IEnumerable<double[]> front = state.Search is null || state.Stage == Stage.Prepare
                ? []
                : Exploration.Front.Where(candidate => candidate.Score.IsFeasible).Select(candidate => candidate.Score.Objectives);
            return new StudyProgress(
                stage, state.Search?.Generation ?? 0, state.Evaluations, state.PowerFlows, fraction, [.. front.Select(Signed)]);
        }
    }

    private Study Study => model.Study;

    /// <summary>Of a study's time. Replaying a front on a large set takes nearly as long as finding it.</summary>
    private double SearchShare => Working.IsWhole ? 0.97 : 0.6;

    private long JobCount => replays?.Count ?? jobs.Count;

    private Verification Verification => new(Study, state.Proof);

    private WorkingSet Working => new(model, state.Setting);

    private Exploration Exploration =>
        exploration ??= new Exploration(
            new SearchSpace(model, Topology.Build(model.Grid, state.Setting.ReferenceOpen)!), state.Search);

    /// <summary>Starts a search, or with a plan its evaluation.</summary>
    public static StudyWorkflow Begin(Study study, Plan? plan, CancellationToken cancellation = default)
    {
        StudyWorkflow workflow = new(study, new Checkpoint { Format = Format, Proof = new ProofData() });
        if (plan is not null)
        {
            workflow.Verification.Begin(workflow.Baseline(), plan with { Open = new LowerLevel(workflow.model).TopologyOf(plan.Open).Open });
            workflow.Enter(Stage.Verify);
            return workflow;
        }
        (workflow.state.Setting, workflow.state.Search) = (
            new Setting { ReferenceOpen = { workflow.Baseline().Open } }, new SearchData());
        workflow.Working.Choose(cancellation);

        // A paper's method starts each candidate from the network as given, as its paper does.
        bool prepares =
            study.Switching == Switching.First
            || (study.Switching != Switching.None && study.Search.Reconfiguration == ReconfigurationMethod.Search);
        workflow.Enter(prepares ? Stage.Prepare : Stage.Search);
        return workflow;
    }

    /// <exception cref="InvalidDataException">The checkpoint is from a later release.</exception>
    public static StudyWorkflow Resume(Study study, Checkpoint checkpoint)
    {
        if (checkpoint.Format > Format)
            throw new InvalidDataException(
                $"The study was saved in format {checkpoint.Format} by a later release; this one reads up to format {Format}.");
        StudyWorkflow workflow = new(study, checkpoint.Clone());
        foreach (Answer answer in workflow.state.Waiting)
            workflow.waiting[answer.Index] = answer;
        workflow.state.Waiting.Clear();
        workflow.LayOutRound();
        return workflow;
    }

    /// <summary>The jobs of this round that have no answer, in order, from an index on.</summary>
    public IEnumerable<Job> Unanswered(long from = 0)
    {
        for (long index = Math.Max(from, state.Folded); index < JobCount; index++)
        {
            if (waiting.ContainsKey(index))
                continue;
            Job job = replays?.JobAt(index) ?? jobs[(int)index];
            (job.Round, job.Index) = (state.Round, index);
            yield return job;
        }
    }

    /// <summary>False for an answer that is late or repeated. The last answer of a round starts the next.</summary>
    public bool Accept(Answer answer)
    {
        if (answer.Round == state.Round && answer.Certificate is { } certificate)
        {
            state.Certificate = state.Certificate.ToCertificate().Then(certificate.ToCertificate()).ToData();
            if (certificate.State == (int)CertificateState.Running)
                return true;
        }
        if (answer.Round != state.Round
            || answer.Index < state.Folded
            || answer.Index >= JobCount
            || !waiting.TryAdd(answer.Index, answer))
            return false;
        state.Evaluations += answer.Evaluations;
        state.PowerFlows += answer.PowerFlows;
        for (; replays is not null && waiting.Remove(state.Folded, out Answer? next); state.Folded++)
            replays.Fold(next);
        if (state.Folded + waiting.Count == JobCount)
            Enter(CloseRound([.. waiting.Values]));
        return true;
    }

    /// <summary>The whole state, answers so far included.</summary>
    public Checkpoint Checkpoint()
    {
        Checkpoint copy = state.Clone();
        if (copy.Search is not null)
            exploration?.Save(copy.Search);
        copy.Waiting.AddRange(waiting.Values);
        return copy;
    }

    public StudyResult Result() =>
        IsFinished ? Conclusion.Of(model, state) : throw new InvalidOperationException("The study is not finished.");

    private Plan Baseline() => new(new LowerLevel(model).TopologyOf(Study.Network.OpenBranches()).Open, [], [], []);

    private IReadOnlyList<double> Signed(double[] scores) =>
        [
            .. scores.Select(
                (score, index) =>
                    Study.Objectives[index].Terms is [var only] && MetricNames.IsMaximised(only.Metric)
                        ? 0 - score
                        : score),
        ];

    private void Enter(Stage stage)
    {
        (state.Stage, state.Round, state.Folded) = (stage, state.Round + 1, 0);
        waiting.Clear();
        LayOutRound();
    }

    private void LayOutRound()
    {
        replays = state.Stage switch
        {
            Stage.Probe => new ReplayRound(model, state.Proof.Running, ProbedScenarios(), withSpreads: false),
            Stage.Verify => new ReplayRound(model, state.Proof.Running, Study.Scenarios.Count, withSpreads: true),
            _ => null,
        };
        jobs = state.Stage switch
        {
            Stage.Prepare => [new Job { Prepare = new PrepareWork() }],
            Stage.Search => Exploration.Propose(),
            Stage.Rescore => Exploration.Review(),
            Stage.Exact => [new Job { Exact = state.Certificate }],
            Stage.Repair => [.. Exploration.Solving(state.Proof.Failed.Select(candidate => candidate.Design.ToDesign()))],
            _ => [],
        };
        Setting? setting = state.Setting?.Clone();
        foreach (Job job in jobs)
            job.Setting = setting;
    }

    private long ProbedScenarios() =>
        Study.Scenarios.Sample is { Count: var count }
            ? Math.Min(
                count,
                Study.Limits.Risk > 0 ? (long)Math.Min(ProbedFailures / Study.Limits.Risk, 16 * ProbedSamples) : ProbedSamples)
            : Study.Scenarios.Count;

    private Stage CloseRound(Answer[] answers)
    {
        switch (state.Stage)
        {
            case Stage.Prepare:
                state.Setting.ReferenceOpen.Become(answers[0].ReferenceOpen);
                return Stage.Search;
            case Stage.Search:
                Exploration.Learn(answers, state.Evaluations);
                if (Working.IsWhole || state.Search.Generation < state.Search.ProbeAt)
                    return SearchOrVerify();
                Verification.Add(Exploration.Outline(ProbedPlans));
                return Stage.Probe;
            case Stage.Probe:
                bool grew = Working.Grow(state.Proof.Running.Select(replay => replay.Tally));
                state.Proof.Running.Clear();
                state.Search.ProbeAt = grew
                    ? state.Search.Generation + 1 + (state.Search.Generation / 4)
                    : 4 * state.Search.Generation;
                return grew ? Stage.Rescore : SearchOrVerify();
            case Stage.Rescore:
                Exploration.Rescore(answers);
                Exploration.Convergence.Disturb();
                return SearchOrVerify();
            case Stage.Repair:
                state.Proof.Failed.Clear();
                Verification.Add(answers.SelectMany(answer => answer.Finds).Select(Translation.ToCandidate));
                return Stage.Verify;
            case Stage.Exact when state.Certificate.Plan.Equals(state.Proof.Finished[0].Plan):
                return Stage.Done;
            case Stage.Exact:
                state.Proof.Running.Add(new ReplayData { Plan = state.Certificate.Plan, IsWanted = true });
                return Stage.Verify;
            default:
                Verification.Judge(state.Setting is null ? null : Working, HostingWeight.Of(Study));
                return state.Proof.Failed.Count > 0 ? Stage.Repair : state.Proof.Running.Count > 0 ? Stage.Verify : ExactOrDone();
        }
    }

    private Stage ExactOrDone()
    {
        if (Study.Search.Method != SearchMethod.Exact || state.Search is null || state.Certificate is not null)
            return Stage.Done;
        Plan best = state.Proof.Finished[0].Plan.ToPlan();
        state.Certificate = new Certificate(
            best, Scores.OfOneObjective(Study, best, Appraisal.Of(Study, best, state.Proof.Finished[0].Tally, isFullSet: true))
        ).ToData();
        return Stage.Exact;
    }

    private Stage SearchOrVerify()
    {
        if (!Exploration.Convergence.IsOver)
            return Stage.Search;
        Verification.Begin(Baseline(), null);
        Verification.Add(Exploration.Outline(Verification.Room));
        return Stage.Verify;
    }
}
