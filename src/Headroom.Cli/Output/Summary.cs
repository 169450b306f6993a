using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Series;
using Headroom.Formats.Studies;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using static Headroom.Model.Wording.Words;

namespace Headroom.Cli.Output;

/// <summary>What was read from an input, with its defaults filled in, as labelled lines.</summary>
internal sealed class Summary
{
    private const int ListedProfiles = 30;

    private readonly List<(string Label, string Text)> lines = [];

    public void Write(TextWriter output)
    {
        int width = lines.Max(line => line.Label.Length);
        foreach ((string label, string text) in lines)
            output.WriteLine(TextTable.Printable($"{label.PadRight(width)}  {text}"));
    }

    public void Add(NetworkFile file)
    {
        Line("format", file.Format, file.Credit);
        Add(file.Network);
        if (file.Series.Count > 0)
            Line("profiles", [.. file.Series.Select(series => series.Name), "a study uses them by scenarios.from_network: true"]);
    }

    public void Add(StudyFile file)
    {
        if (file.IsCampaign)
        {
            Line("campaign", file.Name, Count(file.Cases.Count, "study"), "the first is shown below");
            foreach ((int axis, string key) in file.VariedKeys.Index())
                Line(
                    "varies",
                    $"{key}: {NetworkDraft.Some([.. file.Cases.Select(each => Wording.Short(each.Values[axis])).Distinct()])}");
        }
        Study study = file.Cases[0].Study;
        Line("study", study.Name);
        Add(study.Network);
        Add(study.Scenarios);
        Add(study.Limits, study.Network);
        Line("switching", study.Switching.Word());
        AddDevices(study);
        Costs costs = study.Costs;
        Line(
            "costs",
            Price(costs.EnergyPerKwh, costs.Currency, "kWh lost"),
            costs.PerSwitchChange > 0 ? Price(costs.PerSwitchChange, costs.Currency, "switch change") : null,
            costs.PerSwitchOperation > 0 ? Price(costs.PerSwitchOperation, costs.Currency, "switch operation") : null,
            $"{costs.Years} years at {Percent(costs.Interest)}");
        Line("objectives", [.. study.Objectives.Select(Describe).DefaultIfEmpty("none, so it serves only capacity and connect")]);
        SearchSettings search = study.Search;
        Line(
            "search",
            search.Method.Word(),
            search.Islands > 1 ? Count(search.Islands, "island") : null,
            $"population {search.Population}",
            search.Generations is { } generations ? Count(generations, "generation") : "until the front stops improving",
            $"seed {search.Seed}",
            $"reconfiguration by {search.Reconfiguration.Word()}");
        if (study.Objectives.Count > 1)
            Line(
                "decision",
                study.Decision.Method.Word(),
                study.Decision.Weights is { } weights ? $"weights {string.Join(" : ", weights)}" : "equal weights");
    }

    public void Add(Study study, Plan plan)
    {
        Line("plan opens", plan.IdsOf(study.Network, plan.Open) is [_, ..] open ? NetworkDraft.Some(open) : "nothing");
        Line("plan builds", [.. study.BuiltKinds.Select(kind => Count(plan.DevicesOf(kind).Count(), kind.Noun)
            + (kind.SizeUnit == "" ? "" : $", {plan.Of(kind).Sum(unit => unit.Size):0.###} {kind.SizeUnit}"))
                .DefaultIfEmpty("nothing")]);
    }

    public void Add(ScenarioTable table, bool warnOfUnits)
    {
        Line(
            "scenarios",
            Count(table.Count, "row"),
            table.Times is { } times ? $"from {times[0]:yyyy-MM-dd HH:mm} to {times[^1]:yyyy-MM-dd HH:mm}" : null);
        foreach ((string name, double[] values) in table.Profiles.Zip(table.Columns).Take(ListedProfiles))
        {
            double mean = values.Zip(table.Weights, (value, weight) => value * weight).Sum();
            bool large = warnOfUnits && values.Max(Math.Abs) > ScenarioFile.PlausiblePeak;
            Line(
                "profile",
                $"{name}: {values.Min():G6} to {values.Max():G6}, mean {mean:G6}",
                large ? "far above 1, so a study should scale it to its peak" : null);
        }
        if (table.Profiles.Count > ListedProfiles)
            Line("profile", $"and {Number(table.Profiles.Count - ListedProfiles)} more");
    }

    private static string Describe(Objective objective) => objective.Terms is [(Metric only, 1)]
        ? $"{(only.IsMaximised() ? "most" : "least")} {only.Key()}"
        : "least" + string.Concat(
            objective.Terms.Select(
                (term, at) => $"{(term.Metric.IsMaximised() ? " -" : at > 0 ? " +" : "")} {term.Weight} {term.Metric.Key()}"));

