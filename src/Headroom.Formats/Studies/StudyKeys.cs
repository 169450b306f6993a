using System.Text.Json;
using System.Text.Json.Nodes;
using Headroom.Formats.Studies.Assets;
using Headroom.Formats.Studies.Binding;
using Headroom.Formats.Studies.Keys;
using Headroom.Formats.Studies.Networks;
using Headroom.Grid.Reconfiguration;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies;

/// <summary>
/// Every key of a study file but the assets', which their sections have. A new key needs a line here, a line in its binder, and a
/// row in docs/reference/studies.md.
/// </summary>
internal static class StudyKeys
{
    public const string SchemaFileName = "study.schema.json";

    private static readonly ChoiceShape MetricName = new([.. Enum.GetValues<Metric>().Select(MetricTraits.Key)], "a metric");

    private static readonly SectionShape Limits = new(
        new("voltage_pu", new ListShape(new NumberShape(0, 10), "two numbers, such as [0.95, 1.05]", 2, 2),
            "The lowest and highest voltage at every bus but the sources. Default: each bus's own band, or else [0.9, 1.1]."),
        new("current_a", Positive, "The rating of branches that have none of their own."),
        new("ratings", new ListShape(
                new SectionShape(
                    new("branches", Ids, "The branches to rate.", Required: true),
                    new("current_a", Positive, "Their rating.", Required: true)),
                "a list of ratings"),
            "Ratings that replace the network's own."),
        new("unbalance_percent", new NumberShape(0, 100, Above: true),
            "The most negative over positive sequence voltage, at a bus of three phases."),
        new("voltage_change_pu", new NumberShape(0, 1, Above: true),
            "The most that any bus may move when all new and connected generators stop."),
        new("one_way", Ids, "Branches in which active power must never flow towards the source."),
        new("export_kw", Amount, "The most power that may leave through the sources, in total."),
        new("generation_kw", Amount, "The most new generation, over all groups."),
        new("generator_units", Units, "The most new generators, over all groups."),
        new("marginal_loss_percent", Amount,
            "The most of the new generators' last tenth that may be lost, where they deliver most."),
        new("switch_changes", new WholeShape(0, 1_000_000),
            "The most branches whose state may differ from the network as given. Moving an open point changes two."),
        new("bus_backfeed", new FlagShape(), "Whether a bus may be a net producer. Default true."),
        new(
            "overcompensation",
            new FlagShape(),
            "Whether generators and converters may inject more reactive power than the loads draw. Default true."),
        new("risk", Share, "The weight of scenarios that may lie outside the limits. Default 0."));

    private static readonly SectionShape Costs = new(
    [
        new("energy_per_kwh", Amount, "The price of losses. Default 0.06."),
        new("interest", Share, "Yearly, as a fraction. Default 0.08."),
        new("years", new WholeShape(1, 200), "The time over which prices are spread. Default 20."),
        new("emission_per_kwh", Amount, "The price of emissions, on imported energy. Default 0."),
        new("shed_per_kwh", Amount, "The price of demand response. Default 0."),
        new("unserved_per_kwh", Amount,
            "The price of load left unserved in an outage. Required with contingencies that need not be secure."),
        new("curtailed_per_kwh", Amount, "The price of energy that new or connected generators could have delivered. Default 0."),
        new("per_switch_change", Amount,
            "The price, paid once as capital, of each branch whose state differs from the network as given. Default 0."),
        new("per_switch_operation", Amount,
            "Under per-scenario switching, the price of each branch's change from one row of a series to the next. Default 0."),
        .. AssetSections.All.SelectMany(section => section.PriceKeys),
    ]);

    private static readonly SectionShape Search = new(
        new("method", Choice<SearchMethod>(), "Default nsga2. dc-hss and exact take one objective."),
        new("islands", new WholeShape(1, 256), "Populations that search side by side, for a large cluster. Default 1."),
        new("population", new WholeShape(2, 100_000),
            "Candidates in each generation of each island. Default 100, or 24 on three phases."),
        new("generations", new WholeShape(1, 10_000_000), "Default: until the front stops improving."),
        new("seed", Seed, "The same study and seed give the same result, within a release. Default 1."),
        new("reconfiguration", Choice<ReconfigurationMethod>(), "How the switches are set for each candidate. Default search."),
        new("time_limit_s", new NumberShape(0, 1e7, Above: true), "For exact: the longest that the proof may take. Default 300."),
        new(
            "gap",
            new NumberShape(1e-6, 1),
            "For exact: the proof ends when abs(plan - bound) / plan is at most this. Default 0.001."));

