using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Results;

/// <summary>voltages.csv and loadings.csv: lowest, mean and highest, for the baseline and the recommended plan.</summary>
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
            Write(csv, result.Baseline.VoltagesPu[index], 1, "F6");
            Write(csv, result.RecommendedPlan.VoltagesPu[index], 1, "F6");
            csv.EndRow();
        }
    }

    /// <summary>Lines in parallel each have a row, with their own current. The rating shown is that under the plan.</summary>
    public static void WriteLoadings(CsvWriter csv, StudyResult result)
    {
        Network network = result.Study.Limits.ApplyTo(result.Study.Network);
        Network built = result.Study.RatedUnder(result.RecommendedPlan.Plan);
        csv.Row(["branch", "from", "to", "rating_a", .. Columns("percent"), .. Columns("a")]);
        foreach ((int index, Branch branch) in network.Branches.Index()
            .Where(each => result.RecommendedPlan.Plan.Has(network, each.Index)))
        {
            foreach ((BranchMember before, BranchMember after) in branch.Members().Zip(built.Branches[index].Members()))
            {
                (double? ratingA, double? amperes) = (built.RatingA(after.Line), network.HasVoltageBase ? 1 : null);
                csv.Text(before.Line.Id).Text(network.Buses[before.Line.From].Id).Text(network.Buses[before.Line.To].Id)
                    .Number(amperes * ratingA);
                Write(csv, result.Baseline.CurrentsA[index], 100 * before.CurrentShare / network.RatingA(before.Line), "F3");
                Write(csv, result.RecommendedPlan.CurrentsA[index], 100 * after.CurrentShare / ratingA, "F3");
                Write(csv, result.Baseline.CurrentsA[index], amperes * before.CurrentShare, "F3");
                Write(csv, result.RecommendedPlan.CurrentsA[index], amperes * after.CurrentShare, "F3");
                csv.EndRow();
            }
        }
    }

    private static IEnumerable<string> Columns(string unit) =>
        Plans.SelectMany(plan => Figures.Select(figure => $"{plan}_{figure}_{unit}"));

    private static void Write(CsvWriter csv, Spread? spread, double? scale, string format) =>
        csv.Number(scale * spread?.Lowest, format).Number(scale * spread?.Mean, format).Number(scale * spread?.Highest, format);
}
