using System.Globalization;
using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Grid.Networks;
using Headroom.Report.Pages;
using static Headroom.Model.Wording.Words;

namespace Headroom.Report.Wording;

/// <summary>Short statements under one heading of "Inputs and assumptions".</summary>
internal sealed record FactGroup(string Title, IReadOnlyList<string> Facts);

/// <summary>A study's inputs and assumptions, in words.</summary>
internal static class StudyFacts
{
    private const int ListedProfiles = 12;

    public static string Subtitle(Study study) =>
        $"{Count(study.Network.Buses.Count, "bus")} · {Count(study.Scenarios.Count, "scenario")} · Headroom {Release.Name} on "
        + List(study.Provenance.Files.DefaultIfEmpty(study.Network.Name));

    /// <summary>What a reader must know before all else.</summary>
    public static string[] Assumed(Study study) =>
    [
        Basis.Of(study),
        $"Voltage from {Bands(study.Limits.ApplyTo(study.Network))}. Lost energy costs "
            + Price(study.Costs.EnergyPerKwh, study.Costs.Currency, "kWh")
            + (study.Costs.Currency == "" ? ", in a currency that the study does not name." : "."),
    ];

    /// <summary>What every calculation on the study rests on.</summary>
    public static FactGroup[] Grid(Study study) =>
    [
        new("Network", [.. NetworkFacts(study.Network)]),
        new("Scenarios", [.. ScenarioFacts(study.Scenarios), .. Origin(study.Provenance)]),
        new("Limits", [.. LimitFacts(study.Limits, study.Limits.ApplyTo(study.Network)), .. SecurityFacts(study.Contingencies)]),
    ];

    /// <summary>The same, with the means and prices of its plans.</summary>
    public static FactGroup[] WithMeans(Study study) =>
        [.. Grid(study), new("What may be built and controlled", [.. DeviceFacts(study)]), new("Prices", [.. PriceFacts(study)])];

    public static FactGroup[] Of(StudyResult result) => [.. WithMeans(result.Study), new("Method", [.. MethodFacts(result)])];

    private static IEnumerable<string> SecurityFacts(ContingencyRules? outages) =>
        outages is null or { Secure: Security.None } ? [] :
    [
        $"With any one of {Count(outages.Branches.Count, "branch")} out, all load that switching can reach must be supplied"
            + (outages.Secure == Security.All ? ", and no generator curtailed further." : "."),
    ];

    private static IEnumerable<string> Origin(Provenance provenance) =>
        provenance.IsSynthetic ? ["They are synthetic: made up, not measured."] : [];

    private static IEnumerable<string> NetworkFacts(Network network)
    {
        yield return $"{network.Name}: {Count(network.Buses.Count, "bus")}, {Count(network.Sources.Count, "source")} and "
            + $"{Count(network.Branches.Count(branch => !branch.IsNew), "branch")}, "
            + $"{Number(network.Branches.Count(branch => branch is { Closed: false, IsNew: false }))} of them open today.";
        yield return network.HasVoltageBase
            ? $"Voltage: {List(network.Buses.Select(bus => bus.Kv).Distinct().OrderDescending().Select(Exact))} kV."
            : "The case has no base voltage, so currents in amperes only compare with each other.";
        yield return $"Nominal load: {Power(network.NominalLoadKw)} "
            + $"and {Number(network.Loads.Sum(load => load.IsConnection ? 0 : load.QKvar))} kvar.";
        if (network.Generators.Any(generator => generator.HasPower))
            yield return $"Existing generation: {Power(network.Generators.Sum(generator => generator.PKw))}, never curtailed.";
        foreach (string regulators in Regulators(network))
            yield return $"Regulated: {regulators}. Each scenario starts from the taps as given.";
        if (network.Shunts.Count(shunt => shunt.IsControlled) is > 0 and var banks)
            yield return $"Switched by their own controls: {Count(banks, "capacitor")}.";
        string shape = network.Branches.Any(branch => branch.IsInLoop) ? "with its closed loops as they stand" : "radially";
        yield return (network.HasPhases
            ? $"Solved phase by phase and operated {shape}, with loads as their file has them. Limits hold on each phase, and a "
                + "new device takes all phases of its bus equally."
            : $"Balanced and operated {shape}, with loads of constant power.")
                + " Every figure comes from the exact AC power flow.";
    }

