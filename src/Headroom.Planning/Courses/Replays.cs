using Headroom.Planning.Assessment;
using Headroom.Planning.Courses.Wire;
using Headroom.Planning.Operation;
using Headroom.Planning.Studies;

namespace Headroom.Planning.Courses;

/// <summary>A round that operates some plans on the full set, or on its first scenarios, in blocks of whole periods whose size the study alone fixes.</summary>
internal sealed class Replays(OperatingModel model, IList<ReplayData> running, long scenarios, bool withSpreads)
{
    private const long WorkPerBlock = 1 << 24, LargestBlock = 1 << 17, SmallestBlock = 16;

    private readonly long blockScenarios = Math.Max(BlockScenarios(model.Study), model.Periods.Longest);

    public long Count => running.Count * ((scenarios + blockScenarios - 1) / blockScenarios);

    /// <summary>Roughly what a scenario costs, in buses swept.</summary>
    public static long WorkPerScenario(Study study) => study.Network.Buses.Count * (study.Switching == Switching.PerScenario ? 200L : 1);

    public Job JobAt(long index)
    {
        ReplayData replay = running[(int)(index % running.Count)];
        long block = index / running.Count, first = StartOf(block);
        return new Job
        {
            Replay = new ReplayWork
            {
                Plan = replay.Plan,
                First = first,
                Count = StartOf(block + 1) - first,
                WithSpreads = withSpreads,
                AsGiven = replay.IsBaseline,
            },
        };
    }

    /// <summary>Answers must come in the order of their jobs, so that sums round alike on any cluster.</summary>
    public void Fold(Answer answer)
    {
        ReplayData replay = running[(int)(answer.Index % running.Count)];
        replay.Tally = replay.Tally.Merge(replay.Tally is null ? answer.Tally.Clone() : answer.Tally);
    }

    private long StartOf(long block) => block * blockScenarios < scenarios ? model.Periods.StartOf(block * blockScenarios) : scenarios;

    private static long BlockScenarios(Study study)
    {
        long block = Math.Clamp(WorkPerBlock / WorkPerScenario(study), SmallestBlock, LargestBlock);
        return block - (block % (block > LowerLevel.ChunkScenarios ? LowerLevel.ChunkScenarios : SmallestBlock));
    }
}
