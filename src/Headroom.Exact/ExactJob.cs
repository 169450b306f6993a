using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Wire;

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
        (LowerLevel lower, Translator translator) = (new(new OperatingModel(study)), new(study));
        Answer answer = new() { Round = job.Round, Index = job.Index };
        Verdict Assess(Plan plan)
        {
            IEnumerable<Operated> parts =
                lower.Operate(plan, OperationLog.Range(0, study.Scenarios.Count), asGiven: false, withSpreads: false);
            Tally tally = MetricsAccumulator.Of(parts, listsWorst: true, cancellation);
            (answer.Evaluations, answer.PowerFlows) =
                (answer.Evaluations + 1, lower.Model.Meter.BusesSolved / study.Network.Buses.Count);
            PlanMetrics metrics = Appraisal.Of(study, plan, tally, isFullSet: true);
            return new Verdict(Scores.OfOneObjective(study, plan, metrics), [.. tally.Worst.Select(worst => worst.Scenario)]);
        }

        void Report(Certificate standing) =>
            interim(new Answer { Round = job.Round, Index = job.Index, Certificate = translator.Write(standing) });
        answer.Certificate =
            translator.Write(new Prover(study, Assess, Report, clock).Prove(translator.Read(job.Exact), cancellation));
        return answer;
    }
}
