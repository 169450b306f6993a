using Headroom.Grid.PowerFlow;

namespace Headroom.Operation;

/// <summary>What is derived once from a study in order to operate its plans. It serves one thread.</summary>
internal sealed class OperatingModel(Study study)
{
    private readonly Memo<PerUnitNetwork> grids = new(grid => 20 * grid.Branches.Length);
    private readonly Dictionary<Unit, BranchVariant> variants = [];

    public Study Study => study;

    /// <summary>The network as given. A plan may alter its impedances and ratings: see <see cref="GridUnder"/>.</summary>
    public PerUnitNetwork Grid { get; } = study.Limits.Rate(study.Network);

    public ScenarioDemand Demand { get; } = new(study.Network, study.Scenarios);

    public Periods Periods { get; } = new(study.Scenarios, study.CouplesHours);

    public OperatingRule Rule { get; } = OperatingRule.Of(study);

    public SwitchingRule SwitchingRule => field ??= SwitchingRule.Of(study, Rule);

    /// <summary>Whether a search judges a plan that holds by what it builds alone, however well that is operated.</summary>
    public bool RanksBySizes { get; } = study is { Contingencies: null, Robustness: null, Limits.MarginalLossPercent: null }
        && study.WantedMetrics.All(metric => metric is Metric.HostingKw or Metric.SwitchChanges)
        && study.Assets.All(asset => asset.Curtailment == 0 || asset.Kind.IsHosted);

    public Meter Meter { get; init; } = new(study.Network.FlowWeight());

    public LimitSet Limits { get; } = LimitSet.Of(study.Limits, study.Network);

    /// <summary>The one place that chooses the power flow.</summary>
    public IPowerFlow CreateFlow() => new CircuitFlow(Meter, Rule.Weights, study.Limits.VoltageChangePu is not null);

    public PerUnitNetwork GridUnder(Plan plan)
    {
        IEnumerable<Unit> altering = plan.Units.Where(unit => unit.Kind.Site == SiteKind.Branch);
        ulong key = altering.Aggregate(0UL, KeyOf);
        return key == 0 ? Grid : grids.Find(key) ?? grids.Keep(key, Grid.With(altering.Select(VariantOf)));
    }

    /// <summary>The branch that a unit stands on, as the unit alters it.</summary>
    public BranchVariant VariantOf(Unit unit) => variants.TryGetValue(unit, out BranchVariant? known)
        ? known
        : variants[unit] = new(Grid, unit.Site, study.AssetOf(unit).Alter(Grid.Network.Branches[unit.Site], unit));

    /// <summary>Adds a unit to a fingerprint.</summary>
    public ulong KeyOf(ulong key, Unit unit)
    {
        key = Fingerprint.Add(Fingerprint.Add(key, ((long)study.IndexOf(unit) << 32) + unit.Site), unit.Size);
        return unit is { SecondSize: 0, Link: 0 } ? key : Fingerprint.Add(Fingerprint.Add(key, unit.SecondSize), unit.Link);
    }
}
