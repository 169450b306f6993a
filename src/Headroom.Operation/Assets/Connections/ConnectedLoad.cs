using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Assets.Connections;

/// <summary>
/// A load that is given, and in every plan. The study's network has it among its loads, so that flows, outages and capacities
/// all count it; this asset only names it and reports what it draws.
/// </summary>
internal sealed record ConnectedLoad : Asset, IOperable, IConnection
{
    /// <summary>No column has this name, so a load that follows it is constant.</summary>
    private const string NoProfile = "";

    public ConnectedLoad(string name, int bus, double kw)
        : base(Connections, new Siting([bus], 1, kw)) => Name = name;

    public static AssetKind Connections { get; } =
        new("connections", "connection", "connected load", SiteKind.Bus, [.. GeneratorGroup.Generators.Columns]);

    /// <summary>Lagging.</summary>
    public double PowerFactor { get; init; } = 1;

    public int Turn { get; init; }

    public override string Title => $"connection {Name}";

    public Load Load => new(Siting.Sites[0], Siting.MaxSize, Siting.MaxSize * KvarPerKw, Profile ?? NoProfile)
    {
        IsConnection = true,
    };

    public double KvarPerKw => Math.Sqrt(1 - (PowerFactor * PowerFactor)) / PowerFactor;

    public Device CreateDevice(Unit unit, OperatingModel model) => new LoadMeter(unit, Load, model.Study.Scenarios.Table);

    public override IEnumerable<string> Terms() =>
    [
        $"{Words.Exact(Siting.MaxSize)} kW of load", Profile is null ? "constant" : $"following profile {Profile}",
        $"power factor {Words.Exact(PowerFactor)}",
    ];

    /// <summary>It has no controls and no terminals. Like all powers in a result, those that it reports are injections.</summary>
    private sealed class LoadMeter(Unit unit, Load load, ScenarioTable table) : Device(unit, 0)
    {
        public override bool IsControllable => false;

        public override ControlRange Range(DeviceState state, int control) => default;

        public override void Inject(DeviceState state, Span<Injection> injections, ref RunningCost cost)
        {
        }

        public override Injection Slope(DeviceState state, int control, int terminal) => default;

        public override void Report(DeviceState state, Span<double> setPoints) =>
            (setPoints[0], setPoints[1]) = (
                0 - (load.PKw * state.Profile(table.IndexOf(load.Profile))),
                0 - (load.QKvar * state.Profile(table.IndexOf(table.ReactiveProfileOf(load)))));
    }
}
