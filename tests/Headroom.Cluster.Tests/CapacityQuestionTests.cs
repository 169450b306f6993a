using System.Collections.Concurrent;
using System.Text;
using Headroom.Cluster.Questions;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Formats.Results;
using Headroom.Planning.Capacities;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;
using static Headroom.Cluster.Tests.TestNode;

namespace Headroom.Cluster.Tests;

public sealed class CapacityQuestionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Map_NodeDiesHalfWay_GoesOnFromItsJournalToTheBytesOfALocalRun()
    {
        Submission submission = Load(StudyTexts.Capacity(8000));
        await using (TestNode held = new(
            scratch["first.db"], (_, job, token) => token.WaitHandle.WaitOne(job.Index == 1 ? Timeout.Infinite : 0)))
        {
            await held.SubmitAsync(submission);
            await held.StatusAsync(submission.Id, status => status.Fraction > 0.7);
            await held.Node.OrderAsync(submission.Id, Verb.Pause, Token);
            await held.Node.OrderAsync(submission.Id, Verb.Resume, Token);
            held.CopyJournal(scratch["killed.db"]);
        }
        ConcurrentBag<long> solved = [];

        await using TestNode restarted = new(scratch["killed.db"], (_, job, _) => solved.Add(job.Index));

        foreach (ResultFile file in CapacityQuestion.Answer(CapacityMapper.Map(submission.Study(0), 2, Token)).Files)
            Assert.Equal(Bytes(file), await restarted.ResultAsync(submission.Id, file.Name));
        Assert.Contains(1, solved);
        Assert.DoesNotContain(0, solved);
        StudyStatus status = await restarted.StatusAsync(submission.Id, _ => true);
        Assert.Equal((Kind.Evaluation, "capacity", true), (status.Kind, status.Question, status.Resumed));
    }

    [Fact]
    public void Checkpoint_WithBusesGroupedOtherwise_KeepsOnlyTheGroupsThatAreTheSame()
    {
        Model.Studies.Study study = Load(StudyTexts.Capacity(8000)).Study(0);
        (CapacityWorkflow workflow, JobRunner runner) = (new(study, null), new(study));
        workflow.Unanswered().Take(2).ToList().ForEach(job => workflow.Accept(runner.Run(job, Token)));
        Checkpoint saved = workflow.Checkpoint();
        saved.Waiting[0].Capacity.Buses.RemoveAt(0);

        Assert.Equal([0, 2], new CapacityWorkflow(study, saved).Unanswered().Take(2).Select(job => job.Index));
        Assert.Throws<InvalidDataException>(() => new CapacityWorkflow(study, new Checkpoint { Format = 1000 }));
    }

    /// <summary>Bus 2 is 1 ohm from a source at 10 kV, so 5,250 kW more than its load raise it to 1.05 pu.</summary>
    [Fact]
    public async Task Campaign_OneStudyFailsAndOneHasNoSolution_HasARowForEachAndARetryFillsIn()
    {
        scratch.Write("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu\n1,10,0,0,1\n2,10,1000,0,\n");
        scratch.Write("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\n1,1,2,1,0,closed\n");
        foreach (int load in (int[])[1, 2, 40])
            scratch.Write($"{load}.csv", $"weight,load\n1,{load}\n");
        bool broken = true;
        await using TestNode node = new(scratch["journal.db"], (study, _, _) =>
        {
            if (broken && study.Name.Contains("2.csv"))
                throw new InvalidOperationException("the second is broken");
        });

        string id = await node.SubmitAsync(Load("""
            network: net
            limits: {voltage_pu: [0.99, 1.05]}
            objectives: [hosting_kw]
            campaign: {scenarios.table: [1.csv, 2.csv, 40.csv]}
            """));
        string[] rows = await RowsAsync();

        Assert.Equal("scenarios.table,folder,buses,min_kw,min_bus,median_kw,max_kw,max_bus,limit,already_broken,error", rows[0]);
        Assert.Equal("1.csv,001-1.csv,1,6250,2,6250,6250,2,max_voltage,1,", rows[1]);
        Assert.Matches("^2.csv,002-2.csv,{9}.*the second is broken", rows[2]);
        Assert.Matches("^40.csv,003-40.csv,{9}.*no solution in any scenario.* 62.5 % ", rows[3]);
        broken = false;
        await node.Node.OrderAsync(id, Verb.Retry, Token);
        Assert.Equal("2.csv,002-2.csv,1,7250,2,7250,7250,2,max_voltage,1,", (await RowsAsync())[2]);

        async Task<string[]> RowsAsync() => Encoding.UTF8.GetString(await node.ResultAsync(id, "comparison.csv")).Split('\n');
    }

    internal static byte[] Bytes(ResultFile file)
    {
        using MemoryStream content = new();
        file.Write(content);
        return content.ToArray();
    }

    private Submission Load(string study) => Submission.Load(Question.Capacity, scratch.Write("study.yaml", study));
}
