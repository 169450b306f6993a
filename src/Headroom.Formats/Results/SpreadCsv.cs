using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Model.Results;

namespace Headroom.Formats.Results;

/// <summary>
/// voltages.csv and loadings.csv: lowest, mean and highest over the scenarios, for the baseline and the recommended plan.
/// </summary>
internal static class SpreadCsv
{
    private static readonly string[] Plans = ["baseline", "plan"];
    private static readonly string[] Figures = ["lowest", "mean", "highest"];

    public static void WriteVoltages(CsvWriter csv, StudyResult result)
    {
        csv.Row(["bus", .. Columns("pu")]);
        foreach ((int index, Bus bus) in result.Study.Network.Buses.Index())
        {
            csv.Text(bus.Id);
            Write(csv, result, plan => plan.VoltagesPu[index], 1, "F6");
            csv.EndRow();
        }
    }

    /// <summary>Lines in parallel each have a row, with their own current.</summary>
    public static void WriteLoadings(CsvWriter csv, StudyResult result)
    {
        Network network = result.Study.Network;
        csv.Row(["branch", "from", "to", "rating_a", .. Columns("percent"), .. Columns("a")]);
        foreach ((int index, Branch branch) in network.Branches.Index())
        {
            foreach ((Branch line, double share) in branch.Members())
            {
                double? ratingA = result.Study.Limits.RatingA(index, line);
                csv.Text(line.Id).Text(network.Buses[line.From].Id).Text(network.Buses[line.To].Id)
                    .Number(network.HasVoltageBase ? ratingA : null);
                Write(csv, result, plan => plan.CurrentsA[index], 100 * share / ratingA, "F3");
                Write(csv, result, plan => plan.CurrentsA[index], network.HasVoltageBase ? share : null, "F3");
                csv.EndRow();
            }
        }
    }

    private static IEnumerable<string> Columns(string unit) =>
        Plans.SelectMany(plan => Figures.Select(figure => $"{plan}_{figure}_{unit}"));

    private static void Write(CsvWriter csv, StudyResult result, Func<PlanResult, Spread?> spreadOf, double? scale, string format)
    {
        foreach (Spread? spread in new[] { result.Baseline, result.RecommendedPlan }.Select(spreadOf))
            csv.Number(scale * spread?.Lowest, format).Number(scale * spread?.Mean, format)
                .Number(scale * spread?.Highest, format);
    }
}
