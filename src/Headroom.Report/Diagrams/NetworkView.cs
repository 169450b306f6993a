using Headroom.Grid.Networks;
using Headroom.Report.Pages;

namespace Headroom.Report.Diagrams;

/// <summary>A network as the diagram draws it, with y pointing down.</summary>
/// <param name="Surveyed">Whether the positions are the network's own, whose proportions must be kept.</param>
/// <param name="X">By bus.</param>
/// <param name="Y">By bus.</param>
internal sealed record NetworkView(bool Surveyed, PackedNumbers X, PackedNumbers Y)
{
    private const int Extent = 100_000;

    public required IReadOnlyList<string> Buses { get; init; }

    public required IReadOnlyList<string?> BusLabels { get; init; }

    public required IReadOnlyList<int> Sources { get; init; }

    /// <summary>The id of each, or of all its parallel lines.</summary>
    public required IReadOnlyList<string[]> Branches { get; init; }

    public required IReadOnlyList<string?> BranchLabels { get; init; }

    public required IReadOnlyList<int[]> Ends { get; init; }

    public required IReadOnlyList<double?> RatingsA { get; init; }

    public required Distances Distances { get; init; }

    public required IReadOnlyList<int> Open { get; init; }

    /// <summary>The band that all buses share; empty where they differ.</summary>
    public required double[] VoltageLimitsPu { get; init; }

    /// <summary>By bus, its band; null for a source's and an internal one.</summary>
    public required IReadOnlyList<double[]?> BandsPu { get; init; }

    /// <summary>By bus, the names of its phases; null in a balanced network.</summary>
    public required IReadOnlyList<string[]>? Phases { get; init; }

    /// <summary>The buses behind a centre tap. Their two legs hang on one phase, whatever their numbers.</summary>
    public required IReadOnlyList<int> SplitPhase { get; init; }

    public required double? UnbalanceLimitPercent { get; init; }

    public static double[] SharedBandPu(Network rated) =>
        rated.LimitedBuses().Select(bus => bus.Band).Distinct().ToArray() is [var band] ? [band.MinPu, band.MaxPu] : [];

    public static NetworkView Of(Network network, LimitRules limits)
    {
        network = limits.ApplyTo(network);
        HashSet<int> sources = [.. network.Sources.Select(source => source.Bus)];
        (double X, double Y)[]? surveyed = SurveyedLayout.Place(network);
        (double X, double Y)[] places = surveyed ?? TidyLayout.Place(network);
        double left = places.Min(place => place.X);
        double top = places.Min(place => place.Y);
        double span = places.Max(place => Math.Max(place.X - left, place.Y - top));
        double scale = span > 0 ? Extent / span : 0;
        return new NetworkView(
            surveyed is not null,
            PackedNumbers.Of(places.Select(place => (double?)((place.X - left) * scale)), 1),
            PackedNumbers.Of(places.Select(place => (double?)((place.Y - top) * scale)), 1))
        {
            Buses = [.. network.Buses.Select(bus => bus.Id)],
            BusLabels = [.. network.Buses.Select(bus => bus.Label)],
            Sources = [.. network.Sources.Select(source => source.Bus)],
            Branches = [.. network.Branches.Select((_, branch) => network.BranchIds([branch]))],
            BranchLabels = [.. network.Branches.Select(branch => branch.Label)],
            Ends = [.. network.Branches.Select(branch => new[] { branch.From, branch.To })],
            RatingsA = [.. Enumerable.Range(0, network.Branches.Count).Select(network.RatingA)],
            Distances = Distances.Of(network),
            Open = network.OpenBranches(),
            VoltageLimitsPu = SharedBandPu(network),
            Phases = network.HasPhases
                ? [.. network.Buses.Select(bus => Array.ConvertAll(bus.Phases!.Legs, leg => leg.Name))]
                : null,
            SplitPhase = [.. Enumerable.Range(0, network.Buses.Count).Where(bus => network.Buses[bus].Phases?.IsSplit == true)],
            UnbalanceLimitPercent = limits.UnbalancePercent,
            BandsPu = [.. network.Buses.Select((bus, at) =>
                sources.Contains(at) || bus.IsInternal ? null : new[] { bus.Band.MinPu, bus.Band.MaxPu })],
        };
    }
}
