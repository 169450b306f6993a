using Headroom.Planning.Capacities;

namespace Headroom.Planning.Wire;

/// <summary>The parts of a capacity map, to and from Protobuf.</summary>
internal static class CapacityMessages
{
    public static BusCapacityData Write(BusCapacity bus) => bus is { Kw: { } kw, Binding: var (kind, place, scenario) }
        ? new() { Bus = bus.Bus, Kw = kw, Binding = new() { Kind = (int)kind, Place = place, Scenario = scenario } }
        : new() { Bus = bus.Bus };

    public static BusCapacity Read(BusCapacityData data) => data.Binding is { } limit
        ? new(data.Bus, data.Kw, new BindingLimit((LimitKind)limit.Kind, limit.Place, limit.Scenario))
        : new(data.Bus, null, null);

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
