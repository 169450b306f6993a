using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Planning.Assessment;
using Headroom.Planning.Sizing;
using Headroom.Search;

namespace Headroom.Planning.Candidates;

/// <summary>What a search may choose from, once the topology that it starts from is known.</summary>
internal sealed class SearchSpace
{
    /// <summary>
    /// Of one kind, unless the study demands more. A step's cost grows with the cube of the units that a limit ties together.
    /// </summary>
    public const int MostUnits = 128;

    public SearchSpace(OperatingModel model, Topology reference)
    {
        (Model, Reference) = (model, reference);
        Study study = model.Study;
        HostingWeights = HostingWeight.Of(study);
        bool IsSupplied(int bus) => reference.PlaceOf(bus).Feeder >= 0;
        bool CanHoldSop(int branch) => IsSupplied(model.Grid.Branches[branch].From) && IsSupplied(model.Grid.Branches[branch].To)
            && (reference.IsOpen(branch) || (Switches && study.Network.Branches[branch].Switchable));
        bool pricesSops = study
            .Objectives.SelectMany(objective => objective.Terms)
            .Any(term =>
                term.Metric
                    is Metric.AnnualCost
                        or Metric.CapitalCost
                        or Metric.UpkeepCost
                        or Metric.SopUtilisation
                        or Metric.RobustSopUtilisation);

        List<UnitChoice> kinds =
        [
            .. study.Generators.Select(
                (group, index) =>
                    Narrow(
                        Build.Generator, index, group.Siting, IsSupplied, study.Limits.GeneratorUnits,
                        !HostingWeight.SizingCaptures(study))),
        ];
        if (study.Sops is { } sops)
            kinds.Add(Narrow(Build.Sop, 0, sops.Siting, CanHoldSop, reference.Open.Length, pricesSops));
        if (study.Capacitors is { } banks)
            kinds.Add(Narrow(Build.Bank, 0, banks.Siting, IsSupplied, null, hasFreeSize: true));
        Choices = [.. kinds];
    }

    public OperatingModel Model { get; }

    public Topology Reference { get; }

    /// <summary>The generator groups come first, in the study's order.</summary>
    public UnitChoice[] Choices { get; }

    public HostingWeight[] HostingWeights { get; }

    /// <summary>Whether a candidate may have other open branches than the reference.</summary>
    public bool Switches => Model.Study.Switching is Switching.Static or Switching.PerScenario;

    /// <summary>
    /// Whether the upper level proposes topologies too. It leaves that to a paper's method, so that the method shows its own
    /// worth.
    /// </summary>
    public bool HandsDownTopology => Switches && Model.Study.Search.Reconfiguration == ReconfigurationMethod.Search;

    /// <summary>Whether one more unit may stand at a site, beside some others.</summary>
    public bool HasRoom(IReadOnlyList<Unit> units, int kind, int site)
    {
        int own = 0, generators = 0;
        for (int index = 0; index < units.Count; index++)
        {
            Unit unit = units[index];
            if (unit.Site == site && Choices[unit.Kind].Competes(Choices[kind]))
                return false;
            own += unit.Kind == kind ? 1 : 0;
            generators += Choices[unit.Kind].Build == Build.Generator ? 1 : 0;
        }
        return own < Choices[kind].Siting.MaxUnits && Choices[kind].Allows(site)
            && (Choices[kind].Build != Build.Generator || generators < (Model.Study.Limits.GeneratorUnits ?? int.MaxValue));
    }

    /// <summary>The plan that builds the units as they are.</summary>
    public Plan PlanOf(IReadOnlyList<int> open, IReadOnlyList<Unit> units)
    {
        IEnumerable<Unit> Only(Build build) => units.Where(unit => Choices[unit.Kind].Build == build).OrderBy(unit => unit.Site);
        return new Plan(
            open,
            [.. Only(Build.Generator).Select(unit => new GeneratorUnit(unit.Kind, unit.Site, unit.Size))],
            [.. Only(Build.Sop).Select(unit => new Sop(unit.Site, unit.Size))],
            [.. Only(Build.Bank).Select(unit => new CapacitorBank(unit.Site, unit.Size))]);
    }

    private static UnitChoice Narrow(Build build, int group, Siting siting, Func<int, bool> isUsable, int? room, bool hasFreeSize)
    {
        int[] sites = siting.Smallest() <= siting.MaxSize + 1e-9 ? [.. siting.Sites.Where(isUsable).Order()] : [];
        int most = Math.Min(
            Math.Min(siting.MaxUnits, sites.Length), Math.Min(room ?? int.MaxValue, Math.Max(MostUnits, siting.MinUnits)));
        return new UnitChoice(
            build, group, siting with { Sites = sites, MaxUnits = most, MinUnits = Math.Min(siting.MinUnits, most) },
            hasFreeSize && siting.Smallest() < siting.Floor(siting.MaxSize));
    }
}
