using Headroom.Planning.Assessment;
using Headroom.Planning.Plans;
using Headroom.Planning.Studies;

namespace Headroom.Planning.Candidates;

/// <summary>Cuts units down to what they are seen to use. Those that are left with nothing go, unless the study demands them.</summary>
internal static class Trimming
{
    /// <summary>A unit this near to its peak is left alone, so that trimming a trimmed plan changes nothing.</summary>
    private const double Share = 1e-4, Kw = 0.02;

    /// <summary>Trims the freely dispatchable generators, as the model has it.</summary>
    public static Plan Generators(Study study, Plan plan, Tally tally)
    {
        GeneratorUnit Trim(GeneratorUnit unit, int index)
        {
            GeneratorGroup group = study.Generators[unit.Group];
            bool isSlack = group.Curtailment >= 1 && tally.Heaviest.Count > 0 && tally.Peaks[index] < (unit.Kw * (1 - Share)) - Kw;
            return isSlack ? unit with { Kw = Math.Min(unit.Kw, Fit(group.Siting, tally.Peaks[index])) } : unit;
        }

        return plan with { Generators = [.. plan.Generators.Select(Trim).Where(unit => unit.Kw > 0)] };
    }

    /// <summary>Trims the SOPs too, unless they also stand by for outages.</summary>
    public static Plan All(Study study, Plan plan, Tally tally)
    {
        Plan trimmed = Generators(study, plan, tally);
        if (study.Contingencies is not null || tally.Heaviest.Count == 0)
            return trimmed;
        Sop Trim(Sop sop, int index) =>
            sop with { Kva = Math.Min(sop.Kva, Fit(study.Sops!.Siting, tally.Peaks[plan.Generators.Count + index] * (1 + (10 * Share)))) };
        return trimmed with { Sops = [.. plan.Sops.Select(Trim).Where(sop => sop.Kva > 0)] };
    }

    private static double Fit(Siting siting, double peak) =>
        peak < Kw && siting.MinUnits == 0 ? 0 : Math.Max(siting.Smallest(), siting.Ceiling(peak));
}
