namespace Headroom.Planning.Capacities;

/// <summary>
/// What a unit must give up at any size, from the largest size that each scenario allows. The risk covers the scenarios that
/// would lose most.
/// </summary>
/// <param name="meanOutput">Of a kW of the unit, over all scenarios.</param>
/// <param name="risk">A weight.</param>
internal sealed class Curtailment(double meanOutput, double risk)
{
    private const int Halvings = 40;

    /// <summary>Only those that allow less than the sizes that will be asked for.</summary>
    public List<(long Scenario, double Weight, double Output, double AllowedKw)> Scenarios { get; } = [];

    /// <summary>By scenario in which a unit of some size is curtailed, its weight and the kW that it loses.</summary>
    public IEnumerable<(long Scenario, double Weight, double Kw)> LostAt(double sizeKw)
    {
        IEnumerable<(long Scenario, double Weight, double Kw)> lost = Scenarios.Where(each => each.AllowedKw < sizeKw)
            .Select(each => (each.Scenario, each.Weight, each.Output * (sizeKw - each.AllowedKw)));
        double spare = risk + 1e-12;
        return risk == 0
            ? lost
            : [.. lost.OrderByDescending(each => each.Kw).ThenBy(each => each.Scenario).Where(each => !Covers(each.Weight))];

        bool Covers(double weight) => weight <= spare && (spare -= weight) >= 0;
    }

    /// <summary>Of its yearly energy.</summary>
    public double ShareAt(double sizeKw) =>
        sizeKw * meanOutput > 0 ? LostAt(sizeKw).Sum(each => each.Weight * each.Kw) / (sizeKw * meanOutput) : 0;

    /// <summary>The largest size, up to some, that loses no more than a share.</summary>
    public double Within(double share, double mostKw)
    {
        (double holding, double failing) = (ShareAt(mostKw) <= share ? mostKw : 0, mostKw);
        for (int halving = 0; halving < Halvings && failing - holding > 1e-6 * failing; halving++)
            (holding, failing) = (holding + failing) / 2 is var kw && ShareAt(kw) <= share ? (kw, failing) : (holding, kw);
        return holding;
    }
}
