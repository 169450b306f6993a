using Headroom.Operation.Assets.Shedding;

namespace Headroom.Operation.Outages;

/// <summary>Dropping an area's loads. Its variables are the kW shed by demand response, and those left unserved.</summary>
internal sealed class LoadShedding
{
    /// <summary>Free shedding still comes after every device; as dear as unserved load, it comes before that.</summary>
    private const double LeastShedPrice = 1e-3, ShedFirst = 1 - 1e-6;

    /// <summary>The program's rounding leaves less than this where nothing is dropped.</summary>
    private const double LeastKw = 1e-6;

    private readonly List<Drop> drops = [];

    /// <summary>By bus.</summary>
    private readonly double[] shedFractions;

    /// <summary>In kW of unserved load.</summary>
    private readonly double shedPrice;

    public LoadShedding(Study study)
    {
        shedPrice = Math.Max(
            LeastShedPrice, study.Costs.ShedPerKwh == 0 ? 0 : study.Costs.ShedPerKwh / study.Costs.UnservedPerKwh);
        shedFractions = new double[study.Network.Buses.Count];
        foreach (DemandResponse response in shedPrice <= 1 ? study.Assets.OfType<DemandResponse>() : [])
        {
            foreach (int bus in response.Siting.Sites)
                shedFractions[bus] = response.MaxFraction;
        }
    }

    /// <summary>Adds its variables, and a port at each load.</summary>
    public void Pose(LinearProgram program, Area area, Loading loading)
    {
        drops.Clear();
        foreach ((int part, Circuit circuit) in area.Circuits.Index())
        {
            foreach ((int feeder, Feeder tree) in circuit.Feeders.Index())
            {
                for (int node = 1; node < tree.Nodes.Length; node++)
                {
                    (int bus, (double kw, double kvar)) = (tree.Nodes[node].Bus, loading.Loads[tree.Nodes[node].Bus]);
                    if (kw <= 0 || tree.Nodes[node].IsChord)
                        continue;
                    AreaPort port = new(part, circuit.PortAt(new Point(feeder, node), TerminalKind.Relief));
                    Drop drop = new(program.Count, bus, port, shedFractions[bus] * kw, kvar / kw, IsShed: true);
                    if (drop.MostKw > 0)
                        drops.Add(drop with { Variable = program.AddVariable(0, 0, drop.MostKw, shedPrice * ShedFirst) });
                    if (kw - drop.MostKw is > 0 and var restKw)
                        drops.Add(drop with { Variable = program.AddVariable(0, 0, restKw, 1), MostKw = restKw, IsShed = false });
                }
            }
        }
    }

    public void Inject(AreaFlow flow, ReadOnlySpan<double> values)
    {
        foreach (Drop drop in drops)
        {
            if (values[drop.Variable] is > 0 and var kw)
                flow.Inject(drop.Port, new(kw, kw * drop.KvarPerKw));
        }
    }

    public void Differentiate(AreaFlow flow, Span<double> slopes)
    {
        foreach (Drop drop in drops)
            slopes[drop.Variable] = flow.SlopeOf(drop.Port, new(1, drop.KvarPerKw));
    }

    /// <summary>Drops all.</summary>
    public void Retreat(Span<double> values)
    {
        foreach (Drop drop in drops)
            values[drop.Variable] = drop.MostKw;
    }

    /// <summary>The part of an answer that tells of the loads.</summary>
    public Correction Read(ReadOnlySpan<double> values)
    {
        (double shedKw, double unservedKw, List<(int, double)> dropped) = (0, 0, []);
        foreach (Drop drop in drops)
        {
            if (values[drop.Variable] is not (> LeastKw and var kw))
                continue;
            (drop.IsShed ? ref shedKw : ref unservedKw) += kw;
            dropped.Add((drop.Bus, kw));
        }
        return new Correction(shedKw > 0 ? unservedKw + (shedPrice * shedKw) : unservedKw, shedKw, unservedKw, [.. dropped]);
    }

    private readonly record struct Drop(int Variable, int Bus, AreaPort Port, double MostKw, double KvarPerKw, bool IsShed);
}
