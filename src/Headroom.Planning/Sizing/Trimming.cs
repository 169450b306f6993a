using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Assessment;

namespace Headroom.Planning.Sizing;

/// <summary>Cuts units down to what they are seen to use. Those left with nothing go, unless the study demands them.</summary>
internal static class Trimming
{
    /// <summary>A unit this near to its peak is left alone, so that trimming a trimmed plan changes nothing.</summary>
    private const double Share = 1e-4, Kw = 0.02;

    /// <summary>A converter or a store keeps this much in hand, so that it can still reach the set-points that it had.</summary>
    private const double InHand = 1e-3;

    /// <summary>
    /// On the full set: trims the freely dispatchable generators, as the model has it, and of a search's plan what asks for that.
    /// </summary>
    public static Plan Last(Study study, Plan plan, Tally tally, bool isSearched) =>
        Trim(study, plan, tally, asset => isSearched && asset.IsTrimmedLast, leastCut: 2 * InHand);

    /// <summary>On a working set. What is trimmed last is trimmed here too only where its size counts.</summary>
    public static Plan All(Study study, Plan plan, Tally tally) => Trim(
        study, plan, tally, asset =>
            asset.IsTrimmed || (asset.IsTrimmedLast && study.WantedMetrics.Any(MetricTraits.WeighsSizes)),
        leastCut: 0);

    /// <summary>Where outages count, only generators are trimmed: other units also stand by for those.</summary>
    private static Plan Trim(Study study, Plan plan, Tally tally, Func<Asset, bool> isTrimmed, double leastCut)
    {
        double? Needed(int index, double size) => study.AssetOf(plan.Units[index % plan.Units.Count]) switch
        {
            _ when !tally.HasSolution => null,
            GeneratorGroup { Curtailment: >= 1 } when tally.NeededSizes[index] < (size * (1 - Share)) - Kw =>
                tally.NeededSizes[index],
            var asset when study.Contingencies is null && isTrimmed(asset) && tally.NeededSizes[index] < size * (1 - leastCut) =>
                tally.NeededSizes[index] * (1 + InHand),
            _ => null,
        };
        bool IsIdle(int index) =>
            (Needed(index, plan.Units[index].Size) ?? (plan.Units[index].Kind.IsHosted ? plan.Units[index].Size : null)) < Kw;

        List<Unit> units = [.. plan.Units];
        for (int index = units.Count - 1; index >= 0; index--)
        {
            (Unit unit, Asset asset) = (units[index], study.AssetOf(units[index]));

            Unit? kept = study.KeptAt(unit.Kind, unit.Site);

            // A link that works at all keeps two ends.
            bool isDemanded = units.Count(other => (other.Kind, other.Group) == (unit.Kind, unit.Group)) <= asset.Siting.MinUnits
                || (units.Count(unit.IsJoinedTo) == 2
                    && plan.Units.Where((other, at) => unit.IsJoinedTo(other) && !IsIdle(at)).Any());
            if (IsIdle(index) && !isDemanded && kept is null)
            {
                units.RemoveAt(index);
                continue;
            }
            units[index] = unit with
            {
                Size = Math.Max(kept?.Size ?? 0, Cut(asset.Siting, unit.Size, Needed(index, unit.Size))),
                SecondSize = asset.SecondSiting is { } second
                    ? Math.Max(kept?.SecondSize ?? 0,
                        Cut(second, unit.SecondSize, Needed(plan.Units.Count + index, unit.SecondSize)))
                    : 0,
            };
        }
        return plan with { Units = units };
    }

    private static double Cut(Siting siting, double size, double? needed) =>
        needed is { } least ? Math.Min(size, Math.Max(siting.Smallest, siting.Ceiling(least))) : size;
}
