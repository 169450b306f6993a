using Headroom.Grid.Reconfiguration;
using Headroom.Grid.Topologies;
using Headroom.Planning.Metrics;
using Headroom.Planning.Operation;
using Headroom.Planning.Plans;
using Headroom.Planning.Studies;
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
        Appetites = Appetite.Of(study);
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

        List<Kind> kinds =
        [
            .. study.Generators.Select(
                (group, index) =>
                    Narrow(
                        Build.Generator, index, group.Siting, IsSupplied, study.Limits.GeneratorUnits,
                        !Appetite.SizingCaptures(study))),
        ];
        if (study.Sops is { } sops)
            kinds.Add(Narrow(Build.Sop, 0, sops.Siting, CanHoldSop, reference.Open.Length, pricesSops));
        if (study.Capacitors is { } banks)
            kinds.Add(Narrow(Build.Bank, 0, banks.Siting, IsSupplied, null, hasFreeSize: true));
        Kinds = [.. kinds];
    }

    public OperatingModel Model { get; }

    public Topology Reference { get; }

    /// <summary>The generator groups come first, in the study's order.</summary>
    public Kind[] Kinds { get; }

    public Appetite[] Appetites { get; }

    /// <summary>Whether a candidate may have other open branches than the reference.</summary>
    public bool Switches => Model.Study.Switching is Switching.Static or Switching.PerScenario;

    /// <summary>
    /// Whether the upper level proposes topologies too. It leaves that to a paper's method, so that the method shows its own
    /// worth.
    /// </summary>
    public bool HandsDownTopology => Switches && Model.Study.Search.Reconfiguration == ReconfigurationMethod.Search;

    /// <summary>Units that the study demands and the plan lacks count as violation.</summary>
    public static Score ScoreOf(Study study, PlanMetrics metrics, Plan plan)
    {
        int missing = Math.Max(0, (study.Sops?.Siting.MinUnits ?? 0) - plan.Sops.Count)
            + Math.Max(0, (study.Capacitors?.Siting.MinUnits ?? 0) - plan.Capacitors.Count);
        for (int group = 0; group < study.Generators.Count; group++)
        {
            if (study.Generators[group].Siting.MinUnits is > 0 and var least)
                missing += Math.Max(0, least - plan.Generators.Count(unit => unit.Group == group));
        }
        return new Score([.. study.Objectives.Select(objective => objective.Score(metrics))], metrics.Violation + missing);
    }

    /// <summary>Whether one more unit may stand at a site, beside some others.</summary>
    public bool HasRoom(IReadOnlyList<Unit> units, int kind, int site)
    {
        int own = 0, generators = 0;
        for (int index = 0; index < units.Count; index++)
        {
            Unit unit = units[index];
            if (unit.Site == site && Kinds[unit.Kind].Competes(Kinds[kind]))
                return false;
            own += unit.Kind == kind ? 1 : 0;
            generators += Kinds[unit.Kind].Build == Build.Generator ? 1 : 0;
        }
        return own < Kinds[kind].Siting.MaxUnits && Kinds[kind].Allows(site)
            && (Kinds[kind].Build != Build.Generator || generators < (Model.Study.Limits.GeneratorUnits ?? int.MaxValue));
    }

    /// <summary>The plan that builds the units as they are.</summary>
    public Plan PlanOf(IReadOnlyList<int> open, IReadOnlyList<Unit> units)
    {
        IEnumerable<Unit> Only(Build build) => units.Where(unit => Kinds[unit.Kind].Build == build).OrderBy(unit => unit.Site);
        return new Plan(
            open,
            [.. Only(Build.Generator).Select(unit => new GeneratorUnit(unit.Kind, unit.Site, unit.Size))],
            [.. Only(Build.Sop).Select(unit => new Sop(unit.Site, unit.Size))],
            [.. Only(Build.Bank).Select(unit => new CapacitorBank(unit.Site, unit.Size))]);
    }

    private static Kind Narrow(Build build, int group, Siting siting, Func<int, bool> isUsable, int? room, bool hasFreeSize)
    {
        int[] sites = siting.Smallest() <= siting.MaxSize + 1e-9 ? [.. siting.Sites.Where(isUsable).Order()] : [];
        int most = Math.Min(
            Math.Min(siting.MaxUnits, sites.Length), Math.Min(room ?? int.MaxValue, Math.Max(MostUnits, siting.MinUnits)));
        return new Kind(
            build, group, siting with { Sites = sites, MaxUnits = most, MinUnits = Math.Min(siting.MinUnits, most) },
            hasFreeSize && siting.Smallest() < siting.Floor(siting.MaxSize));
    }
}
