using Headroom.Planning.Capacities;

namespace Headroom.Planning.Wire;

/// <summary>The parts of a capacity map, to and from Protobuf.</summary>
internal static class CapacityMessages
{
    public static BusCapacityData Write(BusCapacity bus)
    {
        BusCapacityData data = new()
        {
            Bus = bus.Bus,
            Kw = bus.Kw ?? 0,
            Binding = Write(bus.Binding),
            ByLimit = { bus.ByLimit.Select(each =>
                each.Kw is { } kw ? new AloneData { Kind = (int)each.Kind, Kw = kw } : new() { Kind = (int)each.Kind }) },
        };
        if (bus.FlexibleKw is { } flexibleKw)
            data.FlexibleKw = flexibleKw;
        if (bus.FaultKa is { } ka)
            data.FaultKa = ka;
        return data;
    }

    public static BusCapacity Read(BusCapacityData data) =>
        new(data.Bus, data.Binding is null ? null : data.Kw, ReadBinding(data.Binding))
        {
            ByLimit = [.. data.ByLimit.Select(each => ((LimitKind)each.Kind, each.HasKw ? each.Kw : (double?)null))],
            FlexibleKw = data.HasFlexibleKw ? data.FlexibleKw : null,
            FaultKa = data.HasFaultKa ? data.FaultKa : null,
        };

    public static BusCapacityData Write(int draw, Ceiling total) => Write(new BusCapacity(draw, total.Kw, total.Limit));

    public static Ceiling ReadTotal(BusCapacityData data) => Ceiling.At(data.Kw, ReadBinding(data.Binding));

    public static LimitUseData? Write(BindingLimit? limit) =>
        limit is var (kind, place, scenario) ? new() { Kind = (int)kind, Place = place, Scenario = scenario } : null;

    public static BindingLimit? ReadBinding(LimitUseData? data) =>
        data is null ? null : new((LimitKind)data.Kind, data.Place, data.Scenario);

    public static LimitUseData Write(LimitUse use) => new()
    {
        Kind = (int)use.Kind,
        Place = use.Place,
        Scenario = use.Scenario,
        Value = use.Value,
        Limit = use.Limit,
        Violation = use.Violation,
    };

    public static LimitUse Read(LimitUseData data) =>
        new((LimitKind)data.Kind, data.Place, data.Scenario, data.Value, data.Limit, data.Violation);
}
