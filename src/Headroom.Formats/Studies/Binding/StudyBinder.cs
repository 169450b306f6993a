using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Studies.Assets;
using Headroom.Formats.Studies.Keys;
using Headroom.Formats.Studies.Networks;
using Headroom.Grid.Networks;
using Headroom.Planning.Certificates;

namespace Headroom.Formats.Studies.Binding;

/// <summary>Makes a study of checked settings, and checks them against each other and against the files that they name.</summary>
internal static class StudyBinder
{
    /// <summary>Null where there is a fault. Whatever does not depend on the faulty part is still checked.</summary>
    public static Study? Bind(Setting root, string fileName, NamedFiles named, Findings findings, bool isForExact)
    {
        isForExact |= root["search"]["method"].Choice<SearchMethod>() == SearchMethod.Exact;
        NetworkFile? file = root["network"].Text is null ? null : findings.Faults.Collect(() => Open(root, named, isForExact));
        findings.Warnings.AddRange(file?.Assumptions ?? []);
        Places? places = file is null ? null : named.Once(file, () => new Places(file.Network));
        Network? network = places is null ? null : FaultBinder.Bind(NetworkBinder.Bind(root, places, findings), root, findings);
        Network? extended = network is null ? null : AssetSections.All.Where(section => root[section.Kind.Key].Given)
            .Aggregate(network, (sum, section) => section.Extend(sum, root[section.Kind.Key], places!, findings));
        places = extended?.Branches.Count > network?.Branches.Count ? new Places(extended) : places;
        GoalBinder goals = new(root, findings);
        Study study = new(root["name"].Text ?? fileName, extended!, goals.Objectives())
        {
            Scenarios = new ScenarioBinder(root, named, findings).Bind(network, file?.Series ?? []),
            Limits = Limits(root["limits"], places, findings) with { FaultKa = root["faults"]["max_ka"].Number },
            Switching = root["switching"].Choice<Switching>() ?? Switching.Static,
            Assets = [.. AssetSections.All.Where(section => root[section.Kind.Key].Given)
                .SelectMany(section => section.Bind(root[section.Kind.Key], root, places, findings))],
            Contingencies = Contingencies(root, places, findings),
            Capacity = Capacity(root["capacity"]),
            Robustness = goals.Robustness(),
            Costs = Costs(root["costs"]) with { Currency = root["currency"].Text?.Trim() ?? "" },
            Provenance = named.Provenance(root),
            Search = goals.Search(network),
            Decision = goals.Decision(),
        };
        if (findings.Faults.Count == 0)
            CheckSwitching(study, root, findings);
        if (findings.Faults.Count == 0)
            findings.Warnings.AddRange(NetworkWarnings.Of(study, root["network"].Text!));
        if (findings.Faults.Count == 0 && study.Search.Method == SearchMethod.Exact)
        {
            foreach ((string key, string lack) in ExactScope.Lacks(study))
            {
                Setting given = key.Split('.').Aggregate(root, (section, name) => section[name]);
                findings.Fault(given, $"asks for what the exact method lacks: {lack}", ExactScope.Remedy(study));
            }
        }
        return findings.Faults.Count == 0 ? study : null;
    }

    /// <summary>The network's file as a study solves it.</summary>
    private static NetworkFile Open(Setting root, NamedFiles named, bool isExact)
    {
        (NetworkFile file, string name) = (named.Network(root["network"]), root["network"].Text!);
        return root["phases"].Choice<PhaseModel>() == PhaseModel.Balanced
            ? named.Once((file, PhaseModel.Balanced), () => BalancedEquivalent.Of(file, name))
            : isExact ? named.Once((file, SearchMethod.Exact), () => BalancedEquivalent.ForExact(file, name))
            : file;
    }

    private static void CheckSwitching(Study study, Setting root, Findings findings)
    {
        if (study is { Switching: Switching.PerScenario, Costs.PerSwitchOperation: > 0 }
            && study.Scenarios is not { Sample: null, Table.Times: not null })
        {
            findings.Fault(
                root["costs"]["per_switch_operation"],
                "counts operations from row to row, but the scenarios have no order in time",
                "Give scenarios.series without a sample, or remove it");
        }
        if (study is { Switching: Switching.First, Objectives.Count: > 1 } && study.WantedMetrics.Contains(Metric.SwitchChanges))
        {
            findings.Fault(
                root["objectives"], "trade switch_changes, but under 'switching: first' all plans have the same switches",
                "Choose 'switching: static', or give limits.switch_changes instead");
        }
    }

