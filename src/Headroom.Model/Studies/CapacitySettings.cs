namespace Headroom.Model.Studies;

/// <summary>What a capacity is asked of. Journals store these by number.</summary>
internal enum CapacityOf
{
    Generation,
    Load,
}

/// <summary>How a total is shared among the network's loads. Journals store these by number.</summary>
internal enum SpreadBy
{
    /// <summary>In proportion to their nominal kW.</summary>
    Load,

    /// <summary>Unit by unit, each to a load that is drawn by its kW.</summary>
    Random,
}

/// <summary>What <c>capacity</c> asks beyond the most generation at each bus.</summary>
internal sealed record CapacitySettings
{
    public CapacityOf Of { get; init; }

    /// <summary>Null for no total.</summary>
    public SpreadBy? Spread { get; init; }

    /// <summary>Of a new load; null for a constant one.</summary>
    public string? LoadProfile { get; init; }

    public double LoadPowerFactor { get; init; } = 1;

    /// <summary>Of each unit of a random spread.</summary>
    public double UnitKw { get; init; } = 10;

    public int Samples { get; init; } = 200;
}
