namespace Headroom.Planning.Capacities;

/// <summary>
/// What a unit must give up at any size, from the largest size that each scenario allows. The risk covers the scenarios that
/// would lose most.
/// </summary>
/// <param name="meanOutput">Of a kW of the unit, over all scenarios.</param>
/// <param name="risk">What is left of it.</param>
internal sealed class Curtailment(double meanOutput, RiskBudget risk)
{
    private const int Halvings = 40;

    /// <summary>Only those that allow less than the sizes that will be asked for.</summary>
    public List<(long Scenario, double Weight, double Output, double AllowedKw)> Scenarios { get; } = [];

    /// <summary>The scenarios in which a unit of some size is curtailed.</summary>
    public IEnumerable<Loss> LostAt(double sizeKw) => risk.Accepted == 0 ? Beyond(sizeKw) : ByExcuse(sizeKw)[false];

    /// <summary>Those in which it would be, but for the risk.</summary>
    public IEnumerable<Loss> ExcusedAt(double sizeKw) => risk.Accepted == 0 ? [] : ByExcuse(sizeKw)[true];

    /// <summary>Of its yearly energy.</summary>
    public double ShareAt(double sizeKw) => ShareOf(LostAt(sizeKw), sizeKw);

    public double ShareOf(IEnumerable<Loss> lost, double sizeKw) =>
        sizeKw * meanOutput > 0 ? lost.Sum(each => each.Weight * each.Kw) / (sizeKw * meanOutput) : 0;

    /// <summary>The largest size, up to some, that loses no more than a share.</summary>
    public double Within(double share, double mostKw)
    {
        (double holding, double failing) = (ShareAt(mostKw) <= share ? mostKw : 0, mostKw);
        for (int halving = 0; halving < Halvings && failing - holding > 1e-6 * failing; halving++)
            (holding, failing) = (holding + failing) / 2 is var kw && ShareAt(kw) <= share ? (kw, failing) : (holding, kw);
        return holding;
    }

    private IEnumerable<Loss> Beyond(double sizeKw) => Scenarios.Where(each => each.AllowedKw < sizeKw)
        .Select(each => new Loss(each.Scenario, each.Weight, each.Output * (sizeKw - each.AllowedKw)));

    private ILookup<bool, Loss> ByExcuse(double sizeKw)
    {
        double spare = risk.Left + 1e-12;
        return Beyond(sizeKw).OrderByDescending(each => each.Kw).ThenBy(each => each.Scenario)
            .ToLookup(each => risk.Excused.Contains(each.Scenario) || (each.Weight <= spare && (spare -= each.Weight) >= 0));
    }
}

/// <summary>The power that a unit gives up in one scenario.</summary>
internal readonly record struct Loss(long Scenario, double Weight, double Kw);
