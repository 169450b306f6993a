using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Stages;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// A round that operates some plans on the full set, or on its first scenarios, in blocks of whole periods whose size the study
/// alone fixes. With spreads it is for a result, so each block also has a job for each slice of the contingencies, and each plan
/// one for its radius.
/// </summary>
internal sealed class ReplayRound(
    OperatingModel model, List<Replay> running, long scenarios, bool withSpreads, long largestBlock = long.MaxValue)
{
    private readonly long blockScenarios =
        Math.Max(Math.Min(ReplayCost.BlockScenarios(model.Study), largestBlock), model.Periods.Longest);

    public long Count => running.Count * (BlockJobs + (withSpreads && model.Study.Robustness is not null ? 1 : 0));

    private int Outages => withSpreads ? model.Study.Contingencies?.Branches.Count ?? 0 : 0;

    private int SliceOutages => ReplayCost.BlockOutages(model.Study, Math.Min(scenarios, blockScenarios));

    private int JobsPerBlock => 1 + ((Outages + SliceOutages - 1) / SliceOutages);

    private long BlockJobs => (scenarios + blockScenarios - 1) / blockScenarios * JobsPerBlock;

    public Job JobAt(long index)
    {
        Replay replay = running[(int)(index % running.Count)];
        (long block, long slice) = Math.DivRem(index / running.Count, JobsPerBlock);
        ReplayWork work = new()
        {
            Plan = new Translator(model.Study).Write(replay.Plan),
            AsGiven = replay.IsBaseline,
            IsShared = running.Count(each => !each.IsBaseline) > 1,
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
    public void Fold(long index, Answer answer)
    {
        (Replay replay, ReplayWork work) = (running[(int)(index % running.Count)], JobAt(index).Replay);
        Tally part = TallyMessages.Read(answer.Tally);
        if (work.FindsRadius)
            replay.Tally.Radius = part.Radius;
        else if (work.Outages == 0)
            replay.SoFar = replay.SoFar?.Merge(part, Tally.Listed(model.Study)) ?? part;
        else if (work.FirstOutage == replay.Tally.Outages.Count)
            replay.Tally.Outages.AddRange(part.Outages);
        else
            foreach ((int offset, OutageTally outage) in part.Outages.Index())
                replay.Tally.Outages[work.FirstOutage + offset] += outage;
    }

    private long StartOf(long block) =>
        block * blockScenarios < scenarios ? model.Periods.StartOf(block * blockScenarios) : scenarios;
}
