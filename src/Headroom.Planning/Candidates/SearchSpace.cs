using Headroom.Grid.Reconfiguration;
using Headroom.Operation;
using Headroom.Operation.Assets.Upgrades;
using Headroom.Planning.Sizing;

namespace Headroom.Planning.Candidates;

/// <summary>What a search may choose from, once the topology that it starts from is known.</summary>
internal sealed class SearchSpace
{
    /// <summary>Of one kind, unless the study demands more. A step's cost grows with the cube of a zone's units.</summary>
    public const int MostUnits = 128;

    /// <summary>A size that is free counts as so many choices.</summary>
    private const int StepsPerSize = 50;

    private readonly UpgradeRule upgrades;
    private readonly Unit[] newLines;

    public SearchSpace(OperatingModel model, Topology reference)
    {
        (Model, Reference) = (model, reference);
        Study study = model.Study;
        HostingWeights = HostingWeight.Of(study);
        upgrades = UpgradeRule.Of(study);
        newLines = [.. study.Assets.Index().Where(each => each.Item is Upgrade { Build: NewLine })
            .Select(each => study.UnitOf(each.Index, each.Item.Siting.Sites[0], 1))];
        Choices = [.. study.Assets.TakeWhile(asset => asset.Kind.IsBuilt).Select(Narrow)];
    }

    public OperatingModel Model { get; }

    public Topology Reference { get; }

    /// <summary>By asset of the study, as far as they are built.</summary>
    public UnitChoice[] Choices { get; }

    public HostingWeight[] HostingWeights { get; }

    /// <summary>Whether a candidate may have other open branches than the reference.</summary>
    public bool Switches => Model.Study.Switching is Switching.Static or Switching.PerScenario;

    /// <summary>
    /// Whether the upper level proposes topologies too. It leaves that to a paper's method, so that the method shows its own
    /// worth.
    /// </summary>
    public bool HandsDownTopology => Switches && Model.Study.Search.Reconfiguration == ReconfigurationMethod.Search;

    /// <summary>Whether designs have their own caps on switch changes, so that the front spans from none upward.</summary>
    public bool TradesChanges => Switches && Model.SwitchingRule.IsTraded;

    /// <summary>Roughly how many different moves lead away from one design.</summary>
    public double Neighbours =>
        Choices.Sum(choice => choice.Siting.MaxUnits * (double)(choice.Sites.Length + (StepsPerSize * choice.FreeSizes)))
        + HostingWeights.Length + (Switches ? Reference.Open.Sum(tie => Loops.Round(Reference, tie).Count) : 0);

    /// <summary>A design's own cap. One that names none, but brings a topology, has as many changes as that.</summary>
    public int? MostChanges(Design design, Topology start) =>
        design.MostChanges ?? (TradesChanges && HandsDownTopology ? Model.Study.Network.SwitchChanges(start.Open) : null);

    /// <summary>Whether one more unit may stand at a site, beside some others.</summary>
    public bool HasRoom(IReadOnlyList<DesignUnit> units, int asset, int site)
    {
        int own = 0, generators = 0;
        for (int index = 0; index < units.Count; index++)
        {
            DesignUnit unit = units[index];
            if (unit.Site == site && Choices[unit.Asset].Competes(Choices[asset]))
                return false;
            own += unit.Asset == asset ? 1 : 0;
            generators += Choices[unit.Asset].IsGenerator ? 1 : 0;
        }
        return own < Choices[asset].Siting.MaxUnits && Choices[asset].Allows(site)
            && (own > 0 || Choices[asset].MostOfItsKind == int.MaxValue || Choices[asset].MostOfItsKind
                > units.Select(unit => unit.Asset).Distinct().Count(other => Choices[other].Kind == Choices[asset].Kind))
            && (!Choices[asset].IsGenerator || generators < (Model.Study.Limits.GeneratorUnits ?? int.MaxValue));
    }

