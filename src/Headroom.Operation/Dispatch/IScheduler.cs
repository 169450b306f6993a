using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>An asset whose devices are set period by period, because what they do in one row bears on the next.</summary>
internal interface IScheduled : IOperable
{
    IScheduler CreateScheduler(Dispatcher dispatcher, OperatingModel model);
}

/// <summary>Sets a zone's scheduled devices, and has all others dispatched about them. A workspace for one thread.</summary>
internal interface IScheduler
{
    /// <summary>By position in a set of whole periods.</summary>
    Scheduled[] Schedule(Zone zone, ScenarioSet set);
}

/// <summary>The states of a zone's devices in a scenario, and how many scheduled ones switched since the row before.</summary>
internal readonly record struct Scheduled(double[] Controls, int Switchings);
