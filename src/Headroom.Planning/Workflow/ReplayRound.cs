using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// A round that operates some plans on the full set, or on its first scenarios, in blocks of whole periods whose size the study
/// alone fixes. With spreads it is for a result, so each block also has a job for each slice of the contingencies, and each plan
/// one for its radius.
/// </summary>
internal sealed class ReplayRound(OperatingModel model, IList<ReplayData> running, long scenarios, bool withSpreads)
{
    private const long WorkPerBlock = 1 << 24, LargestBlock = 1 << 17, SmallestBlock = 16;

    /// <summary>Enough for any cluster to share. Past it, blocks are doubled to spare the coordinator.</summary>
    private const long ManyBlocks = 4096;

    /// <summary>
    /// In power flows: what a scenario costs more when it has its own switching, its banks' schedule, or one more outage.
    /// </summary>
    private const long SwitchingWork = 200, BankWork = 100, OutageWork = 200;

    private readonly long blockScenarios = Math.Max(BlockScenarios(model.Study), model.Periods.Longest);

    public long Count => running.Count * (BlockJobs + (withSpreads && model.Study.Robustness is not null ? 1 : 0));

    private int Outages => withSpreads ? model.Study.Contingencies?.Branches.Count ?? 0 : 0;

    private int SliceOutages =>
        (int)
            Math.Max(
                1,
                WorkPerBlock / OutageWork / model.Grid.Links.Length / Math.Max(SmallestBlock, Math.Min(blockScenarios, scenarios))
            );

    private int JobsPerBlock => 1 + ((Outages + SliceOutages - 1) / SliceOutages);

    private long BlockJobs => (scenarios + blockScenarios - 1) / blockScenarios * JobsPerBlock;

    /// <summary>Roughly what a scenario costs, in buses swept.</summary>
    public static long WorkPerScenario(Study study) =>
        study.Network.Buses.Count
        * (
            (study.Switching == Switching.PerScenario ? SwitchingWork : 1)
            + (study.Capacitors is null ? 0 : BankWork)
            + (OutageWork * study.Contingencies?.Branches.Count ?? 0));

    public Job JobAt(long index)
    {
        ReplayData replay = running[(int)(index % running.Count)];
        (long block, long slice) = Math.DivRem(index / running.Count, JobsPerBlock);
        ReplayWork work = new()
        {
            Plan = replay.Plan,
            AsGiven = replay.IsBaseline,
            First = StartOf(block),
            Count = StartOf(block + 1) - StartOf(block),
        };
        if (index / running.Count == BlockJobs)
            work.FindsRadius = true;
        else if (slice == 0)
            work.WithSpreads = withSpreads;
        else
            (work.FirstOutage, work.Outages) = (
                (int)(slice - 1) * SliceOutages, (int)Math.Min(SliceOutages, Outages - ((slice - 1) * SliceOutages)));
        return new Job { Replay = work };
    }

    /// <summary>Answers must come in the order of their jobs, so that sums round alike on any cluster.</summary>
    public void Fold(Answer answer)
    {
        (ReplayData replay, ReplayWork work) = (running[(int)(answer.Index % running.Count)], JobAt(answer.Index).Replay);
        if (work.FindsRadius)
            replay.Tally.Radius = answer.Tally.Radius;
        else if (work.Outages > 0)
            OutageTallies.Merge(replay.Tally.Outages, answer.Tally.Outages, work.FirstOutage);
        else
            replay.Tally = replay.Tally.Merge(replay.Tally is null ? answer.Tally.Clone() : answer.Tally);
    }

    private long StartOf(long block) =>
        block * blockScenarios < scenarios ? model.Periods.StartOf(block * blockScenarios) : scenarios;

    private static long BlockScenarios(Study study)
    {
        long block = Math.Clamp(WorkPerBlock / WorkPerScenario(study), SmallestBlock, LargestBlock);
        block *= study.Scenarios.Count > ManyBlocks * block ? 2 : 1;
        return block - (block % (block > LowerLevel.ChunkScenarios ? LowerLevel.ChunkScenarios : SmallestBlock));
    }
}
