using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Sizing;

/// <summary>
/// Cuts units down to what they are seen to use. Those that are left with nothing go, unless the study demands them.
/// </summary>
internal static class Trimming
{
    /// <summary>A unit this near to its peak is left alone, so that trimming a trimmed plan changes nothing.</summary>
    private const double Share = 1e-4, Kw = 0.02;

    /// <summary>Trims the freely dispatchable generators, as the model has it.</summary>
    public static Plan Generators(Study study, Plan plan, Tally tally)
    {
        List<GeneratorUnit> units = [.. plan.Generators];
        for (int index = units.Count - 1; index >= 0; index--)
        {
            (GeneratorUnit unit, GeneratorGroup group) = (units[index], study.Generators[units[index].Group]);
            bool isSlack =
                group.Curtailment >= 1 && tally.Heaviest.Count > 0 && tally.Peaks[index] < (unit.Kw * (1 - Share)) - Kw;
            double neededKw = isSlack ? tally.Peaks[index] : unit.Kw;
            if (neededKw < Kw && units.Count(other => other.Group == unit.Group) > group.Siting.MinUnits)
                units.RemoveAt(index);
            else if (isSlack)
                units[index] = unit with { Kw = Math.Min(unit.Kw, Fit(group.Siting, neededKw)) };
        }
        return plan with { Generators = units };
    }

    /// <summary>Trims the SOPs too, unless they also stand by for outages.</summary>
    public static Plan All(Study study, Plan plan, Tally tally)
    {
        List<Sop> sops = [.. plan.Sops];
        for (int index = sops.Count - 1; index >= 0 && study.Contingencies is null && tally.Heaviest.Count > 0; index--)
        {
            double neededKva = tally.Peaks[plan.Generators.Count + index] * (1 + (10 * Share));
            if (neededKva < Kw && sops.Count > study.Sops!.Siting.MinUnits)
                sops.RemoveAt(index);
            else
                sops[index] = sops[index] with { Kva = Math.Min(sops[index].Kva, Fit(study.Sops!.Siting, neededKva)) };
        }
        return Generators(study, plan, tally) with { Sops = sops };
    }

    private static double Fit(Siting siting, double size) => Math.Max(siting.Smallest(), siting.Ceiling(size));
}
