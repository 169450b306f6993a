using Headroom.Grid.Networks;
using Headroom.Operation.Assets.Connections;
using Headroom.Planning.Connections;
using static Headroom.Model.Wording.Words;

namespace Headroom.Formats.Answers;

/// <summary>The reply to one applicant, in words.</summary>
/// <param name="Request">What it asked for.</param>
/// <param name="Headline">The offer.</param>
/// <param name="Firm">What it can have with no curtailment, and what stops more.</param>
/// <param name="Flexible">What its full size would lose; null where that is firm.</param>
/// <param name="Fix">What would let it in on its own terms; empty where it fits.</param>
internal sealed record QueueStory(string Request, string Headline, string Firm, string? Flexible, IReadOnlyList<string> Fix)
{
    public static QueueStory Of(QueueResult queue, int turn)
    {
        (Study study, Offer offer, Asset applicant) = (queue.Study, queue.Offers[turn], queue.Study.Queue[turn]);
        string size = Power(applicant.Siting.MaxSize);
        return new QueueStory(
            $"At {Bus(study.Network, applicant.Siting.Sites[0])}: {string.Join(", ", applicant.Terms())}. It is "
                + $"number {turn + 1} in the queue.",
            offer switch
            {
                { Binding: null } => $"{applicant.Name} can connect its {size} as asked.",
                { Fits: true } =>
                    $"{applicant.Name} can connect its {size}, curtailed within the {Percent(applicant.Curtailment)} "
                        + "that it offers.",
                _ => $"{applicant.Name} cannot connect its {size} as asked, on the network as it is.",
            },
            FirmOf(study, offer),
            offer.Binding is null ? null : FlexibleOf(study, offer, applicant),
            offer.Fits ? [] : offer.Fix?.Story ?? NoFix(queue));
    }

    /// <summary>What is broken before any applicant.</summary>
    public static string[] Notes(QueueResult queue) => BrokenWords.Notes(queue.Study, queue.AlreadyBroken, "connection");

    /// <summary>The whole queue in a sentence.</summary>
    public static string Summary(QueueResult queue)
    {
        (int all, int fitting) = (queue.Offers.Count, queue.Offers.Count(each => each.Fits));
        int fixes = queue.Offers.Count(each => each.Fix is not null);
        string fit = all == 1 ? $"The applicant {(fitting == 1 ? "fits" : "does not fit")}"
            : fitting == all ? "Every applicant fits"
            : fitting == 0 ? "No applicant fits"
            : $"{Number(fitting)} of {Number(all)} applicants {(fitting == 1 ? "fits" : "fit")}";
        string mended = fitting == all ? ""
            : fixes == 0 ? " No fix was found."
            : fixes < all - fitting ? $" A fix was found for {Number(fixes)} of those that do not."
            : $" A fix was found for {(fixes == 1 ? "the one that does not" : "each that does not")}.";
        return $"{fit} as asked.{(all == 1 && fixes == 1 ? " A fix was found." : mended)}";
    }

    /// <summary>
    /// Of the search for a fix, the sentences that belong in a reply: what to do and each thing to build, on what condition, and
    /// at what cost.
    /// </summary>
    public static string[] OfFix(StudyResult result)
    {
        (Study study, Plan plan, PlanStory story) =
            (result.Study, result.RecommendedPlan.Plan, PlanStory.Of(result, result.RecommendedPlan));
        Network network = study.Network;
        string Name(Unit unit) => string.Join(' ', new[]
        {
            unit.Kind.IsNamed ? study.AssetOf(unit).Name : "",
            string.Join(" and ", unit.Kind.SizesOf(unit).Select(size => $"{Number(size.Value)} {size.Unit}")),
            $"{(unit.Kind.Site == SiteKind.Bus ? "at bus" : "on branch")} {unit.Kind.SiteId(network, unit.Site)}",
        }.Where(part => part != ""));
        (string Title, string[] Items)[] works =
        [
            .. plan.Units.GroupBy(
                unit => unit.Kind, (kind, units) => (Capitalised(Plural(kind.Noun)), units.Select(Name).ToArray())),
            ("Branches to open", network.BranchIds(plan.Open.Except(network.OpenBranches()))),
            ("Branches to close", network.BranchIds(network.OpenBranches().Except(plan.Open))),
        ];
        return
        [
            story.Headline, .. works.Where(each => each.Items.Length > 0)
                .Select(each => $"{each.Title}: {string.Join(", ", each.Items)}."),
            .. study.Kept.Count > 0
                ? [$"That includes what the fixes before it build: {Count(study.Kept.Count, "unit")}."]
                : (string[])[],
            .. story.Conditions, .. story.Outcome,
        ];
    }

    private static string FirmOf(Study study, Offer offer)
    {
        string? byRisk = offer.RiskTime.Firm > 0 ? $" only by {Risk(study, offer.RiskTime.Firm)}" : null;
        return offer switch
        {
            { Binding: { } limit, FirmKw: 0 } => $"No size is firm. Any would break {LimitWords.Of(study, limit)}.",
            { Binding: { } limit } =>
                $"Up to {Number(Math.Floor(offer.FirmKw))} kW is firm{byRisk}. More would break {LimitWords.Of(study, limit)}.",
            { CurvesShare: > 0 } =>
                $"Its full size is firm{byRisk}. Its own inverter curves take {Energy(offer)}. They hold it back "
                    + $"{Extent(study, offer)}.",
            _ => $"Its full size is firm{byRisk ?? ": it need never be held back"}.",
        };
    }

    private static string FlexibleOf(Study study, Offer offer, Asset applicant)
    {
        string size = Power(applicant.Siting.MaxSize);
        if (offer.CurtailedShare is null)
            return $"Holding it back in normal operation would not let the full {size} in.";
        return $"It can have the full {size} if it {(applicant is ConnectedLoad ? "forgoes" : "gives up")} {Energy(offer)}. "
            + $"It would be held back {Extent(study, offer)}."
            + (offer.CurvesShare > 0
                ? $" That includes the {Percent(offer.CurvesShare)} of its energy that its own inverter curves take."
                : "")
            + (offer.RiskTime.Full > 0 ? $" This offer rests on {Risk(study, offer.RiskTime.Full)}." : "");
    }

    private static string[] NoFix(QueueResult queue) =>
    [
        "Nothing that the study allows lets it and those before it connect as asked." + (queue.AlreadyBroken.Count > 0
            ? $" A fix must also mend the {Count(queue.AlreadyBroken.Count, "limit")} that the network already breaks."
            : ""),
    ];

    private static string Energy(Offer offer) =>
        $"{Percent(offer.CurtailedShare!.Value)} of its energy, which is {YearlyEnergy(offer.LostKw.Mean)}";

    private static string Extent(Study study, Offer offer) =>
        $"{Duration(study.Scenarios, offer.CurtailedTime)}, by up to {Power(offer.LostKw.Most)}";

    private static string Risk(Study study, double time) =>
        $"the accepted risk of {Percent(study.Limits.Risk)}: it breaks a limit {Duration(study.Scenarios, time)}";
}
