using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Planning.Capacities;
using Headroom.Planning.Connections;
using Headroom.Report.Campaigns;
using Headroom.Report.Capacities;
using Headroom.Report.Pages;
using Headroom.Report.Queues;
using Headroom.Report.Studies;

namespace Headroom.Report;

/// <summary>Results as one HTML page that needs no other file and no network.</summary>
internal static class ReportWriter
{
    public const string FileName = "report.html";

    /// <summary>The report of a search or an evaluation. Its charts show the rows of each <see cref="Charted"/>.</summary>
    public static ResultFile Of(StudyResult result, IReadOnlyList<OperationRow[]> charted) =>
        new(
            FileName,
            stream =>
            {
                StudyView view = StudyView.Of(result, charted);
                new Page(view.Name, "study.js") { PlainText = [.. PlanStory.Answer(result), .. view.Notes, .. view.Warnings] }
                    .Write(stream, view);
            });

    public static ResultFile Of(CapacityMap map) => new(FileName, stream =>
    {
        CapacityView view = CapacityView.Of(map);
        new Page(view.Name, "capacity.js") { PlainText = [view.Headline, .. view.Outcome, .. view.Notes] }.Write(stream, view);
    });

    /// <summary>The report of the campaign <paramref name="name"/>, which links to each study's own in its folder.</summary>
    public static ResultFile Of(string name, Comparison comparison) => new(FileName, stream =>
    {
        CampaignView view = CampaignView.Of(name, comparison);
        new Page(view.Name, "campaign.js") { PlainText = [view.Headline, .. view.Outcome, .. view.Notes] }.Write(stream, view);
    });

    /// <inheritdoc cref="Of(string, Comparison)"/>
    public static ResultFile Of(string name, CapacityComparison comparison) => new(FileName, stream =>
    {
        CapacitiesView view = CapacitiesView.Of(name, comparison);
        new Page(view.Name, "capacities.js") { PlainText = [view.Headline, .. view.Outcome, .. view.Notes] }.Write(stream, view);
    });

    public static ResultFile Of(QueueResult queue) => new(FileName, stream =>
    {
        QueueView view = QueueView.Of(queue);
        new Page(view.Name, "connect.js") { PlainText = [view.Headline, .. view.Applicants.Select(each => each.Story.Headline)] }
            .Write(stream, view);
    });

    /// <inheritdoc cref="Of(string, Comparison)"/>
    public static ResultFile Of(string name, IReadOnlyList<string> variedKeys, IReadOnlyList<QueueRow> rows) =>
        new(FileName, stream =>
    {
        QueuesView view = QueuesView.Of(name, variedKeys, rows);
        new Page(view.Name, "queues.js") { PlainText = [view.Headline, .. view.Notes] }.Write(stream, view);
    });
}
