using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;

namespace Headroom.Operation.Assets.Storage;

/// <summary>Batteries, sized apart in kW and in kWh.</summary>
/// <param name="Siting">Its sizes are the kW.</param>
/// <param name="Efficiency">Of the round trip; each way has its root.</param>
/// <param name="IsReactive">Whether one may give reactive power within its kW.</param>
internal sealed record Batteries(Siting Siting, double Efficiency = 0.85, bool IsReactive = false)
    : Asset(Storage, Siting), IStoring
{
    public static AssetKind Storage { get; } =
        new("storage", "storage", "battery", SiteKind.Bus, new("p_kw"), new("q_kvar"), new("kwh"))
        {
            SizeUnit = "kW",
            SecondSizeUnit = "kWh",
        };

    public override bool CouplesHours => true;

    public override bool IsTrimmedLast => true;

    public Device CreateDevice(Unit unit, OperatingModel model) => new BatteryDevice(unit, this, model);

    public ITimetabler CreateTimetabler(Dispatcher dispatcher, OperatingModel model, IScheduler? others) =>
        new BatteryTimetabler(model, new BatteryTrials(dispatcher), others);

    public override IEnumerable<string> Terms() =>
        [$"{Words.Percent(Efficiency)} round trip", IsReactive ? "with reactive power" : "active power only"];
}
