using Headroom.Operation.Assets.Generators;
using static Headroom.Model.Wording.Words;

namespace Headroom.Formats.Answers;

/// <summary>The caps that a study sets itself, as against the network's limits, which a plan has reached.</summary>
/// <param name="Reached">Each as a clause that names its key.</param>
/// <param name="StopHosting">Whether they alone leave no room for more generation.</param>
internal sealed record StudyCaps(IReadOnlyList<string> Reached, bool StopHosting)
{
    /// <summary>A budget counts as spent from this share on, since sizes come in steps.</summary>
    private const double Spent = 0.97;

    /// <summary>A size that may be any is at its cap from this share on, since solvers aim just inside.</summary>
    private const double Full = 0.9999;

    /// <summary>One branch closes, and another opens.</summary>
    private const int ChangesOfAStep = 2;

    public static StudyCaps Of(Study study, PlanResult plan)
    {
        Unit[] generators = plan.Plan.Generators;
        bool unitsTaken = generators.Length >= study.Limits.GeneratorUnits;
        bool noneCanBeAdded = unitsTaken || study.Generators.Index().All(group =>
            generators.Count(unit => unit.Group == group.Index) >= group.Item.Siting.MaxUnits
            || group.Item.Siting.Sites.All(bus => generators.Any(unit => unit.Site == bus)));
        bool noneCanGrow = generators.All(unit => IsLargest(study, unit) || FillsInverter(study, unit));
        double totalKw = generators.Sum(unit => unit.Size);
        bool totalTaken = generators.Length > 0
            && generators.All(unit => NextSize(study.AssetOf(unit).Siting, totalKw) > study.Limits.GenerationKw);

        List<string> reached = [.. plan.Plan.Units.Where(unit => unit.Kind.SizeUnit != "").GroupBy(study.IndexOf)
            .SelectMany(units => OfAsset(study, [.. units]))];
        if (unitsTaken && generators.Length > 0)
            reached.Add($"limits.generator_units of {Number(generators.Length)}");
        if (totalTaken)
            reached.Add($"limits.generation_kw of {Amount(study.Limits.GenerationKw!.Value, "kW")}");
        reached.AddRange(
            from use in plan.Limits
            where !LimitStory.IsOfNetwork(use.Kind) && use.Kind is not (LimitKind.Generation or LimitKind.GeneratorKva)
            where use.Kind == LimitKind.SwitchChanges ? use.Value + ChangesOfAStep > use.Limit : use.Value >= Spent * use.Limit
            select use.Kind == LimitKind.Curtailment
                ? $"curtailment of {Number(use.Limit)} % for {study.Producers[use.Place].Name}"
                : $"limits.{use.Kind.Key()}{(use.Kind.Words().Unit == "%" ? "_percent" : "")} of {Number(use.Limit)}");
        if (study.Limits.Risk > 0 && plan.Metrics.Values.GetValueOrDefault(Metric.ViolationShare) >= Spent * study.Limits.Risk)
            reached.Add($"limits.risk of {Percent(study.Limits.Risk)}");
        return new StudyCaps(reached, totalTaken || (generators.Length > 0 && noneCanBeAdded && noneCanGrow));
    }

    private static IEnumerable<string> OfAsset(Study study, Unit[] units)
    {
        Asset asset = study.AssetOf(units[0]);
        (Siting siting, AssetKind kind) = (asset.Siting, asset.Kind);
        string owner = kind.IsHosted ? asset.Name : Plural(kind.Noun);
        string Which(int count) => count == units.Length ? "" : $" ({Number(count)} of {Count(units.Length, "unit")})";
        if (units.Count(unit => IsLargest(study, unit)) is > 0 and var largest)
            yield return $"max_{kind.SizeKey} of {Amount(siting.MaxSize, kind.SizeUnit)} for {owner}{Which(largest)}";
        if (asset.SecondSiting is { } second
            && units.Count(unit => unit.SecondSize >= Full * second.Floor(second.MaxSize)) is > 0 and var full)
            yield return $"max_{kind.SecondSizeKey} of {Amount(second.MaxSize, kind.SecondSizeUnit)} for {owner}{Which(full)}";
        if (kind.IsJoined)
            yield break;
        if (asset is GeneratorGroup { MaxKva: { } kva } && units.Count(unit => FillsInverter(study, unit)) is > 0 and var filled)
            yield return $"max_kva of {Amount(kva, "kVA")} for {owner}{Which(filled)}";
        if (units.Length >= siting.Sites.Count)
            yield return $"the {(units.Length > 1 ? Count(units.Length, "site") : "one site")} listed for {owner}";
        else if (units.Length >= siting.MaxUnits)
            yield return $"max_units of {Number(siting.MaxUnits)} for {owner}";
    }

    private static bool IsLargest(Study study, Unit unit) =>
        study.AssetOf(unit).Siting is var siting && unit.Size >= Full * siting.Floor(siting.MaxSize);

    /// <summary>Whether a generator that may not be curtailed would pass its inverter's rating at its next size.</summary>
    private static bool FillsInverter(Study study, Unit unit) =>
        study.GroupOf(unit) is { MaxKva: { } kva, Curtailment: 0 } group
        && NextSize(group.Siting, unit.Size) * group.PeakIn(study.Scenarios.Table) > kva;

    private static double NextSize(Siting siting, double size) => siting.Step is { } step ? size + step : size / Full;
}
