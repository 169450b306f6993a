// The capacity for a unit, by cutting a size down.
//
// Each search holds the largest size that the scenarios so far allow. A batch of 16 scenarios is tried at that size, in one
// power flow of the unit's feeder; only a scenario that fails is solved for its own largest size. The batches go round
// until all have held at the final size, so the cost is about one power flow of a feeder per search and scenario.
//
// Outages are too many for that. Each one's switches are tried in the scenarios at the corners of the year, and the few that
// allow least are then tried in all.

using Headroom.Operation.Assets.Taps;

namespace Headroom.Planning.Capacities;

/// <summary>A capacity does not depend on which others are found with it. Threads may share a finder.</summary>
internal sealed class CapacityFinder
{
    /// <summary>Up to so many scenarios, every outage is tried in all.</summary>
    private const int FewScenarios = 256;

    /// <summary>Of the outages that allow no more than this times the least, so many are tried in all scenarios.</summary>
    private const double Near = 1.03;
    private const int MostChecked = 8;

    private readonly Study study;
    private readonly IReadOnlyList<StandingUnit> standing;
    private readonly ScenarioDemand demand;
    private readonly long[]? order;
    private readonly Lock gate = new();

    /// <param name="study">
    /// Its network must be radial as it is switched, but for loops that stand. Its connected generators count only as standing units.
    /// </param>
    /// <param name="unit">What is tried.</param>
    /// <param name="standing">Beside what the study's network has.</param>
    public CapacityFinder(Study study, CapacityUnit unit, IReadOnlyList<StandingUnit> standing)
    {
        (this.study, Unit, this.standing) = (study, unit, standing);

        // A tap moves all feeders of its source.
        Network network = study.Find<TapChangers>() is null ? study.Network : study.Network.WithJoinedFeeders();
        Topology = Topology.Build(study.Limits.Rate(network), network.OpenBranches())
            ?? throw new ArgumentException("The network must be radial as it is switched.", nameof(study));
        demand = new ScenarioDemand(network, study.Scenarios);
        order = study.Scenarios.Sample is null ? TightestFirst() : null;
    }

    public CapacityUnit Unit { get; }

    public Topology Topology { get; }

    /// <summary>Generators that may be curtailed after an outage never fail one.</summary>
    public bool IsSecure => study.Contingencies?.Secure >= (Unit.Group is null ? Security.Loads : Security.All);

    /// <summary>Those of the outages. A finder of the same network may lend them.</summary>
    public (int Branch, int[] Open)[]? Restored { get; set; }

    private ScenarioSurvey Survey => field ??= ScenarioSurvey.Of(demand, Unit, LimitSet.Of(study.Limits, study.Network).ScaleKw);

    /// <summary>A workspace for one thread, on the switches as given.</summary>
    public Scan CreateScan() => new(study, Unit, new BareFlow(study, Topology, standing), demand);

    /// <summary>Null where the study has no such limit.</summary>
    public FaultCeiling? FaultsOn(BareFlow bare) => study.Limits.FaultKa is { } ka ? new(bare, ka) : null;

    public Curtailment EmptyCurtailment() => new(Survey.MeanOutput, study.Limits.Risk);

    /// <summary>Takes searches through all scenarios.</summary>
    public void Run(Scan scan, IEnumerable<IScanning> searches, CancellationToken cancellation) =>
        scan.Run(searches, order, cancellation);

    /// <summary>For each of some sharings, the size that all limits allow.</summary>
    /// <param name="sharings">Of buses that are supplied.</param>
    /// <param name="ceiling">What holds for them all.</param>
    /// <param name="cancellation">Ends it.</param>
    public Bounds[] Find(IReadOnlyList<Sharing> sharings, Ceiling ceiling, CancellationToken cancellation)
    {
        Scan scan = CreateScan();
        (FaultCeiling? faults, Placement[] placements) =
            (FaultsOn(scan.Bare), [.. sharings.Select(each => new Placement(each, Topology))]);
        Ceiling[] most = [.. sharings.Select(each => Ceiling.At(each.MostKw, null))];
        Ceiling[] byFault = [.. placements.Zip(most, (each, own) => faults?.Lower(own, Unit, each) ?? own)];
        Ceiling[] byOutage = IsSecure ? UnderOutages(sharings, most, cancellation) : most;
        SizeSearch[] searches =
            [.. placements.Select((each, at) => new SizeSearch(new(each), study.Limits.Risk, byFault[at].Under(ceiling)))];
        Run(scan, searches, cancellation);
        return [.. searches.Select((search, at) => new Bounds(search.Result.Under(byOutage[at]), byFault[at], byOutage[at]))];
    }

