using Headroom.Formats.Answers;
using Headroom.Formats.Studies;
using Headroom.Operation.Assets.Connections;
using Headroom.Planning.Connections;

namespace Headroom.Formats.Results;

/// <summary>A study of a campaign, with its offers or else the cause of its failure.</summary>
internal sealed record QueueRow(StudyCase Case, QueueResult? Queue, string? Error);

internal static class QueueFiles
{
    public const string CsvName = "connections.csv", JsonName = "connections.json";

    private const int Format = 1;

    public static ResultFile Json(QueueResult queue) => ResultFile.Json(JsonName, json =>
    {
        Study study = queue.Study;
        json.WriteNumber("format", Format);
        json.WriteString("release", Release.Name);
        json.WriteString("study", study.Name);
        json.WriteNumber("scenarios", study.Scenarios.Count);
        ResultJson.WriteObjects(json, "connections", study.Queue.Zip(queue.Offers).Index(), each =>
        {
            ((Asset applicant, Offer offer), QueueStory story) = (each.Item, QueueStory.Of(queue, each.Index));
            json.WriteString("name", applicant.Name);
            json.WriteString("bus", study.Network.Buses[applicant.Siting.Sites[0]].Id);
            json.WriteNumber("kw", applicant.Siting.MaxSize);
            json.WriteBoolean("fits", offer.Fits);
            json.WriteNumber("firm_kw", offer.FirmKw);
            NamedLimit.Of(study, offer.Binding).Write(json);
            json.WriteNumber("curtailed_percent", 100 * offer.CurtailedShare);
            json.WriteNumber("curtailed_hours", CurtailedHours(offer));
            json.WriteNumber("curves_percent", CurvesPercent(offer));
            json.WriteNumber("risk_hours", Hours(offer.RiskTime.Firm));
            if (offer.Fix is { } fix)
            {
                json.WriteStartObject("fix");
                ResultJson.WritePlan(json, study, new PlanResult(fix.Plan, fix.Metrics));
                json.WriteEndObject();
            }
            else
            {
                json.WriteNull("fix");
            }
            json.WriteStrings("answer", [story.Headline, story.Firm, .. new[] { story.Flexible }.OfType<string>(), .. story.Fix]);
        });
        BrokenJson.Write(json, study, queue.AlreadyBroken);
        json.WriteStrings("warnings", study.Warnings);
    });

    public static ResultFile Csv(QueueResult queue) => ResultFile.Csv(CsvName, csv =>
    {
        Study study = queue.Study;
        csv.Row(
            "name", "bus", "kw", "fits", "firm_kw", "limit", "where", "scenario", "time", "curtailed_percent", "curtailed_hours",
            "fix_annual_cost", "fix_capital_cost", "curves_percent", "risk_hours");
        foreach ((Asset applicant, Offer offer) in study.Queue.Zip(queue.Offers))
        {
            NamedLimit limit = NamedLimit.Of(study, offer.Binding);
            csv.Text(applicant.Name).Text(study.Network.Buses[applicant.Siting.Sites[0]].Id).Number(applicant.Siting.MaxSize)
                .Flag(offer.Fits).Number(offer.FirmKw).Text(limit.Limit).Text(limit.Where).Number(limit.Scenario).Text(limit.Time)
                .Number(100 * offer.CurtailedShare).Number(CurtailedHours(offer)).Number(offer.Fix?.Metrics[Metric.AnnualCost])
                .Number(offer.Fix?.Metrics[Metric.CapitalCost]).Number(CurvesPercent(offer)).Number(Hours(offer.RiskTime.Firm))
                .EndRow();
        }
    });

    /// <summary>A campaign's queues side by side. The last fix of each has all that its fixes build.</summary>
    public static ResultFile Comparison(IReadOnlyList<string> variedKeys, IReadOnlyList<QueueRow> rows) =>
        ResultFile.Csv(Results.Comparison.FileName, csv =>
        {
            csv.Row([.. variedKeys, "folder", "applicants", "fitting", "fixed", "asked_kw", "firm_kw",
                "fix_annual_cost", "error"]);
            foreach ((StudyCase study, QueueResult? queue, string? error) in rows)
            {
                foreach (string value in study.Values)
                    csv.Text(value);
                IReadOnlyList<Offer>? offers = queue?.Offers;
                csv.Text(study.Folder).Number(study.Study.Queue.Length).Number(offers?.Count(each => each.Fits))
                    .Number(offers?.Count(each => each.Fix is not null))
                    .Number(study.Study.Queue.Sum(each => each.Siting.MaxSize))
                    .Number(offers?.Sum(each => each.FirmKw)).Number(queue?.LastFix?.Metrics[Metric.AnnualCost])
                    .Text(error).EndRow();
            }
        });

    private static double? CurtailedHours(Offer offer) => offer.CurtailedShare is null ? null : Hours(offer.CurtailedTime);

    private static double? CurvesPercent(Offer offer) => offer.CurtailedShare is null ? null : 100 * offer.CurvesShare;

    private static double Hours(double share) => Math.Round(share * Costs.HoursPerYear, 6);
}
