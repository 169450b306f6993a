namespace Headroom.Planning.Capacities;

/// <summary>The risk that a unit may take, behind those that have spent some of it.</summary>
/// <param name="Accepted">The weight of the scenarios in which all units together may break limits.</param>
internal sealed record RiskBudget(double Accepted)
{
    public static RiskBudget None { get; } = new(0);

    /// <summary>The scenarios that it is spent on. A further unit may break limits in those for nothing.</summary>
    public IReadOnlySet<long> Excused { get; private init; } = new HashSet<long>();

    /// <summary>The weight that is not spent.</summary>
    public double Left { get; private init; } = Accepted;

    public RiskBudget After(IReadOnlyList<Loss> excused) => this with
    {
        Excused = Excused.Concat(excused.Select(each => each.Scenario)).ToHashSet(),
        Left = Math.Max(0, Left - excused.Where(each => !Excused.Contains(each.Scenario)).Sum(each => each.Weight)),
    };
}
