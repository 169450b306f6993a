namespace Headroom.Operation.Devices;

/// <summary>A device's controls, and the scenario that it is in: one lane of a batch.</summary>
internal readonly ref struct DeviceState(Span<double> values, ScenarioBatch batch, int lane)
{
    public Span<double> Values { get; } = values;

    public ref double this[int control] => ref Values[control];

    /// <summary>A column of the study's table; column -1 is 1 throughout.</summary>
    public double Profile(int column) => batch.Profile(column)[lane];

    /// <summary>Whether the risk covers this scenario, so that no curtailment budget is spent in it.</summary>
    public bool IsWaived => batch.Waived.Contains(lane);

    /// <summary>The plan's own factor on the price of a generator group's curtailment.</summary>
    public double PriceOf(int group) => batch.Prices?[group] ?? 1;

    /// <summary>Its index in the full set.</summary>
    public long Scenario => batch.Scenarios[lane];

    /// <summary>Of the network's own loads.</summary>
    public (double Kw, double Kvar) LoadAt(int bus) => batch.LoadAt(bus, lane, DemandPart.GivenLoads);
}

/// <summary>
/// The ends of a control. A solver's variable for it is the control times <paramref name="UnitsPerControl"/>, chosen so that one
/// unit moves the network about as much as a kW does.
/// </summary>
internal readonly record struct ControlRange(double Low, double High, double UnitsPerControl = 1)
{
    public static ControlRange Any => new(double.NegativeInfinity, double.PositiveInfinity);

    public double Clamp(double control) => Math.Clamp(control, Low, High);
}

/// <summary>What the operating rule counts for the devices in one scenario.</summary>
internal struct RunningCost
{
    /// <summary>For power that is curtailed or shed.</summary>
    public double Forgone;

    /// <summary>Their own losses in kW, times the rule's weight on loss.</summary>
    public double Losses;

    public double ShedKw;
}

/// <summary>What devices do in one scenario, as the metrics count it. The converters' figures are summed over them all.</summary>
internal struct Usage
{
    public double AvailableKw, DeliveredKw, ConverterKva, ConverterLossKw, StorageLossKw;

    /// <summary>Of <see cref="DeliveredKw"/>, what an inverter's own curves took after all. It spends no budget.</summary>
    public double CappedKw;

    /// <summary>The least sizes with which the unit could do the same.</summary>
    public double NeededSize, NeededSecondSize;
}
