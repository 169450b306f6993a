using Headroom.Operation.Dispatch;

namespace Headroom.Planning.Stages;

/// <summary>Roughly what operating a plan on the full set costs, in buses swept.</summary>
internal static class ReplayCost
{
    /// <summary>In power flows: what a scenario costs more with its own switching, a schedule, or one more outage.</summary>
    public const long OwnSwitching = 200, Schedule = 100, Outage = 200;

    public static long PerScenario(Study study) => study.Network.Buses.Count
        * ((study.Switching == Switching.PerScenario ? OwnSwitching : 1)
            + (study.Assets.OfType<IScheduled>().Any() ? Schedule : 0) + (Outage * study.Contingencies?.Branches.Count ?? 0));
}
