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
    /// Its network must be radial as it is switched, but for loops that stand. Its connected generators count only as standing
    /// units.
    /// </param>
    /// <param name="unit">What is tried.</param>
    /// <param name="standing">Beside what the study's network has.</param>
    public CapacityFinder(Study study, CapacityUnit unit, IReadOnlyList<StandingUnit> standing)
    {
        (this.study, Unit, this.standing, Risk) = (study, unit, standing, new(study.Limits.Risk));

        // A tap moves all feeders of its source.
        Network network = study.Find<TapChangers>() is null ? study.Network : study.Network.WithJoinedFeeders();
        Topology = Topology.Build(study.Limits.Rate(network), network.OpenBranches())
            ?? throw new ArgumentException("The network must be radial as it is switched.", nameof(study));
        demand = new ScenarioDemand(network, study.Scenarios);
        order = study.Scenarios.Sample is null ? TightestFirst() : null;
    }

    public CapacityUnit Unit { get; }

    public Topology Topology { get; }

    /// <summary>What the standing units leave of it.</summary>
    public RiskBudget Risk { get; init; }

    /// <summary>Whether outages limit the unit. A generator that may be curtailed after one still feeds into a fault.</summary>
    public bool IsSecure => KeepsItsPower || (study.Contingencies?.Secure == Security.Loads && study.Limits.FaultKa is not null);

    /// <summary>Those of the outages. A finder of the same network may lend them.</summary>
    public Restored[]? Restored { get; set; }

    /// <summary>The scenarios in which every outage is tried; null for all.</summary>
    public long[]? OutageScenarios => HasFewScenarios ? order : Survey.Outline;

    private bool HasFewScenarios => study.Scenarios.Count <= FewScenarios;

    /// <summary>After an outage.</summary>
    private bool KeepsItsPower => study.Contingencies?.Secure >= (Unit.Group is null ? Security.Loads : Security.All);

    private ScenarioSurvey Survey => field ??= ScenarioSurvey.Of(demand, Unit, LimitSet.Of(study.Limits, study.Network).ScaleKw);

    /// <summary>A workspace for one thread, on the switches as given.</summary>
    public Scan CreateScan() => new(study, Unit, new BareFlow(study, Topology, standing), demand);

    /// <summary>Null where the study has no such limit.</summary>
    public FaultCeiling? FaultsOn(BareFlow bare) => study.Limits.FaultKa is { } ka ? new(bare, ka) : null;

    public Curtailment EmptyCurtailment() => new(Survey.MeanOutput, Risk);

    /// <summary>Each listed outage, as it is restored at the highest load.</summary>
    public Restored[] Restore(CancellationToken cancellation)
    {
        lock (gate)
            return Restored ??= Restorations.Of(study, study.Contingencies!.Branches, Survey.HighestLoad, cancellation);
    }

    public BareFlow BareAfter(Restored outage) => new(study, Topology.With(outage.Open)!, standing);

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
        Ceiling[] byOutage = KeepsItsPower ? UnderOutages(sharings, most, cancellation)
            : IsSecure ? ByFaultsUnderOutages(sharings, most, cancellation)
            : most;
        SizeSearch[] searches =
            [.. placements.Select((each, at) => new SizeSearch(new(each), Risk, byFault[at].Under(ceiling)))];
        Run(scan, searches, cancellation);
        return [.. searches.Select((search, at) => new Bounds(search.Result.Under(byOutage[at]), byFault[at], byOutage[at]))];
    }

    /// <summary>A size that something stops, with the outage named as its cause.</summary>
    private static Ceiling After(Restored outage, Ceiling found) =>
        new(found.Watts, new(LimitKind.Outage, outage.Branch, found.Limit!.Value.Scenario));

    private Ceiling[] ByFaultsUnderOutages(IReadOnlyList<Sharing> sharings, Ceiling[] most, CancellationToken cancellation)
    {
        Ceiling[] least = [.. most];
        foreach (Restored outage in Restore(cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            BareFlow bare = BareAfter(outage);
            FaultCeiling faults = FaultsOn(bare)!;
            foreach ((int at, Sharing sharing) in sharings.Index())
            {
                if (faults.Lower(least[at], Unit, new(sharing, bare.Topology)) is var found && found.Watts < least[at].Watts)
                    least[at] = After(outage, found);
            }
        }
        return least;
    }

    private Ceiling[] UnderOutages(IReadOnlyList<Sharing> sharings, Ceiling[] most, CancellationToken cancellation)
    {
        (Restored[] restored, Scan scan, bool isFew) = (Restore(cancellation), CreateScan(), HasFewScenarios);
        List<(Ceiling Found, int Outage)>[] least = [.. sharings.Select(_ => new List<(Ceiling, int)>())];
        void Try(int outage, IEnumerable<int> wanted, long[]? scenarios, double margin)
        {
            scan.Bare = BareAfter(restored[outage]);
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
                   select (at, new SizeSearch(new(placement), RiskBudget.None, faults?.Lower(known, Unit, placement) ?? known)),
            ];
            scan.Run(searches.Select(each => each.Search), scenarios, cancellation);
            foreach ((int at, SizeSearch search) in searches.Where(each => each.Search.Result.Limit is not null))
            {
                least[at].Add((After(restored[outage], search.Result), outage));
                least[at] = [.. least[at].OrderBy(each => each.Found.Watts).Take(MostChecked)];
            }
        }

        for (int outage = 0; outage < restored.Length; outage++)
            Try(outage, Enumerable.Range(0, sharings.Count), OutageScenarios, isFew ? 1 : Near);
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
