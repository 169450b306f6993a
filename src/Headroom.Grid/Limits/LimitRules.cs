using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Limits;

/// <summary>What a plan must keep. Null means no limit.</summary>
internal sealed record LimitRules
{
    public double MinVoltagePu { get; init; } = 0.9;

    public double MaxVoltagePu { get; init; } = 1.1;

    /// <summary>For branches with no rating of their own.</summary>
    public double? CurrentA { get; init; }

    /// <summary>By branch; these replace the network's own ratings.</summary>
    public IReadOnlyDictionary<int, double> RatingsA { get; init; } = new Dictionary<int, double>();

    public double? ExportKw { get; init; }

    public double? GenerationKw { get; init; }

    public int? GeneratorUnits { get; init; }

    /// <summary>Whether a bus may be a net producer.</summary>
    public bool BusBackfeed { get; init; } = true;

    /// <summary>Whether the devices together may inject more reactive power than the loads draw.</summary>
    public bool Overcompensation { get; init; } = true;

    /// <summary>The weight of scenarios that may lie outside the limits. At 0 each must hold, whatever its weight.</summary>
    public double Risk { get; init; }

    /// <summary>A network per unit, with these ratings.</summary>
    public PerUnitNetwork Rate(Network network) => new(network, branch => RatingA(network, branch));

    /// <summary>For parallel lines, the total current at which the first of them reaches its own rating.</summary>
    public double? RatingA(Network network, int branch) =>
        network.Branches[branch] is { Parallel.Count: > 0 } equivalent
            ? equivalent
                .Parallel.Where(member => member.CurrentShare > 0)
                .Min(member => RatingA(branch, member.Line) / member.CurrentShare)
            : RatingA(branch, network.Branches[branch]);

    /// <summary>The rating of one of a branch's <see cref="Branch.Members"/>.</summary>
    public double? RatingA(int branch, Branch line) =>
        RatingsA.TryGetValue(branch, out double ratingA) ? ratingA : line.MaxA ?? CurrentA;
}
