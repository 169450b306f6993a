using Headroom.Grid.Balanced;

namespace Headroom.Operation;

/// <summary>What is derived once from a study in order to operate its plans. It serves one thread.</summary>
internal sealed class OperatingModel(Study study)
{
    private readonly Memo<PerUnitNetwork> grids = new(grid => 20 * grid.Branches.Length);

    public Study Study => study;

    /// <summary>The network as given. A plan may alter its impedances and ratings: see <see cref="GridUnder"/>.</summary>
    public PerUnitNetwork Grid { get; } = study.Limits.Rate(study.Network);

    public ScenarioDemand Demand { get; } = new(study.Network, study.Scenarios);

    public Periods Periods { get; } = new(study.Scenarios, study.CouplesHours);

    public OperatingRule Rule { get; } = OperatingRule.Of(study);

    public SwitchingRule SwitchingRule => field ??= SwitchingRule.Of(study, Rule);

    public Meter Meter { get; init; } = new();

    public LimitSet Limits { get; } = LimitSet.Of(study.Limits, study.Network);

    /// <summary>The one place that chooses the power flow.</summary>
    public IPowerFlow CreateFlow() => new SweepFlow(Meter, Rule.Weights);

    public PerUnitNetwork GridUnder(Plan plan)
    {
        Network network = study.NetworkUnder(plan);
        if (ReferenceEquals(network, study.Network))
            return Grid;
        ulong key = plan.Units.Aggregate(0UL, KeyOf);
        return grids.Find(key) ?? grids.Keep(key, study.Limits.Rate(network));
    }

    /// <summary>Adds a unit to a fingerprint.</summary>
    public ulong KeyOf(ulong key, Unit unit) =>
        Fingerprint.Add(Fingerprint.Add(key, ((long)study.IndexOf(unit) << 32) + unit.Site), unit.Size);
}
