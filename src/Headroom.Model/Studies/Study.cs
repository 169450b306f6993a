using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;

namespace Headroom.Model.Studies;

/// <summary>A checked study: buses and branches are indices into its network, and every default is filled in.</summary>
internal sealed record Study(string Name, Network Network, IReadOnlyList<Objective> Objectives)
{
    public ScenarioSettings Scenarios { get; init; } = new(ScenarioTable.Nominal);

    public LimitRules Limits { get; init; } = new();

    public Switching Switching { get; init; } = Switching.Static;

    /// <summary>What may be built, and then what is only controlled. Generators come first, and kinds stay together.</summary>
    public IReadOnlyList<Asset> Assets
    {
        get;
        init => field = [.. value.OrderBy(asset => (!asset.Kind.IsHosted, !asset.Kind.IsBuilt)).GroupBy(asset => asset.Kind)
            .SelectMany(kind => kind)];
    } = [];

    public ContingencyRules? Contingencies { get; init; }

    public Robustness? Robustness { get; init; }

    public Costs Costs { get; init; } = new();

    public SearchSettings Search { get; init; } = new();

    public Decision Decision { get; init; } = new();

    public CapacitySettings Capacity { get; init; } = new();

    /// <summary>Units that are built already: every plan of a search has them, at no less than these sizes.</summary>
    public IReadOnlyList<Unit> Kept { get; init; } = [];

    /// <summary>What was assumed or left out in reading it and its files. Results and reports repeat these.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public Provenance Provenance { get; init; } = new([], IsSynthetic: false);

    /// <summary>Whether what a device does in one row of a day bears on the next.</summary>
    public bool CouplesHours => Assets.Any(asset => asset.CouplesHours);

    /// <summary>Every metric that an objective has a term for.</summary>
    public IEnumerable<Metric> WantedMetrics => Objectives.SelectMany(objective => objective.Terms).Select(term => term.Metric);

    /// <summary>Those of its assets that a plan builds, in their order.</summary>
    public IEnumerable<AssetKind> BuiltKinds => Assets.Select(asset => asset.Kind).Where(kind => kind.IsBuilt).Distinct();

    /// <summary>The asset of a kind that has no groups, if the study has it.</summary>
    public T? Find<T>()
        where T : Asset => Assets.OfType<T>().SingleOrDefault();

    public Unit? KeptAt(AssetKind kind, int site)
    {
        foreach (Unit unit in Kept)
        {
            if (unit.Kind == kind && unit.Site == site)
                return unit;
        }
        return null;
    }

    /// <summary>The index of a unit's asset.</summary>
    public int IndexOf(Unit unit) => FirstOf(unit.Kind) + unit.Group;

    public Asset AssetOf(Unit unit) => Assets[IndexOf(unit)];

    /// <summary>A unit of one of its assets, by the asset's index.</summary>
    public Unit UnitOf(int asset, int site, double size) =>
        new(Assets[asset].Kind, asset - FirstOf(Assets[asset].Kind), site, size);

    /// <summary>Puts units in the order that a plan keeps them in.</summary>
    public Plan PlanOf(IReadOnlyList<int> open, IEnumerable<Unit> units) =>
        new(open, [.. units.OrderBy(unit => (FirstOf(unit.Kind), unit.Kind.IsJoined ? unit.Group : 0, unit.Link, unit.Site))]);

    /// <summary>All that is operated under a plan: its own units, and then the equipment that is there already.</summary>
    public List<Unit> UnitsUnder(Plan plan)
    {
        List<Unit> units = [.. plan.Units];
        for (int asset = 0; asset < Assets.Count; asset++)
        {
            foreach (int site in Assets[asset].Kind.IsBuilt ? [] : Assets[asset].Siting.Sites)
                units.Add(UnitOf(asset, site, Assets[asset].Siting.MaxSize));
        }
        return units;
    }

    /// <summary>With the loops that these open branches leave solved as they stand, and not opened.</summary>
    public Study AsItStands(IEnumerable<int> open) => this with { Network = Network.WithLoops(open) };

    /// <summary>The network with the study's bands and ratings, once a plan is built.</summary>
    public Network RatedUnder(Plan plan)
    {
        Network rated = Limits.ApplyTo(Network);
        Branch[] branches = [.. rated.Branches];
        foreach (Unit unit in plan.Units.Where(unit => unit.Kind.Site == SiteKind.Branch))
            branches[unit.Site] = AssetOf(unit).Alter(branches[unit.Site], unit);
        return rated with { Branches = branches };
    }

    /// <summary>What a plan costs to buy, its switch changes included, and the share of that which is paid each year.</summary>
    public (double Price, double Yearly) CapitalOf(Plan plan)
    {
        (double usual, double own, double ownYearly) = (0, 0, 0);
        foreach (Unit unit in plan.Units)
        {
            double price = AssetOf(unit).PriceOf(unit);
            if (AssetOf(unit).Years is { } years)
                (own, ownYearly) = (own + price, ownYearly + (Costs.Annuity(years) * price));
            else
                usual += price;
        }
        usual += Costs.PerSwitchChange * plan.SwitchChanges(Network);
        return (usual + own, (Costs.Annuity() * usual) + ownYearly);
    }

    private int FirstOf(AssetKind kind)
    {
        for (int index = 0; index < Assets.Count; index++)
        {
            if (Assets[index].Kind == kind)
                return index;
        }
        throw new ArgumentException($"The study has no {kind.Key}.", nameof(kind));
    }
}

internal enum Switching
{
    None,

    /// <summary>Reconfigure the bare network, then keep that.</summary>
    First,
    Static,
    PerScenario,
}

/// <summary>Each branch is taken out alone, in every scenario.</summary>
internal sealed record ContingencyRules(IReadOnlyList<int> Branches, double HoursPerYear = 1, bool RestoreBySwitching = true)
{
    /// <summary>For how long a battery must keep up what it gives in an outage.</summary>
    public double RepairHours { get; init; } = 4;

    public Security Secure { get; init; }
}

/// <summary>What a feasible plan must keep up in each outage and scenario.</summary>
internal enum Security
{
    None,

    /// <summary>All load that switching can reach is supplied within the limits.</summary>
    Loads,

    /// <summary>The same, with no generator curtailed further.</summary>
    All,
}

/// <summary>How far each metric may move before a forecast error counts as breaking the plan.</summary>
internal sealed record Robustness(IReadOnlyList<(Metric Metric, double Amount)> Tolerances, double ReferenceRadius);
