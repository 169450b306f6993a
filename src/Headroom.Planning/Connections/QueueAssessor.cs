// The queue of connections, last in, first off.
//
// Each applicant's firm size is a capacity. One more round of the scenarios then finds what each allows it. The applicant stands
// at that, or at its full size, for all who come after it: so none of them adds to what it must give up. The risk is one for the
// whole queue, and each takes from what those before it have left.

using Headroom.Operation.Assets.Connections;
using Headroom.Planning.Budgets;
using Headroom.Planning.Capacities;

namespace Headroom.Planning.Connections;

internal static class QueueAssessor
{
    /// <summary>Curtailment is told for so many sizes.</summary>
    private const int Sizes = 30;

    /// <summary>The offers have no fixes yet.</summary>
    public static QueueResult Assess(Study study, CancellationToken cancellation)
    {
        (Study bare, List<StandingUnit> standing, List<Offer> offers) = (study.WithConnections(0), [], []);
        CapacityFinder finder = new(bare, new(study.Queue[0]), []);
        (IReadOnlyList<LimitUse> broken, RiskBudget risk) = (BrokenLimits.Of(bare, finder, cancellation), finder.Risk);
        foreach (Asset applicant in study.Queue)
        {
            (int bus, double kw) = (applicant.Siting.Sites[0], applicant.Siting.MaxSize);
            finder = new(bare, new(applicant), [.. standing]) { Restored = finder.Restored, Risk = risk };
            Bounds bounds = finder.Find([new AtOneBus(bus) { MostKw = Allowances.Reach * kw }], Ceiling.None, cancellation)[0];
            Allowances allowed = new(finder, bus, kw, Math.Min(kw, bounds.All.Kw ?? kw));
            finder.Run(finder.CreateScan(), [allowed], cancellation);
            standing.Add(allowed.Standing());
            offers.Add(Judge(study, applicant, bounds, allowed));
            risk = risk.After(allowed.Excused);
        }
        return new QueueResult(study, offers, broken);
    }

    private static Offer Judge(Study study, Asset applicant, Bounds bounds, Allowances allowed)
    {
        double kw = applicant.Siting.MaxSize, curableKw = bounds.ByFault.Under(bounds.ByOutage).Kw ?? double.PositiveInfinity;
        (bool isFirm, Curtailment curtailment) = (!(bounds.All.Kw < kw), allowed.Curtailment);
        double? share = isFirm ? 0 : curableKw < kw ? null : curtailment.ShareAt(kw);
        Loss[] byCurves = share is null ? [] : [.. allowed.TakenByCurves()];
        Loss[] lost =
        [
            .. (share > 0 ? curtailment.LostAt(kw) : []).Concat(byCurves)
                .GroupBy(each => each.Scenario, (_, parts) => parts.First() with { Kw = parts.Sum(each => each.Kw) }),
        ];
        double curvesShare = curtailment.ShareOf(byCurves, kw);
        bool fits = isFirm || (applicant.Curtailment > 0 && share <= applicant.Curtailment + Waivers.Rounding);
        return new Offer(fits, isFirm ? kw : bounds.All.Kw!.Value, isFirm ? null : bounds.All.Limit, share + curvesShare)
        {
            CurvesShare = curvesShare,
            CurtailedTime = lost.Sum(each => each.Weight),
            RiskTime = (allowed.FirmRiskTime, allowed.Excused.Sum(each => each.Weight)),
            LostKw = (lost.Sum(each => each.Weight * each.Kw), lost.Select(each => each.Kw).DefaultIfEmpty().Max()),
            BySize =
            [
                .. from size in Enumerable.Range(0, Sizes + 1).Select(step => Allowances.Reach * kw * step / Sizes)
                    .Append(bounds.All.Kw ?? 0).Order().Distinct()
                   where size <= curableKw && (size > 0 || bounds.All.Kw != 0)
                   select (size, curtailment.ShareAt(size)),
            ],
            ByHour = ByHour(study.Scenarios, lost),
        };
    }

    private static double[] ByHour(ScenarioSettings scenarios, Loss[] lost)
    {
        if (scenarios is not { Sample: null, Table.Times: { } times } || lost.Length == 0)
            return [];
        double[] byHour = new double[Offer.Months * Offer.HoursOfDay];
        foreach ((long scenario, double weight, double kw) in lost)
            byHour[((times[(int)scenario].Month - 1) * Offer.HoursOfDay) + times[(int)scenario].Hour] += weight * kw;
        return byHour;
    }
}
