// The queue of connections, last in, first off.
//
// Each applicant's firm size is a capacity. One more round of the scenarios then finds what each allows it. The applicant stands
// at that, or at its full size, for all who come after it: so none of them adds to what it must give up.

using Headroom.Operation.Assets.Connections;
using Headroom.Planning.Budgets;
using Headroom.Planning.Capacities;

namespace Headroom.Planning.Connections;

internal static class QueueAssessor
{
    /// <summary>Curtailment is told for so many sizes, up to this much of its own.</summary>
    private const int Sizes = 30;
    private const double Reach = 1.5;

    /// <summary>
    /// So many that one who is curtailed stands right on the limit, and leaves the next no room that is not there.
    /// </summary>
    private const int Halvings = 30;

    /// <summary>Without their fixes.</summary>
    public static Offer[] Assess(Study study, CancellationToken cancellation)
    {
        (Study bare, List<StandingUnit> standing, List<Offer> offers) = (study.WithConnections(0), [], []);
        (int, int[])[]? restored = null;
        foreach (Asset applicant in study.Queue)
        {
            (int bus, double kw) = (applicant.Siting.Sites[0], applicant.Siting.MaxSize);
            CapacityFinder finder = new(bare, new(applicant), [.. standing]) { Restored = restored };
            Bounds bounds = finder.Find([new AtOneBus(bus) { MostKw = Reach * kw }], Ceiling.None, cancellation)[0];
            Allowances allowed = new(finder.Unit, new(new AtOneBus(bus), finder.Topology), kw, finder.EmptyCurtailment());
            finder.Run(finder.CreateScan(), [allowed], cancellation);
            standing.Add(new StandingUnit(finder.Unit, bus, kw, allowed.Held));
            offers.Add(Judge(study, applicant, bounds, allowed.Curtailment));
            restored = finder.Restored;
        }
        return [.. offers];
    }

    private static Offer Judge(Study study, Asset applicant, Bounds bounds, Curtailment curtailment)
    {
        double kw = applicant.Siting.MaxSize, curableKw = bounds.ByFault.Under(bounds.ByOutage).Kw ?? double.PositiveInfinity;
        bool isFirm = !(bounds.All.Kw < kw);
        double? share = isFirm ? 0 : curableKw < kw ? null : curtailment.ShareAt(kw);
        (long Scenario, double Weight, double Kw)[] lost = share > 0 ? [.. curtailment.LostAt(kw)] : [];
        double[] byHour = study.Scenarios is { Sample: null, Table.Times: not null } && lost.Length > 0
            ? new double[Offer.Months * Offer.HoursOfDay]
            : [];
        foreach ((long scenario, double weight, double lostKw) in byHour.Length > 0 ? lost : [])
        {
            DateTime time = study.Scenarios.Table.Times![(int)scenario];
            byHour[((time.Month - 1) * Offer.HoursOfDay) + time.Hour] += weight * lostKw;
        }
        bool fits = isFirm || (applicant.Curtailment > 0 && share <= applicant.Curtailment + Waivers.Rounding);
        return new Offer(fits, isFirm ? kw : bounds.All.Kw!.Value, isFirm ? null : bounds.All.Limit, share)
        {
            CurtailedTime = lost.Sum(each => each.Weight),
            LostKw = (lost.Sum(each => each.Weight * each.Kw), lost.Select(each => each.Kw).DefaultIfEmpty().Max()),
            BySize =
            [
                .. from size in Enumerable.Range(0, Sizes + 1).Select(step => Reach * kw * step / Sizes)
                    .Append(bounds.All.Kw ?? 0).Order().Distinct()
                   where size <= curableKw && (size > 0 || bounds.All.Kw != 0)
                   select (size, curtailment.ShareAt(size)),
            ],
            ByHour = byHour,
        };
    }

    /// <summary>One round of the scenarios, for what each allows an applicant.</summary>
    private sealed class Allowances(CapacityUnit unit, Placement placement, double kw, Curtailment curtailment) : IScanning
    {
        private long batches;

        public Placement Placement => placement;

        public Curtailment Curtailment => curtailment;

        /// <summary>What it injects at its own size, where that is not just what its profile gives.</summary>
        public Dictionary<long, Injection> Held { get; } = [];

        public bool Visit(Scan pass)
        {
            (Attempt attempt, long[] scenarios) = (new(placement) { InstalledKw = kw }, pass.Bare.Batch.Scenarios);
            Span<double> ownKw = stackalloc double[LaneSet.Capacity], largerKw = stackalloc double[LaneSet.Capacity];
            ownKw.Fill(kw);
            largerKw.Fill(Reach * kw);
            LaneSet curtailed = pass.Trial.Curtail(attempt, ownKw, 0, Halvings);
            foreach (int lane in curtailed | pass.Trial.Curtail(
                attempt with { InstalledKw = Reach * kw }, largerKw, kw, Halvings / 2))
                curtailment.Scenarios.Add((
                    scenarios[lane], pass.Demand.WeightOf(scenarios[lane]), pass.Output[lane],
                    curtailed.Contains(lane) ? ownKw[lane] : largerKw[lane]));
            LaneSet holding = pass.Trial.Exposed - pass.Trial.Failing(attempt, ownKw, pass.Trial.Exposed);
            foreach (int lane in pass.Trial.Exposed)
            {
                double kvar = holding.Contains(lane) ? pass.Trial.Kvar(lane) : 0;
                if (curtailed.Contains(lane) || kvar != 0)
                    Held[scenarios[lane]] = (ownKw[lane] * pass.Output[lane] * unit.PerKw) + new Injection(0, kvar);
            }
            return ++batches == pass.Batches;
        }
    }
}
