using Headroom.Numerics;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>
/// An SOP that holds no island. Its variables are the kW on its link, towards the To end, and each end's kvar.
/// With one end dark the link carries nothing, and the other end still gives reactive power.
/// </summary>
internal sealed class SopRemedy : Remedy
{
    private readonly Port?[] places;
    private readonly int link;
    private readonly double kva, lossFactor;

    public SopRemedy(LinearProgram program, Port?[] places, double kva, double lossFactor, ReadOnlySpan<double> before)
    {
        (this.places, this.kva, this.lossFactor) = (places, kva, lossFactor);
        double reachKw = places.Contains(null) ? 0 : kva * (1 + lossFactor);
        link = program.AddVariable(
            before[2] + (lossFactor * Math.Sqrt((before[2] * before[2]) + (before[3] * before[3]))), -reachKw, reachKw,
            MovePrice);
        for (int end = 0; end < 2; end++)
            program.AddVariable(before[(2 * end) + 1], places[end] is null ? 0 : -kva, places[end] is null ? 0 : kva, MovePrice);
    }

    public override void Apply(AreaFlow flow, ReadOnlySpan<double> values)
    {
        for (int end = 0; end < 2; end++)
        {
            if (places[end] is { } place)
                flow.Inject(
                    place, (Sign(end) * values[link]) - (lossFactor * Apparent(values, end).Value), values[link + 1 + end]);
        }
    }

    public override void Differentiate(AreaFlow flow, ReadOnlySpan<double> values, Span<double> slopes)
    {
        for (int end = 0; end < 2; end++)
        {
            (double byKw, double byKvar) = places[end] is { } place ? flow.ByInjection(place) : default;
            (_, double kvaByLink, double kvaByKvar) = Apparent(values, end);
            slopes[link] += Sign(end) * byKw * (1 - (lossFactor * kvaByLink));
            slopes[link + 1 + end] = byKvar - (byKw * lossFactor * kvaByKvar);
        }
    }

    public override void Retreat(Span<double> values) => values.Slice(link, 3).Clear();

    public override bool Separate(LinearProgram program, double margin)
    {
        bool cut = false;
        for (int end = 0; end < 2; end++)
        {
            (double apparentKva, double byLink, double byKvar) = Apparent(program.Values, end);
            if (apparentKva <= kva + 1e-4)
                continue;
            program.AddRow([new(link, Sign(end) * byLink), new(link + 1 + end, byKvar)], kva * (1 - margin));
            cut = true;
        }
        return cut;
    }

    private static double Sign(int end) => (2 * end) - 1;

    private (double Value, double ByKw, double ByKvar) Apparent(ReadOnlySpan<double> values, int end) =>
        RatingCone.Norm(Sign(end) * values[link], values[link + 1 + end], lossFactor);
}
