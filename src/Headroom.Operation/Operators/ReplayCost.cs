using Headroom.Operation.Dispatch;
using Headroom.Operation.Outages;

namespace Headroom.Operation.Operators;

/// <summary>Roughly what operating a plan on the full set costs, in buses swept.</summary>
internal static class ReplayCost
{
    /// <summary>
    /// In power flows: what a scenario costs more with its own switching, a schedule or a timetable; and
    /// with one more outage, where that is searched and where it is replayed.
    /// </summary>
    private const long OwnSwitching = 200, Schedule = 100, Timetable = 100, SearchedOutage = 200, ReplayedOutage = 10;

    private const long WorkPerBlock = 1 << 24, SmallestBlock = 16;

    private const long LargestBlock = 1 << 17;

    /// <summary>A job holds all scenarios of its block at once to restore an outage in them.</summary>
    private const long LargestOutageBlock = 1 << 14;

    /// <summary>Enough for any cluster to share. Past it, blocks are doubled to spare the coordinator.</summary>
    private const long ManyBlocks = 4096;

    /// <summary>A nodal flow's blocks take up to so many times as long, since each one's answer is larger too.</summary>
    private const int NodalSlack = 4;

    public static long PerScenario(Study study) => study.Network.Buses.Count * study.Network.FlowWeight()
        * (Flows(study) + (Outages(study) * OutageFlows(study.Scenarios.Count) / study.Scenarios.Count));

    /// <summary>The outages that make one job, in a block of so many scenarios.</summary>
    public static int BlockOutages(Study study, long scenarios) =>
        (int)Math.Max(1, WorkPerBlock / study.Network.Buses.Count / OutageFlows(Math.Max(SmallestBlock, scenarios)));

    /// <summary>The scenarios that make one job.</summary>
    public static long BlockScenarios(Study study)
    {
        long work = study.Network.Buses.Count * Math.Max(Flows(study), study.Network.FlowWeight() / NodalSlack);
        long block =
            Math.Clamp(WorkPerBlock / work, SmallestBlock, study.Contingencies is null ? LargestBlock : LargestOutageBlock);
        block *= study.Scenarios.Count > ManyBlocks * block ? 2 : 1;
        return block - (block % (block > LowerLevel.ChunkScenarios ? LowerLevel.ChunkScenarios : SmallestBlock));
    }

    private static long Flows(Study study) => (study.Switching == Switching.PerScenario ? OwnSwitching : 1)
        + (study.Assets.OfType<IScheduled>().Any() ? Schedule : 0) + (study.Assets.OfType<IStoring>().Any() ? Timetable : 0);

    private static int Outages(Study study) => study.Contingencies?.Branches.Count ?? 0;

    private static long OutageFlows(long scenarios) => scenarios <= RestorationSeries.SearchedUpTo
        ? SearchedOutage * scenarios
        : (SearchedOutage * RestorationSeries.SearchedUpTo) + (ReplayedOutage * scenarios);
}
