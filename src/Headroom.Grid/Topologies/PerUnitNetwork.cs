using Headroom.Grid.Networks;

namespace Headroom.Grid.Topologies;

/// <summary>
/// A network ready for a power flow, whatever its switches. The base is 1 kVA and each bus's own kV,
/// so a power per unit reads as kW or kvar, and a current per unit as kVA at 1 pu.
/// </summary>
internal sealed class PerUnitNetwork
{
    private static readonly double Sqrt3 = Math.Sqrt(3);

    public PerUnitNetwork(Network network)
    {
        Network = network;
        Branches = [.. network.Branches.Select((branch, index) => PerUnitBranch.Of(network, branch, network.RatingA(index)))];
        HasGauges = Array.Exists(Branches, branch => branch.Forward is not null);
        Regulated = [.. network.RegulatedTaps().Select((tap, index) => new TapTable(network, tap, index))];
        Leads = network.Branches.Any(branch => branch.IsInLoop) ? ClosedLoops.Leads(network) : null;
        VoltageBand tightest = network.TightestBand();
        if (network.LimitedBuses().Any(bus => bus.Band != tightest) || network.Buses.Any(bus => bus.IsInternal))
            Levels = [.. network.Buses.Select(bus => Level.Of(bus.Band, tightest) with { IsInternal = bus.IsInternal })];

        List<Link>[] links = [.. network.Buses.Select(_ => new List<Link>())];
        for (int branch = 0; branch < Branches.Length; branch++)
        {
            links[Branches[branch].From].Add(new Link(branch, Branches[branch].To));
            links[Branches[branch].To].Add(new Link(branch, Branches[branch].From));
        }
        Links = [.. links.Select(list => list.ToArray())];

        SourceAt = new int[network.Buses.Count];
        Array.Fill(SourceAt, -1);
        List<FeederHead> heads = [];
        for (int source = 0; source < network.Sources.Count; source++)
        {
            int bus = network.Sources[source].Bus;
            SourceAt[bus] = source;
            if ((Leads?[source] ?? source) == source)
                heads.Add(new FeederHead(source, new Link(-1, bus)));
            if (IsIdeal(source))
                heads.AddRange(Links[bus].Select(link => new FeederHead(source, link)));
        }
        Heads = [.. heads];
    }

    private PerUnitNetwork(PerUnitNetwork origin, IEnumerable<BranchVariant> variants)
    {
        Branch[] lines = [.. origin.Network.Branches];
        (Branches, Regulated, HasGauges) = ([.. origin.Branches], [.. origin.Regulated], origin.HasGauges);
        foreach (BranchVariant variant in variants)
        {
            (lines[variant.Index], Branches[variant.Index]) = (variant.Line, variant.PerUnit);
            HasGauges |= variant.PerUnit.Forward is not null;
            foreach (TapTable taps in variant.Taps)
                Regulated[taps.Index] = taps;
        }
        Network = origin.Network with { Branches = lines };
        (Levels, Links, SourceAt, Heads, Leads) = (origin.Levels, origin.Links, origin.SourceAt, origin.Heads, origin.Leads);
    }

    public Network Network { get; }

    public PerUnitBranch[] Branches { get; }

    public bool HasGauges { get; }

    /// <summary>By bus, the size of its existing generators, but for those at a scaling of 0.</summary>
    public double[] InstalledKw => field ??= FindInstalled();

    /// <summary>The taps whose regulators act.</summary>
    public TapTable[] Regulated { get; }

    /// <summary>By bus; null where all have the same band.</summary>
    public Level[]? Levels { get; }

    /// <summary>By bus: its branches, open or closed, in ascending order.</summary>
    public Link[][] Links { get; }

    /// <summary>By bus: the index of its source, or -1.</summary>
    public int[] SourceAt { get; }

    /// <summary>Every place where a feeder can start. A topology has one feeder for each, which may be empty.</summary>
    public FeederHead[] Heads { get; }

    /// <summary>See <see cref="ClosedLoops.Leads"/>; null where the network has no loop that is solved as it stands.</summary>
    public int[]? Leads { get; }

    /// <summary>With some branches built otherwise. This is far quicker than starting from a network.</summary>
    public PerUnitNetwork With(IEnumerable<BranchVariant> variants) => new(this, variants);

    /// <summary>Whether each branch out of its bus can be solved alone.</summary>
    public bool IsIdeal(int source) => Network.Sources[source] is { ROhm: 0, XOhm: 0, Wiring: null } && Leads is null;

    public double BaseOhm(int bus) => BranchModel.BaseOhm(Network, bus);

    /// <summary>The amperes in a branch for each unit of current.</summary>
    public double BaseA(int branch) => 1 / (Sqrt3 * Network.Buses[Network.Branches[branch].To].Kv);

    private double[] FindInstalled()
    {
        double[] kw = new double[Links.Length];
        foreach (ExistingGenerator generator in Network.Generators.Where(each => each.HasPower))
            kw[generator.Bus] += Math.Abs(generator.Unscaled?.PKw ?? generator.PKw);
        return kw;
    }
}

/// <summary>A branch seen from one of its buses, and the bus at its other end.</summary>
internal readonly record struct Link(int Branch, int Bus);

/// <summary>A feeder's first link: out of an ideal source's bus, or with branch -1 from a source to its own bus.</summary>
internal readonly record struct FeederHead(int Source, Link Link);

/// <summary>
/// Factors on a bus's squared voltage that carry its floor and its ceiling onto the network's tightest, so that one bound can
/// judge all buses.
/// </summary>
internal readonly record struct Level(double Floor2, double Ceiling2)
{
    /// <summary>Stands in for a floor of 0.</summary>
    private const double LowestPu = 1e-3;

    /// <summary>Such a bus has no fault level, and its voltage is never the network's lowest or highest.</summary>
    public bool IsInternal { get; init; }

    public static Level Same => new(1, 1);

    public static Level Of(VoltageBand own, VoltageBand tightest)
    {
        (double floor, double ceiling) =
            (Math.Max(tightest.MinPu, LowestPu) / Math.Max(own.MinPu, LowestPu), tightest.MaxPu / own.MaxPu);
        return new(floor * floor, ceiling * ceiling);
    }
}
