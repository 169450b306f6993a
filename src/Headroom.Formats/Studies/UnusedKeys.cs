using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Assets;
using Headroom.Operation.Assets.Generators;

namespace Headroom.Formats.Studies;

/// <summary>The warning for the keys of a study that a question leaves aside.</summary>
internal static class UnusedKeys
{
    private static readonly string[] OfPlans =
        ["objectives", "decision", "robustness", "limits.generator_units", "limits.marginal_loss_percent"];

    public static IEnumerable<Fault> ByPlans(Study study) => Warning(study, "run and evaluate do", ["capacity"]);

    public static IEnumerable<Fault> ByConnect(Study study) =>
        Warning(study, "connect does", [.. OfPlans, "generators", "capacity", "limits.generation_kw"]);

    public static IEnumerable<Fault> ByCapacity(Study study)
    {
        (bool ofLoad, bool isRandom) = (study.Capacity.Of == CapacityOf.Load, study.Capacity.Spread == SpreadBy.Random);
        (bool IsUnused, string[] Keys)[] cases =
        [
            (true, [.. OfPlans, "costs", "currency", "demand_response", "scenarios.reduce", "limits.switch_changes"]),
            (true, [.. AssetSections.Listed().Where(kind => !kind.IsHosted).Select(kind => kind.Key)]),
            (study.Switching != Switching.None, ["switching"]),
            (ofLoad, ["generators", "limits.generation_kw"]),
            (!ofLoad, ["capacity.load_profile", "capacity.load_power_factor"]),
            (!isRandom, ["search", "capacity.unit_kw", "capacity.samples"]),
        ];
        IEnumerable<Fault> warnings =
            Warning(study, "capacity does", cases.Where(each => each.IsUnused).SelectMany(each => each.Keys));
        Security needed = ofLoad ? Security.Loads : Security.All;
        bool byFaults = study is { Contingencies.Secure: Security.Loads, Limits.FaultKa: not null };
        if (study.Contingencies?.Secure < needed)
            warnings = warnings.Append(new(
                study.Provenance.Files[0], "",
                byFaults
                    ? "the contingencies limit the capacity for generation only by the fault level"
                    : $"the contingencies do not limit the capacity for {study.Capacity.Of.Word()}",
                $"To keep it secure against them, give them 'secure: {needed.Word()}'"));
        if (!ofLoad && study.Generators is [var first, _, ..])
            warnings = warnings.Append(new(
                study.Provenance.Files[0], "", $"capacity is that of the first group of generators, '{first.Name}', alone",
                "To map another, put it first"));
        return warnings;
    }

    private static IEnumerable<Fault> Warning(Study study, string command, IEnumerable<string> unused) =>
        study.Provenance.Keys.Intersect(unused).ToArray() is [_, ..] keys
            ? [new Fault(study.Provenance.Files[0], "", $"{command} not use {Words.List(keys)}", "")]
            : [];
}
