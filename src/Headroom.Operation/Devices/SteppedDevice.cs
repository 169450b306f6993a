using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Devices;

/// <summary>
/// A device whose one control is a position in whole steps, from 0 up. Steps of the program move it only while it slides.
/// </summary>
internal abstract class SteppedDevice(Zone zone) : Device(zone.Reserve(1))
{
    public bool Slides { get; set; }

    public ref double Position(Lane lane) => ref lane.Controls[First];

    public override bool TrySettle(Lane lane, FreeStep step) => !Slides;
}
