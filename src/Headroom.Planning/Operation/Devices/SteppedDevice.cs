using Headroom.Planning.Operation.Steps;
using Headroom.Planning.Operation.Zones;

namespace Headroom.Planning.Operation.Devices;

/// <summary>
/// A device whose one control is a position in whole steps, from 0 up. Steps of the program move it only while it slides.
/// </summary>
internal abstract class SteppedDevice(Zone zone) : Device(zone.Reserve(1))
{
    public bool Slides { get; set; }

    public ref double Position(Lane lane) => ref lane.Controls[First];

    public override bool TrySettle(Lane lane, FreeStep step) => !Slides;
}
