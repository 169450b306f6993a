using System.Diagnostics;

namespace Headroom.Cluster.Tests.Simulations;

/// <summary>Seeded schedules of lost, late and repeated messages, crashes and failed writes.</summary>
public sealed class ScheduleTests
{
    private const int Schedules = 1000;

    [Fact]
    public void Schedules_AsManyAsFitInAMinute_EndWithTheUnbrokenBytes()
    {
        Stopwatch clock = Stopwatch.StartNew();
        Check(Enumerable.Range(1, Schedules).TakeWhile(seed => seed <= 50 || clock.Elapsed.TotalMinutes < 1));
    }

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public void Schedules_All_EndWithTheUnbrokenBytes() => Check(Enumerable.Range(1, Schedules));

    private static void Check(IEnumerable<int> seeds)
    {
        (int count, int recoveries, int redone) = (0, 0, 0);
        foreach (int seed in seeds)
        {
            Simulation world = Schedule(seed);

            world.Run();

            Assert.All(world.Studies, study => Assert.True(study.HasTheUnbrokenBytes, $"Seed {seed}: {study.Error}"));
            count++;
            recoveries += world.Studies.Sum(study => study.Recoveries);
            redone += world.Starts.Count - world.Studies.Sum(study => study.Recorded.Batches);
            AssertGivesBackItsMemory(world);
        }
        TestContext.Current.TestOutputHelper?.WriteLine($"{count} schedules, {recoveries} recoveries, {redone} batches redone");
        Assert.True(recoveries > count && redone > count, "The faults hardly met the studies.");
    }

    private static Simulation Schedule(int seed)
    {
        Simulation world = new(seed);
        Random random = world.Random;
        double Chance(double most) => random.Next(4) == 0 ? 0 : most * random.NextDouble();
        world.Faults = (Chance(0.2), Chance(0.2), Chance(0.2), Chance(0.2));
        // The smallest node has room for one worker on one study.
        for (int node = random.Next(1, 5); node > 0; node--)
            world.AddNode(workers: random.Next(1, 5), memoryBytes: (12L << 20) << random.Next(4));
        RecordedStudy[] studies = [RecordedStudy.Evaluation, RecordedStudy.Search, RecordedStudy.Islands];
        for (int study = random.Next(1, 4); study > 0; study--)
            world.Submit(studies[random.Next(studies.Length)]);
        world.Behave = _ => new Behaviour(Ms: random.Next(20) == 0 ? random.Next(20_000) : random.Next(1, 400));
        // Four deaths at one batch rightly end a study.
        for (int crash = random.Next(4); crash > 0; crash--)
            world.After(random.Next(30_000), world.Nodes[random.Next(world.Nodes.Count)].Kill);
        return world;
    }

    private static void AssertGivesBackItsMemory(Simulation world)
    {
        long later = world.Now + 60_000;
        world.RunUntil(() => world.Now > later);
        Assert.All(world.Members, member => Assert.NotNull(member.Memory.TryTake(member.Memory.LimitBytes, new("", 0))));
    }
}
