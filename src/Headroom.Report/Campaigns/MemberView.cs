using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Report.Diagrams;
using Headroom.Report.Pages;

namespace Headroom.Report.Campaigns;

/// <summary>A study of a campaign that has a result: its front, and the figures of its recommended plan.</summary>
/// <param name="Number">Its place in the campaign, from 1.</param>
/// <param name="Folder">Where its own report is, beside the campaign's.</param>
/// <param name="Values">For each varied key.</param>
/// <param name="Buses">An index into the campaign's lists of bus ids.</param>
internal sealed record MemberView(int Number, string Folder, IReadOnlyList<string> Values, int Buses)
{
    public static Quantity Hypervolume { get; } = new("hypervolume", "Hypervolume of the front", "index", Maximised: true);

    public required bool Feasible { get; init; }

    public required string Headline { get; init; }

    /// <summary>By key: the metrics, the weighted sums, and with several objectives the hypervolume.</summary>
    public required IReadOnlyDictionary<string, double> Metrics { get; init; }

    /// <summary>For each plan, the value of each objective by its key.</summary>
    public required IReadOnlyList<Dictionary<string, double>> Front { get; init; }

    public required SpreadView VoltagesPu { get; init; }

    public required double[] VoltageLimitsPu { get; init; }

    public required SeedStatistics? Seeds { get; init; }

    public static MemberView Of(int number, ComparisonRow row, StudyResult result, int buses)
    {
        PlanResult plan = result.RecommendedPlan;
        string[] keys = [.. result.Study.Objectives.Select(objective => Quantity.Of(objective, currency: "").Key)];
        Dictionary<string, double>[] front =
            [.. Quantity.Front(result).Select(values => keys.Zip(values).Distinct().ToDictionary())];
        OrderedDictionary<string, double> metrics = Quantity.ByKey(plan.Metrics);
        foreach ((string key, double value) in front[result.Recommended])
            metrics.TryAdd(key, value);
        if (keys.Length > 1 && row.Hypervolume is { } volume)
            metrics[Hypervolume.Key] = volume;
        return new MemberView(number, row.Outcome.Case.Folder, row.Outcome.Case.Values, buses)
        {
            Feasible = plan.Metrics.Feasible,
            Headline = PlanStory.Of(result, plan).Headline,
            Metrics = metrics,
            Front = front,
            VoltagesPu = SpreadView.OfVoltages(plan.VoltagesPu),
            VoltageLimitsPu = NetworkView.SharedBandPu(result.Study.Limits.ApplyTo(result.Study.Network)),
            Seeds = row.Seeds,
        };
    }
}
