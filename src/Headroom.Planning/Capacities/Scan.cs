namespace Headroom.Planning.Capacities;

/// <summary>A search that sees the scenarios batch by batch, round and round, until it is done.</summary>
internal interface IScanning
{
    Placement Placement { get; }

    /// <summary>The scan's trial is loaded with its placement. True when it needs no more.</summary>
    bool Visit(Scan pass);
}

/// <summary>Takes searches through some scenarios on one topology. They share each batch's flow without a unit.</summary>
/// <param name="study">Without its connections.</param>
/// <param name="unit">What is tried.</param>
/// <param name="bare">On the topology.</param>
/// <param name="demand">Of the study.</param>
internal sealed class Scan(Study study, CapacityUnit unit, BareFlow bare, ScenarioDemand demand)
{
    private long[]? order;

    public BareFlow Bare { get; set; } = bare;

    public UnitTrial Trial { get; } = new(study, unit);

    /// <summary>A second workspace, for one scenario at many sizes.</summary>
    public UnitTrial Zoom { get; } = new(study, unit);

    public ScenarioDemand Demand => demand;

    public long Batches => (Count + LaneSet.Capacity - 1) / LaneSet.Capacity;

    /// <summary>By lane, the unit's profile in the present batch.</summary>
    public ReadOnlySpan<double> Output => Bare.Batch.Profile(study.Scenarios.Table.IndexOf(unit.Terms.Profile));

    private long Count => order?.Length ?? study.Scenarios.Count;

    /// <summary>It is quickest where the searches of a feeder stand together.</summary>
    /// <param name="searches">None depends on the others.</param>
    /// <param name="scenarios">In the order to take them; null for all, as they come.</param>
    /// <param name="cancellation">Is looked at before each visit.</param>
    public void Run(IEnumerable<IScanning> searches, long[]? scenarios, CancellationToken cancellation)
    {
        order = scenarios;
        List<IScanning> open = [.. searches];
        for (long batch = 0; open.Count > 0; batch = (batch + 1) % Batches)
        {
            Bare.Solve(BatchOf(demand, order, batch));
            open.RemoveAll(search =>
            {
                cancellation.ThrowIfCancellationRequested();
                Trial.Load(Bare, search.Placement);
                return search.Visit(this);
            });
        }
    }

    /// <summary>Some scenarios, or else all as they come.</summary>
    public static IEnumerable<ScenarioBatch> All(ScenarioDemand demand, long[]? scenarios = null) =>
        Enumerable.Sequence(0, ((scenarios?.Length ?? demand.Settings.Count) - 1) / LaneSet.Capacity, 1)
            .Select(batch => BatchOf(demand, scenarios, batch));

    private static ScenarioBatch BatchOf(ScenarioDemand demand, long[]? order, long index)
    {
        long first = index * LaneSet.Capacity;
        Span<long> scenarios = stackalloc long[(int)Math.Min(LaneSet.Capacity, (order?.Length ?? demand.Settings.Count) - first)];
        for (int lane = 0; lane < scenarios.Length; lane++)
            scenarios[lane] = order?[first + lane] ?? (first + lane);
        return new ScenarioBatch(demand, scenarios);
    }
}
