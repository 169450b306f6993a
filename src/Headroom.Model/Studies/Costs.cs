using Headroom.Model.Metrics;
using Headroom.Model.Scenarios;

namespace Headroom.Model.Studies;

/// <summary>Prices, in one currency of the user's choice. Each asset has its own for building it.</summary>
internal sealed record Costs
{
    public const double HoursPerYear = ScenarioSettings.HoursPerYear;

    /// <summary>A label; empty where the study names none.</summary>
    public string Currency { get; init; } = "";

    public double EnergyPerKwh { get; init; } = 0.06;

    public double Interest { get; init; } = 0.08;

    public int Years { get; init; } = 20;

    public double EmissionPerKwh { get; init; }

    public double ShedPerKwh { get; init; }

    public double UnservedPerKwh { get; init; }

    /// <summary>For energy that new or connected generators could have delivered.</summary>
    public double CurtailedPerKwh { get; init; }

    /// <summary>Paid once, as capital, for each branch that a plan leaves otherwise than it is given.</summary>
    public double PerSwitchChange { get; init; }

    /// <summary>Paid for each branch that changes state from one row of a series to the next.</summary>
    public double PerSwitchOperation { get; init; }

    /// <summary>What a kW of mean loss adds to an objective.</summary>
    public double OfLossKw(Objective objective) => objective.WeightOn(Metric.LossKw, Metric.BranchLossKw)
        + (HoursPerYear * EnergyPerKwh * objective.WeightOn(Metric.AnnualCost, Metric.LossCost))
        + (HoursPerYear * EmissionPerKwh * objective.WeightOn(Metric.AnnualCost, Metric.EmissionCost));

    /// <summary>The share of a price that is paid each year. It multiplies because Math.Pow differs between platforms.</summary>
    /// <param name="life">In years, for what has one of its own.</param>
    public double Annuity(int? life = null)
    {
        (double growth, int years) = (1, life ?? Years);
        for (int year = 0; year < years; year++)
            growth *= 1 + Interest;
        return growth == 1 ? 1.0 / years : Interest * growth / (growth - 1);
    }
}
