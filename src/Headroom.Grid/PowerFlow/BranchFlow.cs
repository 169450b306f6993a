using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.PowerFlow;

/// <summary>The power that enters a branch at each end, its shunts' included, and what each of its lines carries.</summary>
internal sealed record BranchFlow(double FromKw, double FromKvar, double ToKw, double ToKvar, LineLoading[] Lines)
{
    /// <summary>Of the branch that feeds a node in a state.</summary>
    public static BranchFlow Feeding(Network network, Branch branch, int bus, NodeForm state, double parentVoltage2)
    {
        FeederNode node = new() { Bus = bus };
        PerUnitBranch unit = PerUnitBranch.Of(network, branch, null);
        unit.Feed(ref node);
        (double P, double Q, double V) upstream = (state.P + (node.R * state.L), state.Q + (node.X * state.L), parentVoltage2);
        (double P, double Q, double V) downstream = (-state.P, -state.Q, state.V);
        var (from, to) = branch.To == bus ? (upstream, downstream) : (downstream, upstream);
        return new BranchFlow(
            from.P + (unit.ClosedAtFrom.Real * from.V), from.Q - (unit.ClosedAtFrom.Imaginary * from.V),
            to.P + (unit.ClosedAtTo.Real * to.V), to.Q - (unit.ClosedAtTo.Imaginary * to.V),
            LinesOf(network, branch, new BranchModel(network, branch, branch.To == bus).Gauges(), state));
    }

    /// <summary>Of a closed branch of a nodal feeder, from its lines in the first lane.</summary>
    public static BranchFlow Carried(Network network, Branch branch, IEnumerable<Placed> lines, NodalState state)
    {
        (Complex from, Complex to, List<LineLoading> loadings) = (0, 0, []);
        double? ratingA = (network with { Branches = [branch] }).RatingA(0);
        foreach ((Branch line, _, int first, Primitive primitive) in lines)
        {
            int[] conductors = [.. Enumerable.Range(first, primitive.Size)];
            foreach (int at in conductors)
                (state.Elements.Conductors[at].Bus == branch.From ? ref from : ref to) += state.Power(at, 0);
            double currentA = conductors.Max(at => state.Current(at, 0).Size()) / (Math.Sqrt(3) * network.Buses[line.To].Kv);
            double ratedA = Math.Sqrt(conductors.Max(at => state.Rated2(at, 0)) / 3) / network.Buses[branch.To].Kv;
            loadings.Add(
                new(line, (network.HasPhases ? 3 : 1) * currentA, network.RatingA(line) is null ? null : 100 * ratedA / ratingA));
        }
        return new(from.Real, from.Imaginary, to.Real, to.Imaginary, [.. loadings]);
    }

    /// <summary>Of a branch that feeds nothing. Cut at one end only, it still carries its charging at the other.</summary>
    public static BranchFlow Idle(Network network, Branch branch, bool isOpen, IReadOnlyList<double?> voltagesPu)
    {
        int live = branch.OpensAt == BranchEnds.To ? branch.From : branch.To;
        double pu = isOpen && branch.OpensAt != BranchEnds.Both ? voltagesPu[live] ?? 0 : 0;
        Gauge[] gauges = [.. branch.Members().Select((member, index) =>
        {
            Complex drawn =
                BranchModel.Dangling(network, member.Line) / (live == member.Line.To ? 1 : member.Line.Ratio * member.Line.Ratio);
            NodeForm current2 = new(0, 0, 0, (drawn * Complex.Conjugate(drawn)).Real);
            return BranchModel.GaugeOf(network, member.Line, index, live, current2, new(0, 0, 0, 1));
        })];
        return new BranchFlow(0, 0, 0, 0, LinesOf(network, branch, gauges, new(0, 0, 0, pu * pu)));
    }

    private static LineLoading[] LinesOf(Network network, Branch branch, Gauge[] gauges, NodeForm state) =>
    [
        .. from member in branch.Members().Index()
        let own = gauges.Where(gauge => gauge.Member == member.Index)
        let line = member.Item.Line
        select new LineLoading(
            line,
            Math.Sqrt(Math.Max(0, own.Max(gauge => gauge.Current2.Dot(state))) / 3) / network.Buses[line.To].Kv,
            network.RatingA(line) is null ? null : 100 * Math.Sqrt(Math.Max(0, own.Max(gauge => gauge.Read(state))))),
    ];
}

/// <summary>In a line's most loaded conductor: its current, on the kV of <c>To</c>, and its loading if it is rated.</summary>
internal readonly record struct LineLoading(Branch Line, double CurrentA, double? Percent);
