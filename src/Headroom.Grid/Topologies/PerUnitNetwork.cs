using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Grid.Topologies;

/// <summary>
/// A network ready for the sweep, whatever its switches. The base is 1 kVA and each bus's own kV,
/// so a power per unit reads as kW or kvar, and a current per unit as kVA at 1 pu.
/// </summary>
internal sealed class PerUnitNetwork
{
    private static readonly double Sqrt3 = Math.Sqrt(3);

    /// <param name="network">The network.</param>
    /// <param name="ratingA">The rating of a branch; left out, the network's own.</param>
    public PerUnitNetwork(Network network, Func<int, double?>? ratingA = null)
    {
        Network = network;
        ratingA ??= branch => network.Branches[branch].MaxA;
        Branches = [.. network.Branches.Select((branch, index) => ToPerUnit(branch, ratingA(index)))];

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
            heads.Add(new FeederHead(source, new Link(-1, bus)));
            if (IsIdeal(source))
                heads.AddRange(Links[bus].Select(link => new FeederHead(source, link)));
        }
        Heads = [.. heads];
    }

    public Network Network { get; }

    public PerUnitBranch[] Branches { get; }

    /// <summary>By bus: its branches, open or closed, in ascending order.</summary>
    public Link[][] Links { get; }

    /// <summary>By bus: the index of its source, or -1.</summary>
    public int[] SourceAt { get; }

    /// <summary>Every place where a feeder can start. A topology has one feeder for each, which may be empty.</summary>
    public FeederHead[] Heads { get; }

    public bool IsIdeal(int source) => Network.Sources[source] is { ROhm: 0, XOhm: 0 };

    public double BaseOhm(int bus) => 1000 * Network.Buses[bus].Kv * Network.Buses[bus].Kv;

    /// <summary>The amperes in a branch for each unit of current.</summary>
    public double BaseA(int branch) => 1 / (Sqrt3 * Network.Buses[Network.Branches[branch].To].Kv);

    private PerUnitBranch ToPerUnit(Branch branch, double? ratingA)
    {
        double baseOhm = BaseOhm(branch.To);
        Complex impedance = new(branch.ROhm / baseOhm, branch.XOhm / baseOhm);
        Complex half = new(0.5e-6 * branch.GUs * baseOhm, 0.5e-6 * branch.BUs * baseOhm);
        Complex dangling = half + (half / (1 + (impedance * half)));
        double fromScale = 1 / (branch.Ratio * branch.Ratio);
        double rating = (ratingA ?? double.PositiveInfinity) * Sqrt3 * Network.Buses[branch.To].Kv;
        return new PerUnitBranch(
            branch.From, branch.To, impedance.Real, impedance.Imaginary, branch.Ratio, 1 / (rating * rating),
            ClosedAtFrom: half * fromScale,
            ClosedAtTo: half,
            OpenAtFrom: branch.OpensAt == BranchEnds.To ? dangling * fromScale : 0,
            OpenAtTo: branch.OpensAt == BranchEnds.From ? dangling : 0);
    }
}

/// <summary>A branch seen from one of its buses, and the bus at its other end.</summary>
internal readonly record struct Link(int Branch, int Bus);

/// <summary>A feeder's first link: out of an ideal source's bus, or with branch -1 from a source to its own bus.</summary>
internal readonly record struct FeederHead(int Source, Link Link);

/// <summary>
/// A branch per unit, referred to its <c>To</c> side. <c>InverseRating2</c> is 1 / rating², and 0 where unrated.
/// The last four are the admittance that it puts on each of its buses when closed and when open.
/// </summary>
internal readonly record struct PerUnitBranch(
    int From, int To, double R, double X, double Ratio, double InverseRating2,
    Complex ClosedAtFrom, Complex ClosedAtTo, Complex OpenAtFrom, Complex OpenAtTo);