    private static readonly EitherShape Axis = new(
        new ListShape(new AnyShape(), "a list of values", 1),
        new MapShape(new MapShape(new AnyShape(), "a set of keys with their values", MinKeys: 0), "named sets of changes"));

    private static readonly SectionShape Contingencies = new(
        new("branches", AllOrIds, "The branches that fail, one at a time. Default all."),
        new("hours_per_year", new NumberShape(0, Model.Studies.Costs.HoursPerYear), "How long each is out. Default 1."),
        new("restore_by_switching", new FlagShape(), "Whether switches may restore supply. Default true."),
        new("secure", Choice<Security>(),
            "What a feasible plan keeps up in each outage: all loads that switching can reach, or with all the generators too. "
                + "Default none."),
        new("repair_hours", Positive, "For how long a battery must keep up what it gives in an outage. Default 4."));

    private static readonly SectionShape Capacity = new(
        new("load_profile", Name, "The profile that a new load follows. Default: constant."),
        new("load_power_factor", new NumberShape(0.01, 1), "Of a new load, lagging. Default 1."),
        new("unit_kw", new NumberShape(0.1), "The size of each unit of a random spread. Default 10."),
        new("samples", new WholeShape(1, 100_000), "The draws of a random spread. Default 200."));

    private static readonly SectionShape Robustness = new(
        new("tolerance", new MapShape(Positive, "a set of metrics, such as {loss_kw: 40}", MetricName),
            "How far each metric may move before a forecast error counts.", Required: true),
        new("reference_radius", new NumberShape(0, 1, Above: true),
            "The radius at which a robust objective equals the plain one. Default 1."));

    private static readonly EitherShape Objective =
        new(MetricName, new MapShape(Amount, "a weighted sum, such as {loss_kw: 168, voltage_deviation: 1}", MetricName));

    private static readonly SectionShape Decision = new(
        new("method", Choice<DecisionMethod>(), "Default topsis."),
        new("weights", new ListShape(Amount, "a list of weights, such as [3, 1]", 1), "One for each objective. Default: equal."));

    /// <summary>The fault of a study that has no objectives, for the commands that need some.</summary>
    public static void RequireObjectives(Setting root, Findings findings)
    {
        if (root is { Faulty: false } && !root["objectives"].Given)
            findings.Fault(root["objectives"], "is missing", $"Give {Root.Find("objectives")!.Shape.Expected}");
    }

    public static SectionShape Root { get; } = new(
    [
        new("network", new TextShape("a built-in network's name, or a path"),
            "A built-in network, a folder of CSV files or a network file.", Required: true),
        new("name", Name, "Names the study in results. Default: the file's name."),
        new("scenarios", ScenarioKeys.Section,
            "The conditions in which a plan must hold. Default: one scenario, with every profile at 1."),
        .. NetworkBinder.Keys,
        new("limits", Limits, "What a plan must keep."),
        FaultBinder.Key,
        new("switching", Choice<Switching>(),
            "When switches change: never, first on the bare network, with each plan (static, the default), or in each scenario."),
        .. AssetSections.All.Select(section => section.Key),
        new("contingencies", Contingencies, "Outages whose cost counts, or that a plan must be secure against."),
        new("capacity", Capacity, "For the command capacity: the new load, and the units of a random spread."),
        new("robustness", Robustness, "Defines the robustness radius and the robust objectives."),
        new("costs", Costs, "Prices, in one currency of your choice."),
        new("currency", new TextShape("a label, such as EUR"), "Results put it beside money. Nothing is converted."),
        new("objectives", new ListShape(Objective, "a list of 1 to 8 objectives, such as [hosting_kw, annual_cost]", 1, 8),
            "Metrics, or weighted sums of them. Only capacity and connect need none."),
        new("search", Search, "How plans are searched for."),
        new("decision", Decision, "How one plan is recommended from the front."),
        new("campaign", new MapShape(Axis, "a set of keys, such as {search.seed: [1, 2]}", MinKeys: 0),
            "Keys to vary, each with its values; or under a name of your own, named sets of changes. "
                + "One study for each combination."),
    ]);

    /// <summary>The JSON Schema with which editors complete and check a study file.</summary>
    public static string Schema()
    {
        JsonObject schema = Root.Schema();
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "Headroom study");
        return schema.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";
    }
}
