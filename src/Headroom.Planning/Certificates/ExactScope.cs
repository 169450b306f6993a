using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Taps;

namespace Headroom.Planning.Certificates;

/// <summary>Which studies the exact method takes.</summary>
internal static class ExactScope
{
    /// <summary>Branches times scenarios in one model. Past it, a single linear program takes minutes.</summary>
    public const int MostBranchFlows = 5000;

    public static bool IsHosting(Study study) => study.Objectives is [{ Terms: [(Metric.HostingKw, > 0)] }];

    public static bool FitsOneModel(Study study) => study.Scenarios.Count * study.Network.Branches.Count <= MostBranchFlows;

    public static string Remedy(Study study) =>
        "Change that, or choose a search.method that takes it: nsga2, mopso"
        + (study.Objectives.Count == 1 ? ", momvo or dc-hss" : " or momvo");

    /// <summary>The path of each key that asks for something the model lacks, and what that is.</summary>
    public static IEnumerable<(string Key, string Lack)> Lacks(Study study)
    {
        bool hosting = IsHosting(study), curtails = study.Generators.Any(group => group.Curtailment > 0);
        bool losses =
            study.Objectives is [{ Terms: var terms }]
            && terms.All(term =>
                term is (Metric.LossKw or Metric.BranchLossKw or Metric.VoltageDeviation or Metric.LoadBalance, >= 0));
        Network network = study.Network;
        Branch? negative = network.Branches.FirstOrDefault(branch => branch.ROhm < 0 || branch.XOhm < 0);
        (bool Applies, string Key, string Lack)[] all =
        [
            (!hosting && !losses, "objectives",
                "any objective but hosting_kw alone, or one sum of loss_kw, voltage_deviation and load_balance"),
            .. study.Assets.Where(asset => !asset.Kind.IsHosted && asset is not TapChangers)
                .DistinctBy(asset => asset.Kind.Key).Select(asset => (true, asset.Kind.Key, Words.Plural(asset.Kind.Noun))),
            (study.Contingencies is not null, "contingencies", "contingencies"),
            (study.Robustness is not null, "robustness", "robustness"),
            (study.Switching == Switching.PerScenario, "switching", "switching in each scenario"),
            (study.Switching == Switching.Static && study.Limits.SwitchChanges is not null, "limits.switch_changes",
                "a cap on switch changes, unless switching is first or none"),
            (study.Limits.Risk > 0, "limits.risk", "scenarios outside the limits"),
            (study.Limits.MarginalLossPercent is not null, "limits.marginal_loss_percent", "a limit on marginal loss"),
            (study.Limits.VoltageChangePu is not null, "limits.voltage_change_pu", "a limit on voltage change"),
            (study.Limits.OneWay.Count > 0, "limits.one_way", "one-way branches"),
            (study.Limits.FaultKa is not null, "faults", "a limit on the fault level"),
            (study.Generators.Any(group => group.Curves is not null), "generators", "Volt-VAr and Volt-Watt curves"),
            (network.HasPhases, "network",
                "a network that is solved phase by phase (a study with 'phases: balanced' takes its balanced equivalent)"),
            (network.Branches.Any(branch => branch.IsInLoop), "network", "a closed loop that no switch can break"),
            (study.Scenarios.Sample is not null, "scenarios.sample", "sampled scenarios"),
            (network.RegulatedTaps().Length > 0, "controls", "regulators that act"),
            (curtails, "generators", "curtailment"),
            (losses && study.Find<TapChangers>() is not null, "tap_changer", "a tap changer unless the objective is hosting_kw"),
            (negative is not null, "network", $"a negative resistance or reactance, as in branch '{negative?.Id}'"),
            (network.Sources.Any(source => source.ROhm < 0 || source.XOhm < 0), "network",
                "a source with a negative resistance or reactance"),
            (network.Branches.Count > MostBranchFlows, "network", $"more than {MostBranchFlows} branches"),
            (losses && study.Scenarios.Count > 1 && !FitsOneModel(study), "scenarios",
                $"more than {MostBranchFlows} branches times scenarios unless the objective is hosting_kw"),
        ];
        return all.Where(each => each.Applies).Select(each => (each.Key, each.Lack));
    }
}
