using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Limits;

/// <summary>What a plan must keep. Null means no limit but the network's own.</summary>
internal sealed record LimitRules
{
    /// <summary>With the next, replaces every bus's own band.</summary>
    public double? MinVoltagePu { get; init; }

    public double? MaxVoltagePu { get; init; }

    /// <summary>For branches with no rating of their own.</summary>
    public double? CurrentA { get; init; }

    /// <summary>By branch; these replace the network's own ratings.</summary>
    public IReadOnlyDictionary<int, double> RatingsA { get; init; } = new Dictionary<int, double>();

    /// <summary>The most that a bus may move when all new and connected generators stop.</summary>
    public double? VoltageChangePu { get; init; }

    /// <summary>The most initial current of a three-phase fault, at every bus but the sources'.</summary>
    public double? FaultKa { get; init; }

    /// <summary>The most negative over positive sequence voltage, at every bus of three phases but the sources'.</summary>
    public double? UnbalancePercent { get; init; }

    /// <summary>The branches in which active power must not flow towards the source.</summary>
    public IReadOnlyList<int> OneWay { get; init; } = [];

    public double? ExportKw { get; init; }

    public double? GenerationKw { get; init; }

    public int? GeneratorUnits { get; init; }

    /// <summary>Rules out plans that host by burning power.</summary>
    public double? MarginalLossPercent { get; init; }

    /// <summary>The most branches that a plan may leave otherwise than they are given.</summary>
    public int? SwitchChanges { get; init; }

    /// <summary>Whether a bus may be a net producer.</summary>
    public bool BusBackfeed { get; init; } = true;

    /// <summary>Whether the devices together may inject more reactive power than the loads draw.</summary>
    public bool Overcompensation { get; init; } = true;

    /// <summary>The weight of scenarios that may lie outside the limits. At 0 each must hold, whatever its weight.</summary>
    public double Risk { get; init; }

    /// <summary>A network with these bands and ratings in the place of its own. A switch in series keeps its rating.</summary>
    public Network ApplyTo(Network network) => (FaultKa is null ? network : network.WithJoinedFeeders()) with
    {
        Buses = [.. network.Buses.Select(bus =>
            bus with { MinPu = MinVoltagePu ?? bus.MinPu, MaxPu = MaxVoltagePu ?? bus.MaxPu })],
        Branches = [.. network.Branches.Select((line, branch) => Rated(branch, FaultKa is null ? line : Plated(network, line)))
            .Select((line, branch) => OneWay.Contains(branch) ? line with { IsOneWay = true } : line)],
    };

    /// <summary>The same per unit.</summary>
    public PerUnitNetwork Rate(Network network) => new(ApplyTo(network));

    /// <summary>The line that a branch's rating is named after.</summary>
    public Branch TightestLine(Network network, int branch) => network.Tightest(Rated(branch, network.Branches[branch])).Line;

    /// <summary>A study's rating says what a transformer may carry, and not how large it is.</summary>
    private static Branch Plated(Network network, Branch line) => line with
    {
        Plate = network.PlateOf(line),
        Parallel = [.. line.Parallel.Select(each => each with { Line = Plated(network, each.Line) })],
    };

    private Branch Rated(int branch, Branch line) => line switch
    {
        { Parallel.Count: > 0 } =>
            line with { Parallel = [.. line.Parallel.Select(each => each with { Line = Rated(branch, each.Line) })] },
        _ when RatingsA.TryGetValue(branch, out double ratingA) => line with { MaxA = ratingA, FromMaxA = null, MaxKva = null },
        { MaxA: null, FromMaxA: null, MaxKva: null } => line with { MaxA = CurrentA },
        _ => line,
    };
}