    private void Add(Network network)
    {
        Branch[] branches = [.. network.Branches.SelectMany(branch => branch.Members()).Select(member => member.Line)];
        string levels = string.Join(", ", network.Buses.Select(bus => $"{bus.Kv:G6}").Distinct().Take(10));
        Line("network", network.Name, Count(network.Buses.Count, "bus"),
            network.HasVoltageBase ? $"{levels} kV" : "no base voltage");
        if (network.HasPhases)
            Line(
                "phases",
                [.. network.Buses.CountBy(bus => bus.Phases!.Phases.Length).OrderByDescending(each => each.Key)
                    .Select(each => $"{Count(each.Value, "bus")} with {each.Key}")]);
        Line(
            "branches",
            $"{branches.Length}",
            $"{branches.Count(branch => !branch.Closed)} open",
            $"{branches.Count(branch => branch.Switchable)} switchable",
            $"{branches.Count(branch => network.RatingA(branch) is not null)} rated",
            Count(branches.Count(branch => branch.IsTransformer), "transformer"));
        Line(
            "sources",
            NetworkDraft.Some(
                [.. network.Sources.Select(source => $"bus {network.Buses[source.Bus].Id} at {source.VoltagePu:G6} pu")]));
        Load[] loads = [.. network.Loads.Where(load => !load.IsConnection)];
        Line(
            "loads",
            $"{loads.Length}",
            $"{network.NominalLoadKw:0.###} kW and {loads.Sum(load => load.QKvar):0.###} kvar",
            loads.Length > 0 ? $"following {NetworkDraft.Some([.. loads.Select(load => load.Profile).Distinct()])}" : null);
        if (network.Generators.Count > 0)
            Line(
                "generation",
                $"{network.Generators.Count} existing",
                $"{network.Generators.Sum(generator => generator.PKw):0.###} kW");
        if (network.LimitedBuses().Any(bus => bus is not { MinPu: null, MaxPu: null }))
            Line("bands", Bands(network));
        if (network.RegulatedTaps().Length > 0)
            Line("regulators", [.. Regulators(network)]);
        Line("as given", AsGiven(network with { Loads = loads }));
    }

    private static IEnumerable<int> Buses(Network network) => Enumerable.Range(0, network.Buses.Count);

    private static string AsGiven(Network network)
    {
        network = network.WithLoops(network.OpenBranches());
        if (SupplyCheck.AsSwitched(network, network.OpenBranches(), "").Count > 0)
            return "not all supplied";
        return NetworkFlow.Solve(Topology.Build(new PerUnitNetwork(network), network.OpenBranches())!, 1) is { } flow
            ? $"at nominal load, {flow.LossKw:F3} kW of loss and "
                + $"{Buses(network).Min(bus => flow.RangeOf(bus)?.LowestPu):F5} to "
                + $"{Buses(network).Max(bus => flow.RangeOf(bus)?.HighestPu):F5} pu"
            : "the power flow has no solution at nominal load: check the units, and see 'headroom flow'";
    }

    private void Add(ScenarioSettings scenarios)
    {
        Add(scenarios.Table, warnOfUnits: false);
        if (scenarios.LoadScale != 1)
            Line("load scale", $"{scenarios.LoadScale}");
        if (scenarios.Sample is { } sample)
            Line("sample", Count(sample.Count, "draw"), $"load spread {sample.LoadSpread}", $"seed {sample.Seed}");
        if (scenarios.Reduce is { } reduce)
            Line("reduction", $"to {reduce.Count}", reduce.Method.Word());
    }

    private void Add(LimitRules limits, Network network) => Line(
        "limits",
        Bands(limits.ApplyTo(network)),
        limits.CurrentA is { } current ? $"{current} A where unrated" : null,
        limits.RatingsA.Count > 0 ? $"{Count(limits.RatingsA.Count, "branch")} rated anew" : null,
        limits.VoltageChangePu is { } change ? $"voltage change up to {change} pu" : null,
        limits.UnbalancePercent is { } unbalance ? $"unbalance up to {unbalance} %" : null,
        limits.FaultKa is { } ka ? $"fault level up to {ka} kA" : null,
        limits.OneWay.Count > 0 ? Count(limits.OneWay.Count, "one-way branch") : null,
        limits.ExportKw is { } export ? $"export up to {export} kW" : null,
        limits.GenerationKw is { } generation ? $"new generation up to {generation} kW" : null,
        limits.GeneratorUnits is { } units ? $"at most {Count(units, "generator")}" : null,
        limits.SwitchChanges is { } changes ? $"at most {Count(changes, "switch change")}" : null,
        limits.MarginalLossPercent is { } lost ? $"marginal loss up to {lost} %" : null,
        limits.BusBackfeed ? null : "no bus backfeed",
        limits.Overcompensation ? null : "no overcompensation",
        limits.Risk > 0 ? $"risk {Percent(limits.Risk)}" : "in every scenario");

    private void AddDevices(Study study)
    {
        foreach (Asset asset in study.Assets)
            Line(
                asset.Title,
                [.. asset.Describe(study.Network), asset.IsPriced ? asset.Prices(study.Costs.Currency) : null]);
        if (study.Contingencies is { } outages)
            Line(
                "outages",
                Count(outages.Branches.Count, "branch"),
                $"each {outages.HoursPerYear} h a year",
                outages.RestoreBySwitching ? "restored by switching" : null);
        if (study.Robustness is { } robustness)
            Line(
                "tolerances",
                [
                    .. robustness.Tolerances.Select(each => $"{each.Metric.Key()} {each.Amount}"),
                    $"reference radius {robustness.ReferenceRadius}",
                ]);
    }

    private void Line(string label, params string?[] parts) => lines.Add((label, string.Join("; ", parts.OfType<string>())));
}