    private static IEnumerable<string> ScenarioFacts(ScenarioSettings scenarios)
    {
        ScenarioTable table = scenarios.Table;
        yield return table.Times is { } times
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"{Count(table.Count, "time step")} from {times[0]:d MMMM yyyy} to {times[^1]:d MMMM yyyy}.")
        : table.Profiles.Count == 0 ? "One scenario, with every profile at 1."
        : $"{Count(table.Count, "weighted scenario")}.";
        foreach ((string profile, double[] values) in table.Profiles.Zip(table.Columns).Take(ListedProfiles))
        {
            double mean = values.Zip(table.Weights, (value, weight) => value * weight).Sum();
            yield return $"Profile {profile} runs from {Number(values.Min())} to {Number(values.Max())}, mean {Number(mean)}.";
        }
        if (table.Profiles.Count > ListedProfiles)
            yield return $"{Count(table.Profiles.Count - ListedProfiles, "more profile")}.";
        if (scenarios.Sample is { } sample)
        {
            yield return $"{Count(sample.Count, "sample")} drawn from these with seed {sample.Seed}, "
                + $"each load with its own spread of {Percent(sample.LoadSpread)}.";
        }
        if (scenarios.LoadScale != 1)
            yield return $"Every load is multiplied by {Exact(scenarios.LoadScale)}.";
    }

    private static IEnumerable<string> LimitFacts(LimitRules limits, Network network)
    {
        yield return $"Voltage from {Bands(network)}, at every bus but the sources.";
        double[] ratings = [.. Enumerable.Range(0, network.Branches.Count).Select(network.RatingA).OfType<double>()];
        yield return ratings.Length == 0
            ? "No branch has a rating, so current is not limited."
            : $"{Count(ratings.Length, "branch")} rated at {Number(ratings.Min())}"
                + $"{(ratings.Max() > ratings.Min() ? $" to {Number(ratings.Max())}" : "")} A, at both terminals.";
        yield return limits.ExportKw is { } export ? $"Export of at most {Power(export)}." : "Export is not limited.";
        if (limits.GenerationKw is { } generation)
            yield return $"At most {Power(generation)} of new generation.";
        if (limits.GeneratorUnits is { } units)
            yield return $"At most {Count(units, "new generator")}.";
        if (limits.SwitchChanges is { } changes)
            yield return $"At most {Count(changes, "switch change")}.";
        if (limits.MarginalLossPercent is { } lost)
            yield return $"At most {Exact(lost)} % of the last tenth of the new generators' output may be lost.";
        if (limits.VoltageChangePu is { } change)
            yield return $"No bus may move by more than {Exact(change)} pu when all new and connected generators stop.";
        if (limits.UnbalancePercent is { } unbalance)
            yield return $"At a bus of three phases, the negative sequence voltage may be {Exact(unbalance)} % of the positive.";
        if (limits.FaultKa is { } ka)
            yield return $"The initial three-phase fault current of IEC 60909 may be {Exact(ka)} kA at every bus but "
                + "the sources.";
        if (limits.OneWay.Count > 0)
            yield return $"No active power may flow towards the source in branch {List(network.BranchIds(limits.OneWay))}.";
        if (!limits.BusBackfeed)
            yield return "No bus may be a net producer.";
        if (!limits.Overcompensation)
            yield return "Generators and converters may inject no more reactive power than the loads draw.";
        yield return limits.Risk > 0
            ? $"Limits may be broken for {Percent(limits.Risk)} of the time."
            : "Every scenario must hold.";
    }

    private static IEnumerable<string> DeviceFacts(Study study)
    {
        Network network = study.Network;
        yield return study.Switching switch
        {
            Switching.None => "Switches stay as they are.",
            Switching.First => "Switches are set for the bare network, and then kept.",
            Switching.Static => "Switches are set once, together with what is built.",
            _ => "Switches are set anew in each scenario.",
        };
        foreach (Asset asset in study.Assets)
            yield return $"{Capitalised(asset.Title)}: {string.Join("; ", asset.Describe(network))}.";
        if (study.Contingencies is { } outages)
        {
            yield return $"Outages of {Count(outages.Branches.Count, "branch")} ({List(network.BranchIds(outages.Branches))}), "
                + $"each for {Exact(outages.HoursPerYear)} h a year, restored "
                + (outages.RestoreBySwitching ? "with switching." : "without switching.");
        }
    }

    private static IEnumerable<string> PriceFacts(Study study)
    {
        Costs costs = study.Costs;
        yield return costs.Currency == ""
            ? "The study names no currency; its key 'currency' would."
            : $"Prices are in {costs.Currency}.";
        yield return $"Lost energy: {Price(costs.EnergyPerKwh, costs.Currency, "kWh")}.";
        yield return $"What is built is paid off over {Count(costs.Years, "year")} at {Percent(costs.Interest)} interest"
            + (study.Assets.Any(asset => asset.Years is not null) ? ", unless it has a life of its own." : ".");
        foreach (Asset asset in study.Assets.Where(asset => asset.Kind.IsBuilt))
            yield return $"{Capitalised(asset.Title)}: {asset.Prices(costs.Currency)}.";
        (string What, double Price, string Per)[] others =
        [
            ("Changing a switch, paid once as capital", costs.PerSwitchChange, "branch"),
            ("Hourly switching", costs.PerSwitchOperation, "operation"),
            ("Emissions", costs.EmissionPerKwh, "kWh imported"),
            ("Curtailment", costs.CurtailedPerKwh, "kWh"),
            ("Demand response", costs.ShedPerKwh, "kWh"),
            ("Unserved load", costs.UnservedPerKwh, "kWh"),
        ];
        foreach ((string what, double price, string per) in others.Where(other => other.Price != 0))
            yield return $"{what}: {Price(price, costs.Currency, per)}.";
    }

    private static IEnumerable<string> MethodFacts(StudyResult result)
    {
        Study study = result.Study;
        IEnumerable<string> aims = study
            .Objectives.Select(objective => Quantity.Of(objective, study.Costs.Currency))
            .Select(aim => $"{(aim.Maximised ? "most" : "least")} {aim.Key}");
        yield return $"Objectives: {List(aims)}.";
        if (result.History is [.., var last])
        {
            string method = study.Search.Method switch
            {
                SearchMethod.Nsga2 => "NSGA-II",
                SearchMethod.Exact => "NSGA-II, ahead of the exact method,",
                SearchMethod.DcHss => "DC-HSS",
                var other => other.ToString().ToUpperInvariant(),
            };
            string populations = study.Search.Islands > 1 ? Count(study.Search.Islands, "island") : "a population";
            yield return $"Search: {method} with {populations} of {Number(study.Search.Population)} "
                + $"and seed {study.Search.Seed}; {Count(last.Evaluations, "candidate")} in {Count(last.Generation, "round")}.";
            if (result.WorkingScenarios < study.Scenarios.Count)
                yield return $"The search worked on {Count(result.WorkingScenarios, "scenario")}; every plan shown was then run on all.";
        }
        if (result.Plans.Count > 1)
        {
            string rule = study.Decision.Method == DecisionMethod.Topsis ? "TOPSIS" : "fuzzy membership";
            string weights =
                study.Decision.Weights is { } given ? $"weights {string.Join(" : ", given.Select(Exact))}" : "equal weights";
            yield return $"The recommendation is by {rule}, with {weights}.";
        }
        if (result.OperatingRule != "")
            yield return result.OperatingRule;
        if (study.Robustness is { } robustness)
        {
            yield return "A forecast error breaks a plan when it moves any of these: "
                + $"{List(robustness.Tolerances.Select(tolerance => $"{tolerance.Metric.Key()} by {Exact(tolerance.Amount)}"))}.";
        }
    }
}
