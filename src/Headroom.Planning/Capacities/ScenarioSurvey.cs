namespace Headroom.Planning.Capacities;

/// <summary>What one look at all scenarios tells, without a power flow.</summary>
/// <param name="MeanOutput">Of a kW of the unit.</param>
/// <param name="HighestLoad">The scenario in which the loads draw most.</param>
/// <param name="Outline">
/// The scenarios at the corners of the cloud of the unit's output against the network's net demand, where limits bind first.
/// </param>
internal sealed record ScenarioSurvey(double MeanOutput, long HighestLoad, long[] Outline)
{
    /// <summary>The directions in which a corner is looked for, to either side of that of most output.</summary>
    private const int Directions = 16;

    public static ScenarioSurvey Of(ScenarioDemand demand, CapacityUnit unit, double scaleKw)
    {
        (double mean, (double Kw, long Scenario) highest) = (0, (double.NegativeInfinity, 0));
        (double Reach, long Scenario)[] corners = [.. Enumerable.Repeat((double.NegativeInfinity, 0L), (2 * Directions) + 1)];
        foreach (ScenarioBatch batch in Scan.All(demand))
        {
            (double[] netKw, double[] loadKw) = (Total(demand, batch, DemandPart.Net), Total(demand, batch, DemandPart.Loads));
            foreach ((int lane, long scenario) in batch.Scenarios.Index())
            {
                double output = batch.Profile(demand.Settings.Table.IndexOf(unit.Terms.Profile))[lane];
                mean += demand.WeightOf(scenario) * output;
                highest = loadKw[lane] > highest.Kw ? (loadKw[lane], scenario) : highest;
                for (int corner = 0; corner < corners.Length; corner++)
                {
                    double lean = (corner - Directions) / (Directions + 0.5);
                    double reach = ((1 - Math.Abs(lean)) * output) + (lean * netKw[lane] / scaleKw);
                    corners[corner] = reach > corners[corner].Reach ? (reach, scenario) : corners[corner];
                }
            }
        }
        return new(mean, highest.Scenario, [.. corners.Select(corner => corner.Scenario).Distinct()]);
    }

    private static double[] Total(ScenarioDemand demand, ScenarioBatch batch, DemandPart part)
    {
        double[] total = new double[LaneSet.Capacity], kw = new double[LaneSet.Capacity], kvar = new double[LaneSet.Capacity];
        for (int bus = 0; bus < demand.Buses; bus++)
        {
            demand.At(bus, batch, kw, kvar, part);
            for (int lane = 0; lane < total.Length; lane++)
                total[lane] += kw[lane];
        }
        return total;
    }
}
