namespace Headroom.Grid.Flows;

/// <summary>What a power flow tells of a scenario. Order matters: sums over feeders, then the highest, then the lowest.</summary>
internal enum Figure
{
    /// <summary>In branches: series loss, and iron or dielectric loss.</summary>
    LossKw,

    /// <summary>At the sources' buses.</summary>
    ImportKw,
    ImportKvar,

    /// <summary>What the buses draw, net of all injections but those of shunts.</summary>
    DemandKvar,

    /// <summary>The sum of the squared loadings.</summary>
    LoadBalance,

    /// <summary>The sum of |V - 1| over all buses.</summary>
    VoltageDeviation,

    /// <summary>Each branch's voltage collapse proximity index, summed.</summary>
    VcpiSum,

    /// <summary>Squared, in pu, over all buses but the sources' and the internal ones; 0 if there is none.</summary>
    HighestVoltage2,

    /// <summary>
    /// The same, with each bus's voltage carried by its <see cref="Topologies.Level"/> onto the lowest ceiling.
    /// </summary>
    HighestLevelled2,

    /// <summary>Squared, at the more loaded terminal of the most loaded branch.</summary>
    HighestLoading2,
    HighestVcpi,

    /// <summary>In pu, either way, when all inverters stop while taps and all other injections stay.</summary>
    HighestVoltageChange,

    /// <summary>The initial current of a three-phase fault, at any bus but the sources'.</summary>
    HighestFaultKa,

    /// <summary>Negative over positive sequence voltage in percent, at any bus of three phases but the sources'.</summary>
    HighestUnbalance,

    /// <summary>Squared, in pu, over all buses but the sources' and the internal ones; infinite if there is none.</summary>
    LowestVoltage2,

    /// <summary>The same, carried onto the highest floor.</summary>
    LowestLevelled2,

    /// <summary>At the bus that draws least, net of all injections.</summary>
    LeastDemandKw,

    /// <summary>What flows away from the source, in the one-way branch that carries least.</summary>
    LeastOneWayKw,

    /// <summary>No figure, but their number.</summary>
    Count,
}

internal static class Figures
{
    public const int FirstHighest = (int)Figure.HighestVoltage2, FirstLowest = (int)Figure.LowestVoltage2;
    public const int Count = (int)Figure.Count;

    public static bool IsSum(this Figure figure) => (int)figure < FirstHighest;

    /// <summary>
    /// Whether <see cref="Spreads"/> must note where it is worst, since no range of a voltage or current shows that.
    /// </summary>
    public static bool NeedsPlace(this Figure figure) =>
        figure is Figure.HighestVoltageChange or Figure.HighestFaultKa or Figure.HighestUnbalance or Figure.LeastDemandKw
            or Figure.LeastOneWayKw;
}

/// <summary>What counts as a flow's cost: weights on its loss in kW, its load balance and its voltage deviation.</summary>
internal readonly record struct CostWeights(double Loss, double Balance = 0, double Deviation = 0)
{
    public double Of(double lossKw, double balance, double deviation) =>
        (Loss * lossKw) + (Balance * balance) + (Deviation * deviation);
}
