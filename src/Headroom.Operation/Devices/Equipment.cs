namespace Headroom.Operation.Devices;

/// <summary>A device under a plan: the index of its unit there, and where its state starts in the whole plan's.</summary>
internal readonly record struct Installed(Device Device, int Index, int Column)
{
    public DeviceState StateIn(Span<double> row, ScenarioBatch batch, int lane) =>
        new(row.Slice(Column, Device.Width), batch, lane);
}

/// <summary>A plan made ready to operate: a device for each unit, the study's own equipment too, and its network.</summary>
internal sealed class Equipment
{
    public Equipment(OperatingModel model, Plan plan)
    {
        (Model, Plan, Grid) = (model, plan, model.GridUnder(plan));
        Units = model.Study.UnitsUnder(plan);
        for (int index = 0; index < Units.Count; index++)
        {
            Unit first = Units[index];
            Device? device = model.Study.AssetOf(first) switch
            {
                IOperable asset => asset.CreateDevice(first, model),
                IJoinable asset => asset.CreateDevice([.. Units.Skip(index).TakeWhile(first.IsJoinedTo)], model),
                _ => null,
            };
            if (device is null)
                continue;
            Devices.Add(new Installed(device, index, Width));
            (Width, index) = (Width + device.Width, index + device.Joined.Length);
        }
    }

    public OperatingModel Model { get; }

    public Plan Plan { get; }

    public PerUnitNetwork Grid { get; }

    public List<Unit> Units { get; }

    public List<Installed> Devices { get; } = [];

    /// <summary>Of all devices' states together.</summary>
    public int Width { get; }

    /// <summary>The same switches on this plan's network.</summary>
    public Topology Fit(Topology topology) => topology.Grid == Grid ? topology : Topology.Build(Grid, topology.Open)!;
}
