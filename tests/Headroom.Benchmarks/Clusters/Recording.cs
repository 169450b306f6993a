using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Scheduling;
using Headroom.Model.Studies;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Benchmarks.Clusters;

/// <summary>An answer, and the processor time that it took.</summary>
internal sealed record Recorded(byte[] Answer, double Seconds);

/// <summary>Runs a study on every core, with no cluster, and counts its work and span as a coordinator does.</summary>
internal sealed class Recording
{
    private readonly Study study;
    private readonly CriticalPath path;

    public Recording(Study study, Func<StudyWorkflow> begin)
    {
        double began = ThreadTime.Seconds;
        (this.study, Workflow) = (study, begin());
        path = new CriticalPath(Workflow, ThreadTime.Seconds - began);
    }

    public StudyWorkflow Workflow { get; }

    /// <summary>By round and index. Those that the search dropped are among them.</summary>
    public Dictionary<(long, long), Recorded> Batches { get; } = [];

    /// <summary>Of the batches that the study took.</summary>
    public double WorkSeconds { get; private set; }

    public double SpanSeconds => path.Seconds;

    /// <param name="oneIn">
    /// Of a search's chains, and of its batches of so many designs, one in so many is solved. The others borrow its answer and
    /// its time.
    /// </param>
    /// <param name="accepted">Called after each answer.</param>
    public Recording Run(int oneIn = 1, Action? accepted = null)
    {
        using ThreadLocal<JobRunner> runners = new(() => new JobRunner(study));
        Recorded Solve(Job job)
        {
            double began = ThreadTime.Seconds;
            byte[] answer = runners.Value!.Run(job, default).ToByteArray();
            return new Recorded(answer, ThreadTime.Seconds - began);
        }

        while (!Workflow.IsFinished)
        {
            Job[] jobs = [.. Workflow.Unanswered()];
            Job[][] alike = [.. jobs.GroupBy(job => (job.WorkCase, job.Solve?.Designs.Count)).SelectMany(kind =>
                kind.Chunk(kind.Key.WorkCase is Job.WorkOneofCase.Polish or Job.WorkOneofCase.Solve ? oneIn : 1))];
            Recorded[] solved = new Recorded[alike.Length];
            ParallelOptions cores = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, alike.Length, cores, at => solved[at] = Solve(alike[at][0]));
            foreach ((Job[] borrowers, Recorded batch) in alike.Zip(solved))
                Array.ForEach(borrowers, job => Batches[(job.Round, job.Index)] = batch);
            foreach (Job job in jobs)
            {
                double seconds = Batches[(job.Round, job.Index)].Seconds;
                WorkSeconds += path.Accept(AnswerTo(job).ToByteArray(), seconds) ? seconds : 0;
                accepted?.Invoke();
            }
        }
        return this;
    }

    public Answer AnswerTo(Job job)
    {
        Answer answer = Answer.Parser.ParseFrom(Batches[(job.Round, job.Index)].Answer);
        answer.Index = job.Index;
        return answer;
    }
}
