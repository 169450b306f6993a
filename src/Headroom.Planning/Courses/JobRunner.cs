using Headroom.Grid.Topologies;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Courses.Wire;
using Headroom.Planning.Operation;
using Headroom.Planning.Plans;
using Headroom.Planning.Results;
using Headroom.Planning.Scenarios;
using Headroom.Planning.Studies;

namespace Headroom.Planning.Courses;

/// <summary>Does a study's jobs. It keeps caches, so it serves one thread, but no answer depends on the jobs before it.</summary>
internal sealed class JobRunner(Study study)
{
    private readonly LowerLevel lower = new(new OperatingModel(study));
    private (Setting Setting, CandidateSolver Solver)? prepared;

    private long BusesSolved => lower.Operator.Zones.BusesSolved + (prepared?.Solver.Sizer.Firm.BusesSolved ?? 0);

    public Answer Run(Job job, CancellationToken cancellation)
    {
        Answer answer = new() { Round = job.Round, Index = job.Index };
        if (job.WorkCase is Job.WorkOneofCase.Solve or Job.WorkOneofCase.Polish && !job.Setting.Equals(prepared?.Setting))
            prepared = (job.Setting.Clone(), new CandidateSolver(new SearchSpace(lower.Model, lower.TopologyOf(job.Setting.ReferenceOpen)), lower, WorkingSetOf(job.Setting)));
        long before = BusesSolved;
        switch (job.WorkCase)
        {
            case Job.WorkOneofCase.Prepare:
                answer.ReferenceOpen.AddRange(Reference(job.Setting, cancellation).Open);
                break;
            case Job.WorkOneofCase.Solve:
                foreach (DesignData design in job.Solve.Designs)
                {
                    cancellation.ThrowIfCancellationRequested();
                    answer.Finds.Add(prepared!.Value.Solver.Solve(design.ToDesign()).ToData());
                }
                answer.Evaluations = job.Solve.Designs.Count;
                break;
            case Job.WorkOneofCase.Polish:
                (Find end, List<Find> finds) = new Polish(prepared!.Value.Solver, [.. job.Polish.Front.Select(Translation.ToArray)], job.Polish.Seed)
                    .Run(job.Polish.Start.ToFind(), job.Polish.Moves, job.Polish.Temperature, cancellation);
                answer.Finds.AddRange(finds.Prepend(end).Select(Translation.ToData));
                answer.Evaluations = job.Polish.Moves;
                break;
            case Job.WorkOneofCase.Replay:
                answer.Tally = Replay(job.Replay, cancellation);
                break;
            default:
                throw new InvalidDataException("The job is of a kind that this release does not know.");
        }
        answer.PowerFlows = (BusesSolved - before + study.Network.Buses.Count - 1) / study.Network.Buses.Count;
        return answer;
    }

    private ScenarioSet WorkingSetOf(Setting setting) =>
        new(lower.Model.Demand, [.. setting.Scenarios], [.. setting.Weights]) { Excused = [.. setting.Excused] };

    private Topology Reference(Setting setting, CancellationToken cancellation)
    {
        Topology given = lower.TopologyOf(setting.ReferenceOpen);
        return lower.Rewirer.Search(lower.Operator.Operate(new Plan(given.Open, [], [], []), given, WorkingSetOf(setting)), cancellation);
    }

    private Tally Replay(ReplayWork work, CancellationToken cancellation)
    {
        Tally? tally = null;
        foreach (Operated operated in lower.Operate(work.Plan.ToPlan(), OperationLog.Range(work.First, work.Count), work.AsGiven, work.WithSpreads))
        {
            cancellation.ThrowIfCancellationRequested();
            tally = tally.Merge(Tallier.Of(lower.Model, operated, tally.ListingBar()));
        }
        return tally!;
    }
}
