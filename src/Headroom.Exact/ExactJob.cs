using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Planning.Assessment;
using Headroom.Planning.Certificates;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Exact;

/// <summary>A study's proof, as one long job for a worker.</summary>
internal static class ExactJob
{
    /// <param name="study">The study.</param>
    /// <param name="job">A job of the exact stage.</param>
    /// <param name="interim">Takes the answers that it gives while it runs.</param>
    /// <param name="clock">Measures the time limit.</param>
    /// <param name="cancellation">Ends the job with an exception.</param>
    public static Answer Run(Study study, Job job, Action<Answer> interim, TimeProvider clock, CancellationToken cancellation)
    {
        JobRunner runner = new(study);
        Answer answer = new() { Round = job.Round, Index = job.Index };
        Verdict Assess(Plan plan)
        {
            Answer replayed = runner.Run(
                new Job
                {
                    Replay = new ReplayWork { Plan = plan.ToData(), Count = study.Scenarios.Count },
                },
                cancellation);
            answer.Evaluations++;
            answer.PowerFlows += replayed.PowerFlows;
            PlanMetrics metrics = Appraisal.Of(study, plan, replayed.Tally, isFullSet: true);
            return new Verdict(Scores.OfOneObjective(study, plan, metrics), [.. replayed.Tally.WorstScenarios]);
        }

        void Report(Certificate standing) =>
            interim(
                new Answer
                {
                    Round = job.Round,
                    Index = job.Index,
                    Certificate = standing.ToData(),
                });
        answer.Certificate = new Prover(study, Assess, Report, clock).Prove(job.Exact.ToCertificate(), cancellation).ToData();
        return answer;
    }
}
