using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Results;

/// <summary>The files of voltages and loadings: lowest, mean and highest, for the baseline and the recommended plan.</summary>
internal static class SpreadCsv
{
    private static readonly string[] Plans = ["baseline", "plan"];
    private static readonly string[] Figures = ["lowest", "mean", "highest"];

    public static void WriteVoltages(CsvWriter csv, StudyResult result)
    {
        Dictionary<int, Spread?>[] unbalances =
            [.. new[] { result.Baseline, result.RecommendedPlan }.Select(plan => plan.Phases?.Unbalance.ToDictionary())
                .OfType<Dictionary<int, Spread?>>()];
        csv.Row(["bus", .. Columns("pu"), .. unbalances.Length == 0 ? [] : Columns("unbalance_percent")]);
        foreach ((int index, Bus bus) in result.Study.Network.Buses.Index())
        {
            csv.Text(bus.Id);
            Write(csv, result.Baseline.VoltagesPu[index], 1, "F6");
            Write(csv, result.RecommendedPlan.VoltagesPu[index], 1, "F6");
            foreach (Dictionary<int, Spread?> unbalance in unbalances)
                Write(csv, unbalance.GetValueOrDefault(index), 1, "F4");
            csv.EndRow();
        }
    }

    /// <summary>Lines in parallel each have a row, with their own current. The rating shown is that under the plan.</summary>
    public static void WriteLoadings(CsvWriter csv, StudyResult result)
    {
        Network network = result.Study.Limits.ApplyTo(result.Study.Network);
        Network built = result.Study.RatedUnder(result.RecommendedPlan.Plan);
        (Func<int, BranchMember, Spread?> today, Func<int, BranchMember, Spread?> planned) =
            (CurrentsOf(network, result.Baseline), CurrentsOf(built, result.RecommendedPlan));
        csv.Row(["branch", "from", "to", "rating_a", .. Columns("percent"), .. Columns("a")]);
        foreach ((int index, Branch branch) in network.Branches.Index()
            .Where(each => result.RecommendedPlan.Plan.Has(network, each.Index)))
        {
            foreach ((BranchMember before, BranchMember after) in branch.Members().Zip(built.Branches[index].Members()))
            {
                (double? ratingA, double? amperes) = (built.RatingA(after.Line), network.HasVoltageBase ? 1 : null);
                csv.Text(before.Line.Id).Text(network.Buses[before.Line.From].Id).Text(network.Buses[before.Line.To].Id)
                    .Number(amperes * ratingA);
                Write(csv, today(index, before), 100 * before.CurrentShare / network.RatingA(before.Line), "F3");
                Write(csv, planned(index, after), 100 * after.CurrentShare / ratingA, "F3");
                Write(csv, today(index, before), amperes * before.CurrentShare, "F3");
                Write(csv, planned(index, after), amperes * after.CurrentShare, "F3");
                csv.EndRow();
            }
        }
    }

    public static void WritePhaseVoltages(CsvWriter csv, StudyResult result)
    {
        csv.Row(["bus", "phase", .. Columns("pu")]);
        foreach ((((int bus, Leg leg), Spread? before), (_, Spread? after)) in
            result.Baseline.Phases!.Legs.Zip(result.RecommendedPlan.Phases!.Legs))
        {
            csv.Text(result.Study.Network.Buses[bus].Id).Text(leg.Name);
            Write(csv, before, 1, "F6");
            Write(csv, after, 1, "F6");
            csv.EndRow();
        }
    }

    public static void WritePhaseCurrents(CsvWriter csv, StudyResult result)
    {
        csv.Row(["branch", "phase", .. Columns("a")]);
        foreach ((((_, string line, int node), Spread? before), (_, Spread? after)) in
            result.Baseline.Phases!.Conductors.Zip(result.RecommendedPlan.Phases!.Conductors)
                .Where(each => result.RecommendedPlan.Plan.Has(result.Study.Network, each.First.At.Branch)))
        {
            csv.Text(line).Number(node);
            Write(csv, before, 1, "F3");
            Write(csv, after, 1, "F3");
            csv.EndRow();
        }
    }

    /// <summary>
    /// By branch and line, the current that the line has its share of. In a bank each has its fullest conductor's.
    /// </summary>
    private static Func<int, BranchMember, Spread?> CurrentsOf(Network network, PlanResult plan)
    {
        ILookup<string, Spread?>? conductors = plan.Phases?.Conductors.ToLookup(each => each.At.Line, each => each.A);
        return (branch, member) => network.Branches[branch].IsBank && member.CurrentShare == 1
            ? conductors![member.Line.Id].MaxBy(each => each?.Highest)
            : plan.CurrentsA[branch];
    }

    private static IEnumerable<string> Columns(string unit) =>
        Plans.SelectMany(plan => Figures.Select(figure => $"{plan}_{figure}_{unit}"));

    private static void Write(CsvWriter csv, Spread? spread, double? scale, string format) =>
        csv.Number(scale * spread?.Lowest, format).Number(scale * spread?.Mean, format).Number(scale * spread?.Highest, format);
}
