namespace Headroom.Cluster.Tests.Simulations;

/// <summary>Who gets which worker. The times are the simulation's own, so they are the same on any machine.</summary>
public sealed class SharingTests
{
    private readonly Simulation world = new(seed: 1);

    [Fact]
    public void Nodes_OfOneAndEightWorkers_WorkInProportion()
    {
        (SimulatedNode small, SimulatedNode large) = (world.AddNode(1), world.AddNode(8));
        SubmitCampaign(RecordedStudy.Search, 12);

        world.Run();

        Assert.InRange((double)StartsOn(large) / StartsOn(small), 7, 9);
        long workMs = 50 * world.Starts.Count;
        Assert.InRange((double)workMs / 9 / (world.Now - world.Starts[0].At), 0.85, 1);
    }

    [Fact]
    public void Study_BesideACampaignOfLongerBatches_GetsHalfTheTime()
    {
        world.AddNode(2);
        world.AddNode(2);
        SubmitCampaign(RecordedStudy.Evaluation, 12);
        SimulatedStudy single = world.Submit(RecordedStudy.Evaluation);
        world.Behave = batch => new Behaviour(Ms(batch));

        world.RunUntil(() => single.EndedAt is not null);

        List<Started> side = world.Starts[world.Starts.FindIndex(IsOwn)..(world.Starts.FindLastIndex(IsOwn) + 1)];
        Assert.InRange((double)side.Where(IsOwn).Sum(Ms) / side.Sum(Ms), 0.4, 0.6);

        bool IsOwn(Started batch) => batch.Study == single;

        long Ms(Started batch) => IsOwn(batch) ? 300 : 600;
    }

    [Fact]
    public void Node_ThatJoins_HasWorkWithinATick()
    {
        world.AddNode(1);
        world.Behave = _ => new Behaviour(Ms: 400);
        world.Submit(RecordedStudy.Evaluation);
        world.RunUntil(() => world.Starts.Count == 3);
        (long joinedAt, SimulatedNode joined) = (world.Now, world.AddNode(4));

        world.RunUntil(() => joined.Process.Running.Count == 4);

        Assert.InRange(world.Now - joinedAt, 0, 510);
    }

    [Fact]
    public void Batch_OnAStuckNode_IsCopiedToAnother()
    {
        (SimulatedNode stuck, _) = (world.AddNode(1), world.AddNode(1));
        world.Behave = batch => new Behaviour(Ms: batch.Node == stuck ? 3_000_000 : 50);
        SimulatedStudy study = world.Submit(RecordedStudy.Search);

        world.Run();

        Assert.True(study.HasTheUnbrokenBytes);
        Assert.NotEqual(0, StartsOn(stuck));
        Assert.InRange(world.Now, 0, 60_000);
    }

    [Fact]
    public void WorkAndSpan_OfKnownBatches_AreTheirSumAndEachRoundsLongest()
    {
        world.AddNode(3);
        world.Behave = batch => new Behaviour(Ms: 100_000 + (1000 * batch.Index));
        SimulatedStudy study = world.Submit(RecordedStudy.Evaluation);

        world.Run();

        Assert.Equal(world.Starts.Sum(batch => 100.0 + batch.Index), study.Counters.WorkSeconds, 1e-6);
        double longest = world.Starts.GroupBy(batch => batch.Round).Sum(round => round.Max(batch => 100.0 + batch.Index));
        // The coordinator's own steps are real, and add to it.
        Assert.InRange(study.Counters.SpanSeconds, longest, longest + 50);
    }

    [Fact]
    public void Span_OfIslands_IsTheTimeThatTheyTakeOnEnoughWorkers()
    {
        world.AddNode(workers: 500, memoryBytes: 1L << 40);
        world.Behave = batch => new Behaviour(Ms: 20_000 + (1000 * (batch.Index * 7 % 11)));
        SimulatedStudy study = world.Submit(RecordedStudy.Islands);

        world.Run();

        double seconds = study.EndedAt!.Value / 1000.0;
        Assert.True(study.HasTheUnbrokenBytes);
        // Messages take their time, and a batch that is dropped may be in the span.
        Assert.InRange(study.Counters.SpanSeconds, 0.95 * seconds, 1.05 * seconds);
    }

    private void SubmitCampaign(RecordedStudy study, int count)
    {
        for (int member = 0; member < count; member++)
            world.Submit(study, "campaign");
    }

    private int StartsOn(SimulatedNode node) => world.Starts.Count(batch => batch.Node == node);
}
