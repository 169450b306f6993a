using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;

namespace Headroom.Model.Results;

/// <summary>A plan on a three-phase network, at each of its places. An entry is null where nothing was solved.</summary>
internal sealed record PhaseResult(PhasePlaces Places, Spread?[] All)
{
    public IEnumerable<((int Bus, Leg Leg) At, Spread? Pu)> Legs => Places.Legs.Zip(All);

    public IEnumerable<(int Bus, Spread? Percent)> Unbalance => Places.ThreePhaseBuses.Zip(All.Skip(Places.Legs.Length));

    public IEnumerable<((int Branch, string Line, int Node) At, Spread? A)> Conductors =>
        Places.Conductors.Zip(All.Skip(Places.FirstConductor));

    /// <summary>The leg or conductor that comes nearest to a limit at its place; null for other kinds.</summary>
    public Leg? PhaseOf(LimitKind kind, int place) => kind switch
    {
        LimitKind.MinVoltage or LimitKind.MaxVoltage => Legs.Where(each => each.At.Bus == place)
            .OrderBy(each => kind == LimitKind.MinVoltage ? each.Pu?.Lowest : -each.Pu?.Highest)
            .Select(each => (Leg?)each.At.Leg).FirstOrDefault(),
        LimitKind.Current => Conductors.Where(each => each.At.Branch == place).OrderByDescending(each => each.A?.Highest)
            .Select(each => (Leg?)new Leg(each.At.Node)).FirstOrDefault(),
        _ => null,
    };
}
