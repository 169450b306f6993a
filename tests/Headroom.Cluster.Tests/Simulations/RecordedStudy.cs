using System.Collections.Concurrent;
using Google.Protobuf;
using Headroom.Cluster.Submissions;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;

namespace Headroom.Cluster.Tests.Simulations;

/// <summary>A real study, run once without a cluster. Its answers are kept, so that a schedule costs no solving.</summary>
internal sealed class RecordedStudy
{
    private static readonly ConcurrentDictionary<string, Lazy<RecordedStudy>> Recorded = [];

    private readonly Dictionary<ByteString, byte[]> answers = [];

    private RecordedStudy(string text, string? plan)
    {
        using Scratch scratch = new();
        Submission =
            Submission.Load(scratch.Write("study.yaml", text), null, plan is null ? null : scratch.Write("plan.json", plan));
        StudyWorkflow workflow = Submission.Workflow(0, ByteString.Empty, default);
        JobRunner runner = new(Submission.Study(0));
        while (!workflow.IsFinished)
        {
            // A cluster may begin any job that is named, also one that the search then drops.
            ByteString[] jobs = [.. workflow.Unanswered().Select(job => job.ToByteString())];
            foreach (ByteString job in jobs.Where(job => !answers.ContainsKey(job)))
                answers[job] = runner.Run(Job.Parser.ParseFrom(job), default).ToByteArray();
            workflow.Accept(Answer.Parser.ParseFrom(answers[jobs[0]]));
            Batches++;
        }
        LastCheckpoint = workflow.Checkpoint().ToByteString();
    }

    /// <summary>A few rounds of several batches each.</summary>
    public static RecordedStudy Search => Of(StudyTexts.Search(generations: 3, population: 16));

    /// <summary>A search that drops some of its batches when its working set grows.</summary>
    public static RecordedStudy Islands => Of(StudyTexts.Islands(generations: 4));

    /// <summary>One round of many batches.</summary>
    public static RecordedStudy Evaluation => Of(StudyTexts.Sampled(2_000_000), StudyTexts.BarePlan);

    public Submission Submission { get; }

    /// <summary>Of the unbroken run. The result files are made from this alone.</summary>
    public ByteString LastCheckpoint { get; }

    /// <summary>Those that the study cannot end without.</summary>
    public int Batches { get; }

    /// <summary>Throws for a job that the unbroken run did not have.</summary>
    public byte[] AnswerTo(ByteString job) => answers[job];

    private static RecordedStudy Of(string text, string? plan = null) =>
        Recorded.GetOrAdd(text, _ => new(() => new RecordedStudy(text, plan))).Value;
}