    private static LimitRules Limits(Setting given, Places? places, Findings findings)
    {
        LimitRules usual = new();
        (double? lowest, double? highest) = given["voltage_pu"].Items is [var low, var high]
            ? (low.Number, high.Number)
            : (null, null);
        if (lowest >= highest)
            findings.Fault(
                given["voltage_pu"], $"goes from {lowest} to {highest}", "Give the lowest voltage first, then a higher one");
        foreach (Setting amperes in new[] { given["current_a"], given["ratings"] }
            .Where(key => key.Given && places is { Network.HasVoltageBase: false }))
            findings.Fault(
                amperes,
                "is in amperes, but the network has a base voltage of 0",
                "Give the network's buses their kV (baseKV in MATPOWER)");
        if (given["unbalance_percent"].Given && places is { Network.HasPhases: false })
            findings.Warn(given["unbalance_percent"], "cannot bind, since the network is solved as a balanced one", "");
        Dictionary<int, double> ratings = [];
        foreach (Setting rating in given["ratings"].Items)
        {
            foreach (int branch in places?.Branches(rating["branches"], findings) ?? [])
            {
                if (rating["current_a"].Number is { } amperes && !ratings.TryAdd(branch, amperes) && ratings[branch] != amperes)
                    findings.Fault(rating, $"gives branch '{places!.Network.Branches[branch].Id}' a second rating", "Keep one");
            }
        }
        return new LimitRules
        {
            MinVoltagePu = lowest,
            MaxVoltagePu = highest,
            CurrentA = given["current_a"].Number,
            RatingsA = ratings,
            VoltageChangePu = given["voltage_change_pu"].Number,
            UnbalancePercent = given["unbalance_percent"].Number,
            OneWay = given["one_way"].Given ? places?.Branches(given["one_way"], findings) ?? [] : [],
            ExportKw = given["export_kw"].Number,
            GenerationKw = given["generation_kw"].Number,
            GeneratorUnits = given["generator_units"].Count,
            MarginalLossPercent = given["marginal_loss_percent"].Number,
            SwitchChanges = given["switch_changes"].Count,
            BusBackfeed = given["bus_backfeed"].Flag ?? usual.BusBackfeed,
            Overcompensation = given["overcompensation"].Flag ?? usual.Overcompensation,
            Risk = given["risk"].Number ?? usual.Risk,
        };
    }

    private static ContingencyRules? Contingencies(Setting root, Places? places, Findings findings)
    {
        Setting given = root["contingencies"];
        if (!given.Given)
            return null;
        Security secure = given["secure"].Choice<Security>() ?? Security.None;
        if (secure == Security.None && !given["secure"].Faulty && !root["costs"].Faulty
            && !root["costs"]["unserved_per_kwh"].Given)
            findings.Fault(
                given, "need costs.unserved_per_kwh", "Give the price of load that is left unserved, or 'secure: loads'");
        ContingencyRules rules = new(
            given["branches"].Items.Count > 0
                ? places?.Branches(given["branches"], findings) ?? []
                : [.. Enumerable.Range(0, places?.Network.Branches.Count ?? 0)]);
        return rules with
        {
            HoursPerYear = given["hours_per_year"].Number ?? rules.HoursPerYear,
            RestoreBySwitching = given["restore_by_switching"].Flag ?? rules.RestoreBySwitching,
            RepairHours = given["repair_hours"].Number ?? rules.RepairHours,
            Secure = secure,
        };
    }

    private static CapacitySettings Capacity(Setting given)
    {
        CapacitySettings usual = new();
        return new CapacitySettings
        {
            LoadProfile = given["load_profile"].Text,
            LoadPowerFactor = given["load_power_factor"].Number ?? usual.LoadPowerFactor,
            UnitKw = given["unit_kw"].Number ?? usual.UnitKw,
            Samples = given["samples"].Count ?? usual.Samples,
        };
    }

    private static Costs Costs(Setting given)
    {
        Costs usual = new();
        return new Costs
        {
            EnergyPerKwh = given["energy_per_kwh"].Number ?? usual.EnergyPerKwh,
            Interest = given["interest"].Number ?? usual.Interest,
            Years = given["years"].Count ?? usual.Years,
            EmissionPerKwh = given["emission_per_kwh"].Number ?? 0,
            ShedPerKwh = given["shed_per_kwh"].Number ?? 0,
            UnservedPerKwh = given["unserved_per_kwh"].Number ?? 0,
            CurtailedPerKwh = given["curtailed_per_kwh"].Number ?? 0,
            PerSwitchChange = given["per_switch_change"].Number ?? 0,
            PerSwitchOperation = given["per_switch_operation"].Number ?? 0,
        };
    }
}
