using Google.Protobuf;
using Headroom.Cluster.Results;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Results;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Questions;

/// <summary>
/// The runtime compiles code when it first runs, which would hold up each stage of a process's first study in turn. So while a
/// node starts, a spare core takes a tiny study from its file to its report, and throws that away.
/// </summary>
internal static class Rehearsal
{
    private const string StudyText = """
        network: ieee33
        scenarios: {series: hours.csv, reduce: {count: 1}}
        limits: {voltage_pu: [0.9, 1.05], current_a: 300}
        generators: [{name: pv, profile: pv, buses: all, max_units: 2, max_kw: 9000}]
        sops: {branches: ties, max_units: 1, max_kva: 1000}
        objectives: [hosting_kw, annual_cost]
        search: {population: 4, generations: 2}
        """;

    private const string Hours = "time,load,pv\n2025-06-01T06:00,0.7,0.1\n2025-06-01T12:00,0.5,1\n2025-06-01T18:00,0.9,0.2\n";

    /// <summary>Does nothing where there is no core to spare.</summary>
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            _ = Task.Factory.StartNew(Run, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public static Answered Run()
    {
        static InputFile File(string path, string text) => new() { Path = path, Content = ByteString.CopyFromUtf8(text) };
        Submission submission = Submission.Read(
            new Inputs { Entry = "study.yaml", Files = { File("study.yaml", StudyText), File("hours.csv", Hours) } });
        JobRunner runner = new(submission.Study(0));
        Standing standing = QuestionList.Of(submission).Open(0, ByteString.Empty, default);
        for (; standing is Working(IWorkflow workflow, Func<Standing> then); standing = then())
        {
            while (!workflow.IsFinished)
            {
                Job job = Job.Parser.ParseFrom(workflow.Unanswered().First().ToByteArray());
                Answer answer = job.Write is null ? runner.Run(job, default) : ResultJob.Run(submission.Study(0), job, default);
                workflow.Accept(Answer.Parser.ParseFrom(answer.ToByteArray()));
            }
        }
        foreach (ResultFile file in ((Answered)standing).Files)
            file.Write(Stream.Null);
        return (Answered)standing;
    }
}
