using Headroom.Model.Plans;
using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Capacitors;

/// <summary>A capacitor bank. Its position is the number of steps switched in, which a scheduler chooses.</summary>
internal sealed class BankDevice : SteppedDevice
{
    private readonly Port place;

    public BankDevice(Zone zone, CapacitorBank bank)
        : base(zone)
    {
        Port = zone.PortAt(bank.Bus);
        place = zone.PlaceOf(bank.Bus);
        (StepKvar, Top) = zone.Model.Study.Capacitors!.StepsOf(bank.Kvar);
    }

    public int Port { get; }

    public double StepKvar { get; }

    /// <summary>The position at which all its steps are in.</summary>
    public int Top { get; }

    public override void Rest(Lane lane) => Position(lane) = 0;

    public override bool Retreat(Lane lane)
    {
        if (lane.IsSolved || !Slides)
            return false;
        Position(lane) = Top;
        return true;
    }

    public override void Apply(Lane lane)
    {
        Position(lane) = Math.Clamp(Position(lane), 0, Top);
        lane.Flow[place.Feeder].SwitchedShuntKvar(place.Node)[lane.Index] = Position(lane) * StepKvar;
    }

    public override void Describe(Lane lane, StepModel model)
    {
        if (lane.IsSteered && Slides)
            model.Moves(model.Variable(First, 0, Top, 1 / StepKvar), Port, 0, Voltage2(lane), isShunt: true);
    }

    /// <summary>What it injects for each kvar that is switched in.</summary>
    public double Voltage2(Lane lane) => lane.Flow[place.Feeder].Voltage2(place.Node)[lane.Index];

    public override int Record(Lane lane, Span<double> setPoints)
    {
        setPoints[0] = Math.Round(Position(lane) * StepKvar, 9);
        return 1;
    }
}
