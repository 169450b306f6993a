using Headroom.Grid.Reconfiguration;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Capacities;
using Headroom.Planning.Connections;
using Headroom.Planning.Controls;
using Headroom.Planning.Stages;
using Headroom.Planning.Stresses;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>Does a study's jobs. It keeps caches, so it serves one thread, but no answer depends on the jobs before it.</summary>
internal sealed class JobRunner(Study study)
{
    private readonly LowerLevel lower = new(new OperatingModel(study));
    private readonly Translator translator = new(study);
    private (SettingData Setting, CandidateSolver Solver)? prepared;
    private (FixScope Scope, JobRunner Runner)? fixing;

    private ControlTrial Trial => field ??= new ControlTrial(lower.Model);

    private CapacityMapper Mapper => field ??= new CapacityMapper(study);

    public Answer Run(Job job, CancellationToken cancellation)
    {
        if (job.Fix is not { } scope)
            return Solve(job, cancellation);
        if (!scope.Equals(fixing?.Scope))
            fixing = (scope, new JobRunner(FixWorkflow.StudyOf(study, scope)));
        return fixing!.Value.Runner.Solve(job, cancellation);
    }

    private Answer Solve(Job job, CancellationToken cancellation)
    {
        Answer answer = new() { Round = job.Round, Index = job.Index };
        Meter meter = lower.Model.Meter;
        (long buses, long effort) = (meter.BusesSolved, meter.Spent);
        meter.BeginJob();
        switch (job.WorkCase)
        {
            case Job.WorkOneofCase.Prepare:
                (Topology reference, Merit merit) = Reference(job, cancellation);
                answer.ReferenceOpen.AddRange(reference.Open);
                (answer.ReferenceViolation, answer.ReferenceCost) = merit;
                break;
            case Job.WorkOneofCase.Solve:
                CandidateSolver solver = SolverFor(job.Setting);
                foreach (DesignData design in job.Solve.Designs)
                {
                    cancellation.ThrowIfCancellationRequested();
                    answer.Finds.Add(translator.Write(solver.Solve(Translator.Read(design))));
                }
                answer.Evaluations = job.Solve.Designs.Count;
                break;
            case Job.WorkOneofCase.Polish:
                Polished polished = Polish.Run(SolverFor(job.Setting), translator.Read(job.Polish), cancellation);
                answer.Finds.AddRange(polished.Found.Select(translator.Write));
                answer.Improvements.AddRange(polished.Improvements.Select(Translator.Write));
                answer.Evaluations = polished.Moves;
                break;
            case Job.WorkOneofCase.Simplify:
                CandidateSolver simplifier = SolverFor(job.Setting);
                answer.Finds.AddRange(job.Simplify.Finds.Select(find =>
                    translator.Write(
                        Simplification.Run(simplifier, translator.Read(find), [.. job.Simplify.Tolerances], cancellation))));
                break;
            case Job.WorkOneofCase.Replay:
                answer.Tally = TallyMessages.Write(Replay(job.Replay, translator.Read(job.Replay.Plan), cancellation));
                break;
            case Job.WorkOneofCase.Capacity:
                answer.Capacity = CapacityWorkflow.Run(Mapper, job.Capacity, cancellation);
                break;
            case Job.WorkOneofCase.Queue:
                answer.Queue = QueueMessages.Write(QueueAssessor.Assess(study, cancellation));
                break;
            default:
                throw new InvalidDataException("The job is of a kind that this release does not know.");
        }
        answer.PowerFlows = (meter.BusesSolved - buses + study.Network.Buses.Count - 1) / study.Network.Buses.Count;
        answer.Effort = meter.Spent - effort;
        return answer;
    }

    private CandidateSolver SolverFor(SettingData setting)
    {
        if (prepared is not var (known, solver) || !known.Equals(setting))
        {
            solver = new CandidateSolver(
                new SearchSpace(lower.Model, lower.TopologyOf(setting.ReferenceOpen)), lower, WorkingSetOf(setting));
            prepared = (setting.Clone(), solver);
        }

        return solver;
    }

    private ScenarioSet WorkingSetOf(SettingData setting) => Translator.Read(setting, lower.Model).ToSet();

    private (Topology, Merit) Reference(Job job, CancellationToken cancellation)
    {
        Topology given = lower.TopologyOf(job.Setting.ReferenceOpen);
        return lower.Reconfiguration.Search(
            lower.Operator.Operate(new(lower.Model, new Plan(given.Open, [])), given, WorkingSetOf(job.Setting)),
            study.Search.Seed + job.Index, job.Prepare.Shares, cancellation);
    }

    private Tally Replay(ReplayWork work, Plan plan, CancellationToken cancellation)
    {
        if (work.FindsRadius)
            return new Tally { Radius = new StressTests(lower).Radius(plan, work.AsGiven, cancellation) };
        lower.Operator.Zones.SharesReplays = work.IsShared;
        IEnumerable<Operated> parts = lower.Operate(
            plan, OperationLog.Range(work.First, work.Count), work.AsGiven, work.WithSpreads);
        if (work.Outages > 0)
            return new Tally
            {
                Outages = [.. new StressTests(lower)
                .Restore(parts, work.FirstOutage, work.Outages, cancellation)]
            };
        BurntPower burnt = new(lower.Operator);
        ConditionFinder? finder = work.WithSpreads ? new(Trial, lower.TopologyOf(plan.Open)) : null;
        parts = finder is null ? parts : parts.Select(finder.Watch);
        Tally tally = MetricsAccumulator.Of(parts.Select(burnt.Watch), listsWorst: true, cancellation);
        (tally.MarginalLoss, tally.Conditions) = (burnt.Measure(), finder?.Found);
        return tally;
    }
}
