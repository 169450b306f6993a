using Headroom.Formats.Studies;
using Headroom.Formats.Tables;
using Headroom.Search.Fronts;
using MathNet.Numerics.Statistics;

namespace Headroom.Formats.Results;

/// <summary>How one study of a campaign ended: with a result, or with the cause of having none.</summary>
internal sealed record CaseOutcome(StudyCase Case, StudyResult? Result, string? Failure = null);

/// <param name="Outcome">The study.</param>
/// <param name="Objective">With one objective, its value: a single metric in its own sign, or the weighted sum.</param>
/// <param name="Hypervolume">
/// From 0 to 1, on a scale that all studies with the same objectives share; 0 with no feasible plan.
/// </param>
internal sealed record ComparisonRow(CaseOutcome Outcome, double? Objective, double? Hypervolume)
{
    /// <summary>Over the studies that differ from this one only in <c>search.seed</c>; null where that does not vary.</summary>
    public SeedStatistics? Seeds { get; init; }
}

/// <summary>Of the objective, or with several of the hypervolume, over the seeds that have a feasible plan.</summary>
internal sealed record SeedStatistics(
    string Of, int Count, double Best, double Median, double Worst, double Mean, double? StandardDeviation);

/// <summary>The studies of a campaign side by side.</summary>
internal sealed record Comparison(IReadOnlyList<string> VariedKeys, IReadOnlyList<ComparisonRow> Rows)
{
    public const string FileName = "comparison.csv";

    /// <summary>A little past the worst value, so that the ends of a front count too.</summary>
    private const double Reference = 1.1;

    private static readonly string[] SeedColumns = ["of", "feasible", "best", "median", "worst", "mean", "std"];

    /// <summary>Whether each study has operated one given plan, and none has searched.</summary>
    public bool IsEvaluation { get; init; }

    /// <param name="variedKeys">Of the campaign's <see cref="StudyFile"/>.</param>
    /// <param name="outcomes">For each of its cases, in order.</param>
    public static Comparison Of(IReadOnlyList<string> variedKeys, IReadOnlyList<CaseOutcome> outcomes)
    {
        ComparisonRow[] rows = new ComparisonRow[outcomes.Count];
        IEnumerable<int> all = Enumerable.Range(0, rows.Length);
        foreach (int[] alike in all.GroupBy(row => Goals(outcomes[row])).Select(group => group.ToArray()))
        {
            double[] volumes = Hypervolumes([.. alike.Select(row => Points(outcomes[row].Result))]);
            foreach ((int row, double volume) in alike.Zip(volumes))
                rows[row] = new ComparisonRow(
                    outcomes[row], ObjectiveOf(outcomes[row].Result), outcomes[row].Result is null ? null : volume);
        }

        int seedAxis = variedKeys.ToList().FindIndex(key => key.Equals("search.seed", StringComparison.OrdinalIgnoreCase));
        foreach (IGrouping<string, int> repeats in all.Where(_ => seedAxis >= 0)
            .GroupBy(row => ApartFrom(seedAxis, outcomes[row].Case)))
        {
            SeedStatistics? statistics = OverSeeds([.. repeats.Select(row => rows[row])]);
            foreach (int row in repeats)
                rows[row] = rows[row] with { Seeds = statistics };
        }
        return new Comparison(variedKeys, rows);
    }

    public ResultFile ToFile() => ResultFile.Csv(FileName, Write);

    private static string Goals(CaseOutcome outcome) =>
        string.Join(';', outcome.Case.Study.Objectives.Select(objective => string.Join('+', objective.Terms.Order())));

    private static string ApartFrom(int axis, StudyCase study) =>
        string.Join('\n', study.Values.Where((_, index) => index != axis));

    private static bool IsMaximised(Objective objective) => objective.Terms is [(Metric metric, 1)] && metric.IsMaximised();

    private static double? ObjectiveOf(StudyResult? result) =>
        result?.Study.Objectives is [Objective only]
            ? only.Score(result.RecommendedPlan.Metrics) * (IsMaximised(only) ? -1 : 1)
            : null;

    private static double[][] Points(StudyResult? result) =>
    [
        .. (result?.Plans ?? []).Where(plan => plan.Metrics.Feasible)
            .Select(plan => result!.Study.Objectives.Select(objective => objective.Score(plan.Metrics)).ToArray()),
    ];

    /// <summary>Each objective runs from 0 at its best over all the fronts to 1 at its worst.</summary>
    private static double[] Hypervolumes(double[][][] fronts)
    {
        double[][] pooled = [.. fronts.SelectMany(front => front)];
        if (pooled.Length == 0)
            return new double[fronts.Length];
        (double Best, double Worst)[] ranges =
            [.. pooled[0].Select((_, axis) => (pooled.Min(point => point[axis]), pooled.Max(point => point[axis])))];
        double[] corner = [.. ranges.Select(_ => 1.0)];
        return [.. fronts.Select(front => Hypervolume.Of(front.Select(point => point.Zip(ranges, Scaled).ToArray()), corner))];

        static double Scaled(double value, (double Best, double Worst) range) =>
            range.Worst > range.Best ? (value - range.Best) / (range.Worst - range.Best) / Reference : 0;
    }

    private static SeedStatistics? OverSeeds(ComparisonRow[] repeats)
    {
        IReadOnlyList<Objective> objectives = repeats[0].Outcome.Case.Study.Objectives;
        double[] values =
        [
            .. repeats.Where(row => row.Outcome.Result is { RecommendedPlan.Metrics.Feasible: true })
                .Select(row => row.Objective ?? row.Hypervolume!.Value).Order(),
        ];
        if (values.Length == 0)
            return null;
        (double best, double worst) = objectives is [Objective only] && !IsMaximised(only)
            ? (values[0], values[^1])
            : (values[^1], values[0]);
        return new SeedStatistics(
            objectives.Count == 1 ? "objective" : "hypervolume",
            values.Length,
            best,
            SortedArrayStatistics.Median(values),
            worst,
            ArrayStatistics.Mean(values),
            values.Length > 1 ? ArrayStatistics.StandardDeviation(values) : null);
    }

    private void Write(CsvWriter csv)
    {
        Metric[] metrics = FrontCsv.MetricsOf(Rows.Select(row => row.Outcome.Result?.RecommendedPlan).OfType<PlanResult>());
        bool bySeed = Rows.Any(row => row.Seeds is not null);
        csv.Row(
        [
            .. VariedKeys, "folder", "feasible", .. metrics.Select(MetricTraits.Key), "plans", "objective", "hypervolume",
            .. SeedColumns.Where(_ => bySeed).Select(name => $"seeds_{name}"), "error",
        ]);
        foreach (ComparisonRow row in Rows)
        {
            (StudyCase study, StudyResult? result, string? failure) = row.Outcome;
            foreach (string value in study.Values)
                csv.Text(value);
            csv.Text(study.Folder).Flag(result is { RecommendedPlan.Metrics.Feasible: true });
            FrontCsv.WriteMetrics(csv, metrics, result?.RecommendedPlan);
            csv.Number(result?.Plans.Count).Number(row.Objective).Number(row.Hypervolume);
            if (bySeed)
            {
                csv.Text(row.Seeds?.Of).Number(row.Seeds?.Count ?? 0).Number(row.Seeds?.Best).Number(row.Seeds?.Median)
                    .Number(row.Seeds?.Worst).Number(row.Seeds?.Mean).Number(row.Seeds?.StandardDeviation);
            }
            csv.Text(failure).EndRow();
        }
    }
}
