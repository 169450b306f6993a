using Headroom.Grid.Topologies;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Stresses;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>Does a study's jobs. It keeps caches, so it serves one thread, but no answer depends on the jobs before it.</summary>
internal sealed class JobRunner(Study study)
{
    private readonly LowerLevel lower = new(new OperatingModel(study));
    private (Setting Setting, CandidateSolver Solver)? prepared;

    public Answer Run(Job job, CancellationToken cancellation)
    {
        Answer answer = new() { Round = job.Round, Index = job.Index };
        Meter meter = lower.Model.Meter;
        (long buses, long effort) = (meter.BusesSolved, meter.Effort);
        switch (job.WorkCase)
        {
            case Job.WorkOneofCase.Prepare:
                answer.ReferenceOpen.AddRange(Reference(job.Setting, cancellation).Open);
                break;
            case Job.WorkOneofCase.Solve:
                CandidateSolver solver = SolverFor(job.Setting);
                foreach (DesignData design in job.Solve.Designs)
                {
                    cancellation.ThrowIfCancellationRequested();
                    answer.Finds.Add(solver.Solve(design.ToDesign()).ToData());
                }
                answer.Evaluations = job.Solve.Designs.Count;
                break;
            case Job.WorkOneofCase.Polish:
                Polish polish = new(
                    SolverFor(job.Setting), [.. job.Polish.Front.Select(Translation.ToArray)], [.. job.Polish.Taste],
                    [.. job.Polish.Donors.Select(Translation.ToDesign)]);
                (Candidate end, List<Candidate> candidates) = polish.Run(
                    job.Polish.Start.ToCandidate(), job.Polish.Moves, job.Polish.Temperature, job.Polish.Seed, cancellation);
                answer.Finds.AddRange(candidates.Prepend(end).Select(Translation.ToData));
                answer.Evaluations = job.Polish.Moves;
                break;
            case Job.WorkOneofCase.Replay:
                answer.Tally = Replay(job.Replay, cancellation);
                break;
            default:
                throw new InvalidDataException("The job is of a kind that this release does not know.");
        }
        answer.PowerFlows = (meter.BusesSolved - buses + study.Network.Buses.Count - 1) / study.Network.Buses.Count;
        answer.Effort = meter.Effort - effort;
        return answer;
    }

    private CandidateSolver SolverFor(Setting setting)
    {
        if (prepared is not var (known, solver) || !known.Equals(setting))
        {
            solver = new CandidateSolver(
                new SearchSpace(lower.Model, lower.TopologyOf(setting.ReferenceOpen)), lower, WorkingSetOf(setting));
            prepared = (setting.Clone(), solver);
        }
        solver.Begin();
        return solver;
    }

    private ScenarioSet WorkingSetOf(Setting setting) =>
        new(lower.Model.Demand, [.. setting.Scenarios], [.. setting.Weights]) { Excused = [.. setting.Excused] };

    private Topology Reference(Setting setting, CancellationToken cancellation)
    {
        Topology given = lower.TopologyOf(setting.ReferenceOpen);
        return lower.Reconfiguration.Search(
            lower.Operator.Operate(new Plan(given.Open, [], [], []), given, WorkingSetOf(setting)), cancellation);
    }

    private Tally Replay(ReplayWork work, CancellationToken cancellation)
    {
        if (work.FindsRadius)
            return new Tally { Radius = new StressTests(lower).Radius(work.Plan.ToPlan(), work.AsGiven, cancellation) };
        IEnumerable<Operated> parts = lower.Operate(
            work.Plan.ToPlan(), OperationLog.Range(work.First, work.Count), work.AsGiven, work.WithSpreads);
        if (work.Outages > 0)
            return new Tally { Outages = { new StressTests(lower).Restore(parts, work.FirstOutage, work.Outages, cancellation) } };
        Tally? tally = null;
        foreach (Operated operated in parts)
        {
            cancellation.ThrowIfCancellationRequested();
            tally = tally.Merge(MetricsAccumulator.Of(lower.Model, operated, tally.ListingBar()));
        }
        return tally!;
    }
}
