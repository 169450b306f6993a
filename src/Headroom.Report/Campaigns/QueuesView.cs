using Headroom.Formats.Results;
using Headroom.Report.Wording;

namespace Headroom.Report.Campaigns;

/// <summary>The data of the report on a campaign's queues; Scripts/data.d.ts is its other half.</summary>
internal sealed record QueuesView(
    string Name, string Subtitle, IReadOnlyList<string> Keys, IReadOnlyList<QueueMemberView> Members)
{
    public required string Headline { get; init; }

    /// <summary>Why each study that has no result failed.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    public static QueuesView Of(string name, IReadOnlyList<string> keys, IReadOnlyList<QueueRow> rows)
    {
        QueueMemberView[] members =
        [
            .. from row in rows.Index()
               where row.Item.Queue is not null
               let queue = row.Item.Queue!
               select new QueueMemberView(
                   row.Index + 1, row.Item.Case.Folder, row.Item.Case.Values, queue.Offers.Count,
                   queue.Offers.Count(each => each.Fits),
                   queue.Offers.Count(each => each.Fix is not null), queue.Offers.Sum(each => each.FirmKw),
                   queue.LastFix?.Metrics[Metric.AnnualCost]),
        ];
        return new QueuesView(name, CampaignWords.Subtitle(keys, rows.Count), keys, members)
        {
            Headline = $"All applicants fit as asked in "
                + $"{Words.Number(members.Count(each => each.Fitting == each.Applicants))} of "
                + $"{Words.Count(rows.Count, "study")}.",
            Notes = [.. rows.Index().Where(row => row.Item.Queue is null)
                .Select(row => CampaignWords.Failure(keys, row.Index + 1, row.Item.Case, row.Item.Error))],
            Warnings = [.. rows.SelectMany(row => row.Case.Study.Warnings).Distinct()],
            Facts = CampaignWords.Facts(
                keys, [.. rows.Select(row => row.Case)], [.. rows.Select(row => StudyFacts.Grid(row.Case.Study))]),
        };
    }
}

/// <summary>A study of the campaign that has a result. Its number counts from 1, and its own report is in its folder.</summary>
internal sealed record QueueMemberView(
    int Number, string Folder, IReadOnlyList<string> Values, int Applicants, int Fitting, int Fixes, double FirmKw,
    double? AnnualCost);
