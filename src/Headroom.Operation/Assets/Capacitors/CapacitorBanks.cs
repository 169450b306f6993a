using Headroom.Operation.Devices;
using Headroom.Operation.Dispatch;

namespace Headroom.Operation.Assets.Capacitors;

/// <summary>Capacitor banks, sized in kvar and switched in steps of <see cref="Siting.Step"/>, or whole without one.</summary>
internal sealed record CapacitorBanks(Siting Siting, int? MaxSwitchingsPerDay = null) : Asset(Capacitors, Siting), IScheduled
{
    public static AssetKind Capacitors { get; } =
        new("capacitors", "capacitor", "capacitor bank", SiteKind.Bus, new SetPointColumn("kvar", 6)) { SizeUnit = "kvar" };

    public override bool CouplesHours => MaxSwitchingsPerDay is not null || base.CouplesHours;

    public Device CreateDevice(Unit unit, OperatingModel model) => new BankDevice(unit, Siting.Step ?? unit.Size);

    public IScheduler CreateScheduler(Dispatcher dispatcher, OperatingModel model) =>
        new BankScheduler(model, dispatcher, this);

    public override string? ObjectionTo(Unit unit) =>
        Siting.IsOffStep(unit.Size) || unit.Size / Siting.Step > SteppedDevice.MostSteps
        ? $"must be 1 to {SteppedDevice.MostSteps} whole steps of {Siting.Step} kvar"
        : null;

    public override IEnumerable<string> Terms() =>
        MaxSwitchingsPerDay is { } most ? [$"at most {Words.Count(most, "switching")} a day"] : [];
}
