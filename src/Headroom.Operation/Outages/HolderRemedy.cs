using Headroom.Grid.Balanced;
using Headroom.Numerics;
using Headroom.Operation.Devices;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>
/// An SOP that holds an island at 1 pu. The island's flow decides that end's power, and so the link's, which the other end draws.
/// Its one variable is that other end's kvar.
/// </summary>
internal sealed class HolderRemedy(
    LinearProgram program, int island, Port supply, double kva, double lossFactor, double beforeKvar)
{
    private readonly int reactive = program.AddVariable(beforeKvar, -kva, kva, Remedy.MovePrice);
    private (double Kw, double Kvar, double Kva) held;
    private (double Value, double ByKw, double ByKvar) supplying;

    /// <summary>Once the island is solved.</summary>
    public void Draw(AreaFlow flow, ReadOnlySpan<double> values)
    {
        (double kw, double kvar) = (flow[island].ReceivedKw(1)[0], flow[island].ReceivedKvar(1)[0]);
        held = (kw, kvar, Math.Sqrt((kw * kw) + (kvar * kvar)));
        double linkKw = kw + (lossFactor * held.Kva);
        supplying = RatingCone.Norm(-linkKw, values[reactive], lossFactor);
        flow.Inject(supply, -linkKw - (lossFactor * supplying.Value), values[reactive]);
    }

    public void AddBreaches(List<Breach> breaches)
    {
        breaches.Add(new Breach(Breach.HolderRating, new Port(island, 0), (held.Kva / kva) - 1, 1 / kva));
        breaches.Add(new Breach(Breach.HolderRating, new Port(island, 1), (supplying.Value / kva) - 1, 1 / kva));
    }

    /// <summary>
    /// Once the supplying feeder has its slopes: gives those by the island's draw. <paramref name="own"/> is a breach of its
    /// rating, or none.
    /// </summary>
    public LimitWeights Pass(AreaFlow flow, Breach own, Span<double> slopes)
    {
        (double byKw, double byKvar) = flow.ByInjection(supply);
        double bySupplyingKva = (own.Place.Node == 1 ? own.Slope : 0) - (lossFactor * byKw),
            byLink = -byKw - (bySupplyingKva * supplying.ByKw);
        slopes[reactive] = byKvar + (bySupplyingKva * supplying.ByKvar);
        double along = held.Kva > 0 ? ((own.Place.Node == 0 ? own.Slope : 0) + (lossFactor * byLink)) / held.Kva : 0;
        return new LimitWeights(Import: byLink + (along * held.Kw), ReactiveImport: along * held.Kvar);
    }
}
