using Google.Protobuf;
using Headroom.Cluster.Scheduling;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Planning.Workflow;
using Headroom.Testing;

namespace Headroom.Cluster.Tests;

public sealed class DispatchTests
{
    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    public void Batch_OutForAnHour_IsCopiedUnlessItIsAProof(bool isProof, int holders)
    {
        using Scratch scratch = new();
        Submission submission = Submission.Load(scratch.Write(
            "study.yaml", "network: ieee33\nobjectives: [loss_kw]\nsearch: {method: exact, population: 4, generations: 1}\n"));
        StudyWorkflow workflow = submission.Workflow(0, ByteString.Empty, TestNode.Token);
        JobRunner runner = new(submission.Study(0));
        while (workflow.Unanswered().ToArray() is var jobs && (jobs.Length > 1 || (jobs[0].Exact is null) == isProof))
            workflow.Accept(runner.Run(jobs[0], TestNode.Token));
        List<IMessage> sent = [];
        WorkerNode[] nodes = [new("a", 1, 1, 1 << 30, sent.Add), new("b", 2, 1, 1 << 30, sent.Add)];
        Dispatch dispatch = new(workflow, new Demand(), buses: 33);

        foreach ((WorkerNode node, long now) in nodes.Zip((long[])[0, 3_600_000]))
        {
            dispatch.Holds(new Holding { Incarnation = 1, Round = workflow.Round }, now);
            dispatch.Review(nodes, now);
            dispatch.Pulled(new Pull { Incarnation = node.Incarnation, Number = 1, Free = 1 }, now);
        }

        Assert.Equal(holders, sent.OfType<Piece>().Count());
        Assert.Equal(holders, dispatch.Out);
    }
}
