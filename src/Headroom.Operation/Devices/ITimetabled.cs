namespace Headroom.Operation.Devices;

/// <summary>
/// A device that stores energy, so that what it does in one row bears on all that follow. Its timetable is planned first; with
/// that, each scenario stands alone.
/// </summary>
internal interface ITimetabled
{
    bool NeedsTimetable { get; }

    /// <summary>Itself with no limit on its energy, or with none to give: either way, a device that needs no timetable.</summary>
    Device Untimed(bool isUnlimited);
}