    private Ceiling[] UnderOutages(IReadOnlyList<Sharing> sharings, Ceiling[] most, CancellationToken cancellation)
    {
        lock (gate)
            Restored ??= Restorations.Of(study, Survey.HighestLoad, cancellation);
        (Scan scan, bool isFew) = (CreateScan(), study.Scenarios.Count <= FewScenarios);
        List<(Ceiling Found, int Outage)>[] least = [.. sharings.Select(_ => new List<(Ceiling, int)>())];
        void Try(int outage, IEnumerable<int> wanted, long[]? scenarios, double margin)
        {
            (int branch, int[] open) = Restored[outage];
            scan.Bare = new BareFlow(study, Topology.With(open)!, standing);
            FaultCeiling? faults = FaultsOn(scan.Bare);
            (int At, SizeSearch Search)[] searches =
            [
                .. from at in wanted
                   let placement = new Placement(sharings[at], scan.Bare.Topology)
                   where placement.Parts.Length > 0
                   orderby placement.Parts[0].Feeder
                   let known = least[at] is [var first, ..]
                       ? most[at].Under(new((long)(margin * first.Found.Watts), null))
                       : most[at]
                   select (at, new SizeSearch(new(placement), 0, faults?.Lower(known, Unit, placement) ?? known)),
            ];
            scan.Run(searches.Select(each => each.Search), scenarios, cancellation);
            foreach ((int at, SizeSearch search) in searches.Where(each => each.Search.Result.Limit is not null))
            {
                least[at].Add(
                    (new(search.Result.Watts, new(LimitKind.Outage, branch, search.Result.Limit!.Value.Scenario)), outage));
                least[at] = [.. least[at].OrderBy(each => each.Found.Watts).Take(MostChecked)];
            }
        }

        for (int outage = 0; outage < Restored.Length; outage++)
            Try(outage, Enumerable.Range(0, sharings.Count), isFew ? order : Survey.Outline, isFew ? 1 : Near);
        ILookup<int, int> nearest = least.Index().Where(_ => !isFew)
            .SelectMany(own => own.Item.Where(each => each.Found.Watts <= Near * own.Item[0].Found.Watts), (own, each) =>
                (each.Outage, own.Index))
            .ToLookup(each => each.Outage, each => each.Index);
        foreach (IGrouping<int, int> outage in nearest.OrderBy(each => each.Key))
            Try(outage.Key, outage, order, 1);
        return [.. least.Zip(most, (own, none) => own.Count > 0 ? own[0].Found : none)];
    }

    /// <summary>
    /// Much output and little load usually bind a generator, and much of both a load. A size that is final early need not be
    /// tried twice.
    /// </summary>
    private long[] TightestFirst()
    {
        ScenarioTable table = study.Scenarios.Table;
        (int output, int load) = (table.IndexOf(Unit.Terms.Profile), table.IndexOf(Load.DefaultProfile));
        double Value(int column, int row) => column < 0 ? 1 : table.Columns[column][row];
        return
        [
            .. Enumerable.Range(0, table.Count).OrderBy(row => (-Value(output, row), Unit.PerKw.Kw * Value(load, row)))
                .Select(row => (long)row),
        ];
    }
}

/// <summary>What stops a unit: all limits together, and each of the two that no curtailment helps against.</summary>
internal readonly record struct Bounds(Ceiling All, Ceiling ByFault, Ceiling ByOutage);