    /// <summary>Some units, with the study's kept ones in the place of any that are smaller or leave them no room.</summary>
    public DesignUnit[] Keeping(DesignUnit[] units)
    {
        Study study = Model.Study;
        if (study.Kept.Count == 0)
            return units;
        List<DesignUnit> all = [];
        foreach (Unit kept in study.Kept.Where(unit => unit.Kind.Site != SiteKind.Branch))
        {
            DesignUnit own = Array.Find(units, unit => (unit.Asset, unit.Site) == (study.IndexOf(kept), kept.Site));
            all.Add(new(study.IndexOf(kept), kept.Site,
                Math.Max(own.Size, kept.Size))
            { SecondSize = Math.Max(own.SecondSize, kept.SecondSize) });
        }
        foreach (DesignUnit unit in units.Where(unit => !IsKept(unit) && HasRoom(all, unit.Asset, unit.Site)))
            all.Add(unit);
        return [.. all.OrderBy(unit => (unit.Asset, unit.Site))];
    }

    public bool IsKept(DesignUnit unit) => Model.Study.KeptAt(Choices[unit.Asset].Kind, unit.Site) is not null;

    /// <summary>
    /// The plan that builds the units as they are, and each new line that is closed or has a unit on it. It leaves out what could
    /// do nothing: an upgrade of an open branch, and the only end of a link.
    /// </summary>
    public Plan PlanOf(Topology topology, DesignUnit[] units)
    {
        bool IsOfUse(DesignUnit unit) => Choices[unit.Asset].Kind is var kind && kind.IsJoined
            ? units.Count(other => other.Asset == unit.Asset) > 1
            : kind.Site != SiteKind.Branch || !topology.IsOpen(unit.Site);
        return Model.Study.PlanOf(
            topology.Open,
            units.Where(IsOfUse)
                .Select(unit => Model.Study.UnitOf(unit.Asset, unit.Site, unit.Size) with { SecondSize = unit.SecondSize })
                .Concat(newLines.Where(line =>
                    !topology.IsOpen(line.Site)
                        || Array.Exists(units, unit => Choices[unit.Asset].IsOnTie && unit.Site == line.Site)))
                .Union(Model.Study.Kept.Where(unit => unit.Kind.Site == SiteKind.Branch)));
    }

    private UnitChoice Narrow(Asset asset)
    {
        (Study study, Siting siting) = (Model.Study, asset.Siting);
        bool hasSize = new[] { siting, asset.SecondSiting ?? siting }.All(sizes => sizes.Smallest <= sizes.MaxSize + 1e-9);
        int[] sites = [.. siting.Sites.Where(site => hasSize && CanStand(asset.Kind.Site, site)).Order()];
        int? room = asset.Kind.IsHosted
            ? study.Limits.GeneratorUnits
            : asset.Kind.Site == SiteKind.Tie ? Reference.Open.Length
            : asset is Upgrade && (upgrades.Captures || !UpgradeRule.Chooses(asset)) ? 0
            : null;
        int most = Math.Min(
            Math.Min(siting.MaxUnits, sites.Length), Math.Min(room ?? int.MaxValue, Math.Max(MostUnits, siting.MinUnits)));

        // Sizing and trimming find the best size by themselves, unless an objective weighs what they do not see.
        bool weighsSizes = study.WantedMetrics.Any(MetricTraits.WeighsSizes);
        bool hasFreeSize = asset.Kind.IsHosted
            ? !HostingWeight.SizingCaptures(study) || (weighsSizes && study.Assets.Any(UpgradeRule.Chooses))
            : !(asset.IsTrimmed || asset.IsTrimmedLast) || weighsSizes;
        return new(asset, siting with { Sites = sites, MaxUnits = most, MinUnits = Math.Min(siting.MinUnits, most) },
            hasFreeSize);
    }

    private bool CanStand(SiteKind kind, int site)
    {
        bool IsSupplied(int bus) => Reference.PlaceOf(bus).Feeder >= 0;
        if (kind == SiteKind.Bus)
            return IsSupplied(site);
        Branch branch = Model.Study.Network.Branches[site];
        return IsSupplied(branch.From) && IsSupplied(branch.To)
            && (kind != SiteKind.Tie || Reference.IsOpen(site) || (Switches && branch.IsFree));
    }
}
