using Headroom.Planning.Connections;

namespace Headroom.Planning.Wire;

/// <summary>The offers on a queue, to and from Protobuf.</summary>
internal static class QueueMessages
{
    private const int Format = 1;

    public static QueueData Write(QueueResult queue) => new()
    {
        Format = Format,
        Offers = { queue.Offers.Select((offer, applicant) => Write(offer, TranslatorOf(queue.Study, applicant))) },
        AlreadyBroken = { queue.AlreadyBroken.Select(CapacityMessages.Write) },
    };

    /// <exception cref="InvalidDataException">It is from a later release.</exception>
    public static QueueResult Read(Study study, QueueData data) => data.Format <= Format
        ? new(study, [.. data.Offers.Select((offer, applicant) => Read(offer, TranslatorOf(study, applicant)))],
            [.. data.AlreadyBroken.Select(CapacityMessages.Read)])
        : throw new InvalidDataException(
            $"The queue was saved in format {data.Format} by a later release; this one reads up to format {Format}.");

    private static Lazy<Translator> TranslatorOf(Study study, int applicant) => new(() => new(FixStudy.Of(study, applicant, [])));

    private static OfferData Write(Offer offer, Lazy<Translator> translator) => new()
    {
        Fits = offer.Fits,
        FirmKw = offer.FirmKw,
        Binding = CapacityMessages.Write(offer.Binding),
        CurtailedShare = offer.CurtailedShare ?? -1,
        CurvesShare = offer.CurvesShare,
        CurtailedTime = offer.CurtailedTime,
        FirmRiskTime = offer.RiskTime.Firm,
        FullRiskTime = offer.RiskTime.Full,
        MeanLostKw = offer.LostKw.Mean,
        MostLostKw = offer.LostKw.Most,
        SizesKw = { offer.BySize.Select(each => each.Kw) },
        Shares = { offer.BySize.Select(each => each.Share) },
        ByHour = { offer.ByHour },
        Fix = offer.Fix is not { } fix ? null : new FixData
        {
            Plan = translator.Value.Write(fix.Plan),
            Metrics = { fix.Metrics.Values.Keys.Select(MetricTraits.Key) },
            Values = { fix.Metrics.Values.Values },
            Story = { fix.Story },
        },
    };

    private static Offer Read(OfferData data, Lazy<Translator> translator) =>
        new(data.Fits, data.FirmKw, CapacityMessages.ReadBinding(data.Binding),
            data.CurtailedShare < 0 ? null : data.CurtailedShare)
        {
            CurvesShare = data.CurvesShare,
            CurtailedTime = data.CurtailedTime,
            RiskTime = (data.FirmRiskTime, data.FullRiskTime),
            LostKw = (data.MeanLostKw, data.MostLostKw),
            BySize = [.. data.SizesKw.Zip(data.Shares)],
            ByHour = data.ByHour,
            Fix = data.Fix is { } fix ? new(translator.Value.Read(fix.Plan), MetricsOf(fix), fix.Story) : null,
        };

    private static PlanMetrics MetricsOf(FixData fix)
    {
        Dictionary<string, Metric> byKey = Enum.GetValues<Metric>().ToDictionary(MetricTraits.Key);
        return new(new(fix.Metrics.Zip(fix.Values).ToDictionary(each => byKey[each.First], each => each.Second)), 0);
    }
}
