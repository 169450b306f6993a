namespace Headroom.Report.Studies;

/// <summary>A plan, and the scenarios in which the report charts its operation.</summary>
/// <param name="Plan">Of the result.</param>
/// <param name="AsGiven">For the baseline, whose switches stay as they are.</param>
/// <param name="Scenarios">In order. A study of one scenario has no charts, and so none.</param>
internal sealed record Charted(Plan Plan, bool AsGiven, long[] Scenarios)
{
    /// <summary>The baseline, and then each plan.</summary>
    public static Charted[] Of(StudyResult result)
    {
        Study study = result.Study;
        long[] dense = Sample(1), thin = Sample(result.Plans.Count);

        // Where hours are coupled, one row costs its whole day, so fewer days are shown in full.
        if (thin.Length < study.Scenarios.Count && new Periods(study.Scenarios, study.CouplesHours) is { AreDays: true } periods)
            thin = [.. periods.Chunks(thin.Where((_, index) => index % periods.Longest == 0), 1).SelectMany(day => day)];
        return
        [
            new(result.Baseline.Plan, AsGiven: true, dense),
            .. result.Plans.Select((plan, index) => new Charted(plan.Plan, false, index == result.Recommended ? dense : thin)),
        ];

        long[] Sample(int plans) =>
            study.Scenarios.Count > 1 ? SeriesView.Sample(study.Scenarios.Count, study.Network.Buses.Count, plans) : [];
    }
}
