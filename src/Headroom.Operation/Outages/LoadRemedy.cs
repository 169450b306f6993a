using Headroom.Grid.Topologies;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>
/// Dropping the area's loads. Its variables are the kW shed by demand response, and the kW left unserved, at each bus.
/// </summary>
internal sealed class LoadRemedy : Remedy
{
    /// <summary>Shedding that costs nothing still comes after every device.</summary>
    private const double LeastShedPrice = 1e-3;

    private readonly List<Drop> drops = [];
    private readonly double shedPrice;

    public LoadRemedy(AreaFlow flow, LinearProgram program, Study study, double[] shedFractions)
    {
        shedPrice =
            study.Costs.ShedPerKwh == 0
                ? LeastShedPrice
                : Math.Max(LeastShedPrice, study.Costs.ShedPerKwh / study.Costs.UnservedPerKwh);
        for (int feeder = 0; feeder < flow.Count; feeder++)
        {
            FeederNode[] nodes = flow[feeder].Feeder.Nodes;
            for (int node = 1; node < nodes.Length; node++)
            {
                (int bus, Port place) = (nodes[node].Bus, new Port(feeder, node));
                (double kw, double kvar) = flow.Loading.Loads[bus];
                double shedKw = shedPrice <= 1 ? shedFractions[bus] * kw : 0;
                if (shedKw > 0)
                    drops.Add(
                        new Drop(
                            program.AddVariable(0, 0, shedKw, shedPrice * (1 - 1e-6)), bus, place, shedKw, kvar / kw,
                            IsShed: true));
                if (kw > shedKw)
                    drops.Add(
                        new Drop(program.AddVariable(0, 0, kw - shedKw, 1), bus, place, kw - shedKw, kvar / kw, IsShed: false));
            }
        }
    }

    public override void Apply(AreaFlow flow, ReadOnlySpan<double> values)
    {
        foreach (Drop drop in drops)
        {
            if (values[drop.Variable] is > 0 and var kw)
                flow.Inject(drop.Place, kw, kw * drop.KvarPerKw);
        }
    }

    public override void Differentiate(AreaFlow flow, ReadOnlySpan<double> values, Span<double> slopes)
    {
        foreach (Drop drop in drops)
        {
            (double byKw, double byKvar) = flow.ByInjection(drop.Place);
            slopes[drop.Variable] = byKw + (byKvar * drop.KvarPerKw);
        }
    }

    public override void Retreat(Span<double> values)
    {
        foreach (Drop drop in drops)
            values[drop.Variable] = drop.MostKw;
    }

    /// <summary>The part of an answer that tells of the loads.</summary>
    public Correction Read(ReadOnlySpan<double> values)
    {
        (double shedKw, double unservedKw) = (0, 0);
        List<(int, double)> dropped = [];
        foreach (Drop drop in drops)
        {
            if (values[drop.Variable] is not (> 1e-6 and var kw))
                continue;
            (shedKw, unservedKw) = drop.IsShed ? (shedKw + kw, unservedKw) : (shedKw, unservedKw + kw);
            dropped.Add((drop.Bus, kw));
        }
        return new Correction(shedKw > 0 ? unservedKw + (shedPrice * shedKw) : unservedKw, shedKw, unservedKw, [.. dropped]);
    }

    private readonly record struct Drop(int Variable, int Bus, Port Place, double MostKw, double KvarPerKw, bool IsShed);
}
