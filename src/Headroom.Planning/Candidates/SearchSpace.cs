using Headroom.Grid.Reconfiguration;
using Headroom.Operation;
using Headroom.Planning.Sizing;

namespace Headroom.Planning.Candidates;

/// <summary>What a search may choose from, once the topology that it starts from is known.</summary>
internal sealed class SearchSpace
{
    /// <summary>Of one kind, unless the study demands more. A step's cost grows with the cube of a zone's units.</summary>
    public const int MostUnits = 128;

    public SearchSpace(OperatingModel model, Topology reference)
    {
        (Model, Reference) = (model, reference);
        Study study = model.Study;
        HostingWeights = HostingWeight.Of(study);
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
            && (!Choices[asset].IsGenerator || generators < (Model.Study.Limits.GeneratorUnits ?? int.MaxValue));
    }

    /// <summary>The plan that builds the units as they are.</summary>
    public Plan PlanOf(IReadOnlyList<int> open, IEnumerable<DesignUnit> units) =>
        Model.Study.PlanOf(open, units.Select(unit => Model.Study.UnitOf(unit.Asset, unit.Site, unit.Size)));

    private UnitChoice Narrow(Asset asset)
    {
        (Study study, Siting siting) = (Model.Study, asset.Siting);
        bool hasSize = siting.Smallest <= siting.MaxSize + 1e-9;
        int[] sites = [.. siting.Sites.Where(site => hasSize && CanStand(asset.Kind.Site, site)).Order()];
        int? room = asset.Kind.IsHosted
            ? study.Limits.GeneratorUnits
            : asset.Kind.Site == SiteKind.Tie ? Reference.Open.Length : null;
        int most = Math.Min(
            Math.Min(siting.MaxUnits, sites.Length), Math.Min(room ?? int.MaxValue, Math.Max(MostUnits, siting.MinUnits)));

        // Sizing and trimming find the best size by themselves, unless an objective weighs what they do not see.
        bool hasFreeSize = asset.Kind.IsHosted
            ? !HostingWeight.SizingCaptures(study)
            : !asset.IsTrimmed || study.WantedMetrics.Any(metric => metric.WeighsSizes());
        return new(asset.Kind, siting with { Sites = sites, MaxUnits = most, MinUnits = Math.Min(siting.MinUnits, most) },
            hasFreeSize);
    }

    private bool CanStand(SiteKind kind, int site)
    {
        bool IsSupplied(int bus) => Reference.PlaceOf(bus).Feeder >= 0;
        if (kind == SiteKind.Bus)
            return IsSupplied(site);
        Branch branch = Model.Study.Network.Branches[site];
        return IsSupplied(branch.From) && IsSupplied(branch.To)
            && (kind != SiteKind.Tie || Reference.IsOpen(site) || (Switches && branch.Switchable));
    }
}
