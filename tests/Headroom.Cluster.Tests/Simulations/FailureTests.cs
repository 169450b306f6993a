using Headroom.Cluster.Resources;
using Headroom.Cluster.Scheduling;
using Headroom.Planning.Wire;

namespace Headroom.Cluster.Tests.Simulations;

/// <summary>Batches that throw, run out of memory or kill their process.</summary>
public sealed class FailureTests
{
    private const long Megabyte = 1 << 20;

    private static readonly Exception NoMemory = new InsufficientMemoryException();

    private readonly Simulation world = new(seed: 1);

    [Fact]
    public void Batch_ThatThrows_IsTriedOnEachNodeAfterAPauseAndEndsOnlyItsStudy()
    {
        for (int node = 0; node < Dispatch.Attempts; node++)
            world.AddNode(2);
        (SimulatedStudy broken, SimulatedStudy sound) = (world.Submit(RecordedStudy.Search), world.Submit(RecordedStudy.Search));
        bool IsBroken(Started batch) => batch.Study == broken && batch is { Round: 2, Index: 1 };
        world.Behave = batch => new Behaviour(10, IsBroken(batch) ? new InvalidOperationException("It broke.") : null);

        world.Run();

        Started[] tries = [.. world.Starts.Where(IsBroken)];
        Assert.Equal(world.Nodes, tries.Select(batch => batch.Node).OrderBy(node => node.Name));
        Assert.All(tries.Zip(tries[1..], (first, next) => next.At - first.At), pauseMs => Assert.InRange(pauseMs, 1000, 5000));
        Assert.Matches(@"failed 3 times, on node\d, node\d, node\d: It broke\. .*retry", broken.Error);
        Assert.True(sound.HasTheUnbrokenBytes);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Batch_ThatKillsItsProcess_EndsItsOwnStudyAndNoOther(int nodes)
    {
        foreach (int seed in Enumerable.Range(1, 30))
        {
            Simulation cluster = new(seed);
            for (int node = 0; node < nodes; node++)
                cluster.AddNode(workers: 1 + (seed % 4));
            SimulatedStudy[] studies = [.. Enumerable.Range(0, 5).Select(_ => cluster.Submit(RecordedStudy.Search))];
            cluster.Behave = batch => new Behaviour(
                cluster.Random.Next(1, 500), Kills: batch.Study == studies[0] && batch.Round == 2 && batch.Index == seed % 3);

            cluster.Run();

            Assert.Matches(@"last node\d, where nothing else was running.*more memory", studies[0].Error);
            Assert.All(studies[1..], study => Assert.True(study.HasTheUnbrokenBytes, $"Seed {seed}: {study.Error}"));
            Assert.InRange(cluster.Nodes.Sum(node => node.Deaths), 4, 8);
        }
    }

    [Fact]
    public void Studies_MoreThanFit_TakeTurnsAndSayThatTheyWait()
    {
        // Half of it is for work, and each of these studies is estimated at a little over a search's least.
        SimulatedNode node = world.AddNode(workers: 8, memoryBytes: 5 * Footprint.OfWorker(0, new Job { Setting = new() }));
        SimulatedStudy[] studies = [.. Enumerable.Range(0, 12).Select(_ => world.Submit(RecordedStudy.Search))];
        (int most, bool waited) = (0, false);
        world.Behave = _ =>
        {
            most = Math.Max(most, node.Process.Running.Count);
            waited |= studies.Any(study => study.Run?.IsWaiting(world.Now) == true);
            return new Behaviour(Ms: 300);
        };

        world.Run();

        Assert.Equal((2, true), (most, waited));
        Assert.All(studies, study => Assert.True(study.HasTheUnbrokenBytes));
    }

    [Fact]
    public void Studies_ThatOnlyFitAloneAgainstTheirEstimate_AllFinish()
    {
        SimulatedNode node = world.AddNode(workers: 4);
        SimulatedStudy[] studies = [.. Enumerable.Range(0, 6).Select(_ => world.Submit(RecordedStudy.Search))];
        world.Behave = _ => new Behaviour(50, node.Process.Running.Count > 1 ? NoMemory : null);

        world.Run();

        Assert.All(studies, study => Assert.True(study.HasTheUnbrokenBytes, study.Error));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Study_TooLargeForFourNodes_FinishesOnAFifthOrNamesTheRemedy(bool hasFifth)
    {
        for (int node = 0; node < 4; node++)
            world.AddNode(workers: 2, memoryBytes: 256 * Megabyte);
        SimulatedNode? large = hasFifth ? world.AddNode(workers: 1) : null;
        world.Behave = batch => new Behaviour(50, batch.Node == large ? null : NoMemory);
        SimulatedStudy study = world.Submit(RecordedStudy.Search);

        world.Run();

        Assert.Equal(hasFifth, study.HasTheUnbrokenBytes);
        if (!hasFifth)
            Assert.Matches(@"ran out of memory on node\d.*more than 256 MB", study.Error);
    }

    [Fact]
    public void Study_EstimatedAboveANodesMemory_NeverGoesThere()
    {
        (SimulatedNode small, _) = (world.AddNode(workers: 4, memoryBytes: 2 * Megabyte), world.AddNode(workers: 1));
        world.Submit(RecordedStudy.Search);

        world.Run();

        Assert.DoesNotContain(world.Starts, batch => batch.Node == small);
    }
}
