namespace Headroom.Model.Studies;

/// <summary>Prices, in one currency of the user's choice. Each asset has its own for building it.</summary>
internal sealed record Costs
{
    public const double HoursPerYear = 8760;

    public double EnergyPerKwh { get; init; } = 0.06;

    public double Interest { get; init; } = 0.08;

    public int Years { get; init; } = 20;

    public double EmissionPerKwh { get; init; }

    public double ShedPerKwh { get; init; }

    public double UnservedPerKwh { get; init; }

    /// <summary>Paid once, as capital, for each branch that a plan leaves otherwise than it is given.</summary>
    public double PerSwitchChange { get; init; }

    /// <summary>Paid for each branch that changes state from one row of a series to the next.</summary>
    public double PerSwitchOperation { get; init; }

    /// <summary>The share of a price that is paid each year. It multiplies because Math.Pow differs between platforms.</summary>
    public double Annuity()
    {
        double growth = 1;
        for (int year = 0; year < Years; year++)
            growth *= 1 + Interest;
        return growth == 1 ? 1.0 / Years : Interest * growth / (growth - 1);
    }
}
