using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Dispatch;

/// <summary>An asset whose devices are <see cref="ITimetabled"/>.</summary>
internal interface IStoring : IOperable
{
    /// <param name="dispatcher">Operates the other devices about them.</param>
    /// <param name="model">Of the study.</param>
    /// <param name="others">Schedules the study's other scheduled devices, if it has any.</param>
    ITimetabler CreateTimetabler(Dispatcher dispatcher, OperatingModel model, IScheduler? others);
}

/// <summary>Plans the timetables of a zone's storing devices. A workspace for one thread.</summary>
internal interface ITimetabler
{
    /// <summary>
    /// The zone with devices that have timetables for a search's scenarios, each run of rows being planned alone.
    /// </summary>
    Zone Follow(Zone zone, ScenarioSet set);

    /// <summary>
    /// Gives the zone's own devices their timetables for the whole series. Rows are planned only as they are asked for, by the
    /// action that this returns; a row's entry does not depend on which others are.
    /// </summary>
    Action<long[]> Attach(Zone zone, Spending? spending);
}
