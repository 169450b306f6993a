using Headroom.Formats.Answers;
using Headroom.Operation.Assets.Connections;
using Headroom.Planning.Connections;
using Headroom.Report.Wording;

namespace Headroom.Report.Queues;

/// <summary>The data of the report on a queue of connections; Scripts/data.d.ts is its other half.</summary>
internal sealed record QueueView(string Name, string Subtitle, string Headline, IReadOnlyList<ApplicantView> Applicants)
{
    /// <summary>What every reply rests on.</summary>
    public required string Basis { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required string Currency { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    public static QueueView Of(QueueResult queue)
    {
        Study study = queue.Study;
        return new QueueView(
            study.Name, StudyFacts.Subtitle(study), QueueStory.Summary(queue),
            [.. queue.Offers.Select((_, turn) => ApplicantView.Of(queue, turn))])
        {
            Basis = $"{Formats.Answers.Basis.Of(study)} Voltage may be from {Words.Bands(study.Limits.ApplyTo(study.Network))}.",
            Notes = QueueStory.Notes(queue),
            Currency = study.Costs.Currency,
            Warnings = study.Warnings,
            Facts = StudyFacts.WithMeans(FixStudy.Of(study, queue.Offers.Count - 1, [])),
        };
    }
}

/// <summary>The reply to one applicant.</summary>
internal sealed record ApplicantView(string Name, string Bus, double Kw, bool Fits, double FirmKw, QueueStory Story)
{
    /// <summary>At its full size; null where curtailment does not help.</summary>
    public required double? CurtailedPercent { get; init; }

    /// <summary>Whether its own curves take some of that. The figures by size leave this out.</summary>
    public required bool IsCapped { get; init; }

    /// <summary>Whether its full size breaks a limit where the risk lets it.</summary>
    public required bool TakesRisk { get; init; }

    /// <summary>Of its energy, what it offers to give up.</summary>
    public required double OfferedPercent { get; init; }

    /// <summary>Null where it needs no fix, or has none.</summary>
    public required double? FixPrice { get; init; }

    /// <summary>Each a size in kW, and the percent of its energy that must go.</summary>
    public required IReadOnlyList<double[]> BySize { get; init; }

    /// <summary>By month and then hour of the day. Empty where nothing is curtailed, or the scenarios have no times.</summary>
    public required IReadOnlyList<double> LostKwh { get; init; }

    public static ApplicantView Of(QueueResult queue, int turn)
    {
        (Study study, Offer offer, Asset applicant) = (queue.Study, queue.Offers[turn], queue.Study.Queue[turn]);
        return new ApplicantView(
            applicant.Name, study.Network.Buses[applicant.Siting.Sites[0]].Id, applicant.Siting.MaxSize, offer.Fits, offer.FirmKw,
            QueueStory.Of(queue, turn))
        {
            CurtailedPercent = 100 * offer.CurtailedShare,
            IsCapped = offer.CurvesShare > 0,
            TakesRisk = offer.RiskTime.Full > 0,
            OfferedPercent = 100 * applicant.Curtailment,
            FixPrice = offer.Fix is { } fix ? study.CapitalOf(fix.Plan).Price : null,
            BySize = [.. offer.BySize.Select(each => new[] { each.Kw, 100 * each.Share })],
            LostKwh = [.. offer.ByHour.Select(kw => Math.Round(kw * Costs.HoursPerYear, 1))],
        };
    }
}
