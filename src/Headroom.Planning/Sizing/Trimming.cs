using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Assessment;

namespace Headroom.Planning.Sizing;

/// <summary>Cuts units down to what they are seen to use. Those left with nothing go, unless the study demands them.</summary>
internal static class Trimming
{
    /// <summary>A unit this near to its peak is left alone, so that trimming a trimmed plan changes nothing.</summary>
    private const double Share = 1e-4, Kw = 0.02;

    /// <summary>Trims the freely dispatchable generators, as the model has it.</summary>
    public static Plan Generators(Study study, Plan plan, Tally tally) => Trim(study, plan, tally, trimsConverters: false);

    /// <summary>Trims each asset that asks for it too, unless its units also stand by for outages.</summary>
    public static Plan All(Study study, Plan plan, Tally tally) => Trim(study, plan, tally, study.Contingencies is null);

    private static Plan Trim(Study study, Plan plan, Tally tally, bool trimsConverters)
    {
        List<Unit> units = [.. plan.Units];
        for (int index = units.Count - 1; index >= 0; index--)
        {
            (Unit unit, Asset asset) = (units[index], study.AssetOf(units[index]));

            // A converter keeps a little in hand, so that it can still reach the set-points that it had.
            double? needed = !tally.HasSolution ? null : asset switch
            {
                GeneratorGroup { Curtailment: >= 1 } when tally.NeededSizes[index] < (unit.Size * (1 - Share)) - Kw =>
                    tally.NeededSizes[index],
                { IsTrimmed: true } when trimsConverters => tally.NeededSizes[index] * (1 + (10 * Share)),
                _ => null,
            };
            bool isIdle = (needed ?? (unit.Kind.IsHosted ? unit.Size : null)) < Kw;
            if (isIdle && units.Count(other => (other.Kind, other.Group) == (unit.Kind, unit.Group)) > asset.Siting.MinUnits)
                units.RemoveAt(index);
            else if (needed is { } size)
                units[index] =
                    unit with { Size = Math.Min(unit.Size, Math.Max(asset.Siting.Smallest, asset.Siting.Ceiling(size))) };
        }
        return plan with { Units = units };
    }
}
