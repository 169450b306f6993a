using System.Text.Json;
using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Grid.Reconfiguration;
using Headroom.Model.Metrics;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;

namespace Headroom.Formats.Studies;

/// <summary>
/// Every key of a study file. A new key needs a line here, a line in its section's binder, and a row in docs/studies.md.
/// </summary>
internal static class StudyKeys
{
    public const long MaxSamples = 1_000_000_000;
    public const string SchemaFileName = "study.schema.json";

    private static readonly NumberShape Amount = new(0);
    private static readonly NumberShape Positive = new(0, Above: true);
    private static readonly NumberShape Step = new(0.001);
    private static readonly NumberShape Share = new(0, 1);
    private static readonly NumberShape Voltage = new(0.1, 2);
    private static readonly WholeShape Units = new(0, 1_000_000);
    private static readonly WholeShape Seed = new(long.MinValue, long.MaxValue);
    private static readonly TextShape Name = new("a name");
    private static readonly TextShape Path = new("a path");
    private static readonly ListShape Ids = new(new TextShape("an id"), "a list of ids, such as [7, 12]", 1);
    private static readonly EitherShape AllOrIds = new(new ChoiceShape(["all"]), Ids);
    private static readonly ChoiceShape MetricName = new([.. Enum.GetValues<Metric>().Select(MetricNames.Key)], "a metric");

    private static readonly SectionShape Profile = new(
        new("column", Name, "The column that holds the profile. Default: the profile's own name."),
        new("scale", new EitherShape(new ChoiceShape(["peak"]), new NumberShape(-NumberShape.Largest)),
            "peak divides the column by its largest magnitude; a number multiplies it. Default 1."));

    private static readonly SectionShape Scenarios = new(
        new("series", Path, "A file with a time column and a column for each profile."),
        new("table", Path, "A file with a weight column and a column for each profile."),
        new("sheet", Name, "The sheet to read, where the file is a workbook with several."),
        new("time_column", Name, "The series' column of times. Default: the first that holds dates."),
        new("date_order", Choice<DateOrder>(), "How to read 01/02/2025, where the series does not show it."),
        new("profiles", new MapShape(new EitherShape(Name, Profile), "a set of profiles, such as {load: Demand}"),
            "For each profile, its column, or its column and scale."),
        new("sample", new SectionShape(
                new("count", new WholeShape(1, MaxSamples), "How many scenarios to draw.", Required: true),
                new(
                    "load_spread",
                    new NumberShape(0, 10),
                    "The standard deviation of each load's own noise, as a share of it. Default 0."),
                new("seed", Seed, "Fixes the draws. Default 1.")),
            "Draws rows by weight, each load with its own noise."),
        new("load_scale", new NumberShape(0, 1e6), "Multiplies every load. Default 1."),
        new("reduce", new SectionShape(
                new(
                    "count",
                    new WholeShape(1, 1_000_000),
                    "How many rows to keep, or days where hours are coupled.",
                    Required: true),
                new("method", Choice<ReductionMethod>(), "Default backward.")),
            "What the search works on. Results always hold on the full set."));

    private static readonly SectionShape Limits = new(
        new("voltage_pu", new ListShape(new NumberShape(0, 10), "two numbers, such as [0.95, 1.05]", 2, 2),
            "The lowest and highest voltage at every bus but the sources. Default [0.9, 1.1]."),
        new("current_a", Positive, "The rating of branches that have none of their own."),
        new("ratings", new ListShape(
                new SectionShape(
                    new("branches", Ids, "The branches to rate.", Required: true),
                    new("current_a", Positive, "Their rating.", Required: true)),
                "a list of ratings"),
            "Ratings that replace the network's own."),
        new("export_kw", Amount, "The most power that may leave through the sources, in total."),
        new("generation_kw", Amount, "The most new generation, over all groups."),
        new("generator_units", Units, "The most new generators, over all groups."),
        new("bus_backfeed", new FlagShape(), "Whether a bus may be a net producer. Default true."),
        new(
            "overcompensation",
            new FlagShape(),
            "Whether generators and SOPs may inject more reactive power than the loads draw. Default true."),
        new("risk", Share, "The weight of scenarios that may lie outside the limits. Default 0."));

    private static readonly SectionShape Generator = new(
    [
        new("name", Name, "Names the group in plans and results.", Required: true),
        new("buses", AllOrIds, "Where a unit may stand. Default all, which leaves out the sources."),
        .. Sizes("kw", "kW"),
        new("profile", Name, "The profile that its available power follows. Default: constant."),
        new(
            "curtailment",
            Share,
            "The share of the group's yearly available energy that may go; 1 is freely dispatchable. Default 0."),
        new("min_power_factor", new NumberShape(0.01, 1), "The lowest power factor, leading or lagging. Default 1."),
        new("max_kva", Positive, "The apparent power of one unit's inverter."),
        new("cost_per_kw", Amount, "The price of building it. Default 0."),
    ]);

    private static readonly SectionShape Sops = new(
    [
        new("branches", new EitherShape(new ChoiceShape(["all", "ties"]), Ids),
            "Where an SOP may stand: all that can be open (the default), the ties that are open as given, or a list."),
        .. Sizes("kva", "kVA"),
        new("loss_factor", new NumberShape(0, 0.4), "What each end loses, as a share of its apparent power. Default 0.02."),
    ]);

    private static readonly SectionShape Capacitors = new(
    [
        new("buses", AllOrIds, "Where a bank may stand. Default all, which leaves out the sources."),
        .. Sizes("kvar", "kvar"),
        new("max_switchings_per_day", Units, "How often one bank's setting may change within a day. Needs a series."),
    ]);

    private static readonly SectionShape Costs = new(
        new("energy_per_kwh", Amount, "The price of losses. Default 0.06."),
        new("sop_per_kva", Amount, "The price of an SOP, for both ends. Default 308.8."),
        new("sop_upkeep", Share, "Yearly, as a share of the SOPs' price. Default 0.01."),
        new("interest", Share, "Yearly, as a fraction. Default 0.08."),
        new("years", new WholeShape(1, 200), "The time over which prices are spread. Default 20."),
        new("capacitor_per_kvar", Amount, "The price of a capacitor bank. Default 0."),
        new("capacitor_per_switching", Amount, "The price of one change of one bank's setting. Needs a series. Default 0."),
        new("emission_per_kwh", Amount, "The price of emissions, on imported energy. Default 0."),
        new("shed_per_kwh", Amount, "The price of demand response. Default 0."),
        new("unserved_per_kwh", Amount, "The price of load left unserved in an outage. Required with contingencies."));

    private static readonly SectionShape Search = new(
        new("method", Choice<SearchMethod>(), "Default nsga2. dc-hss and exact take one objective."),
        new("population", new WholeShape(2, 100_000), "Candidates in each generation. Default 100."),
        new("generations", new WholeShape(1, 10_000_000), "Default: until the front stops improving."),
        new("seed", Seed, "The same study and seed give the same result. Default 1."),
        new("reconfiguration", Choice<ReconfigurationMethod>(), "How the switches are set for each candidate. Default search."),
        new("time_limit_s", new NumberShape(0, 1e7, Above: true), "For exact: the longest that the proof may take. Default 300."),
        new(
            "gap",
            new NumberShape(1e-6, 1),
            "For exact: the proof ends when abs(plan - bound) / plan is at most this. Default 0.001."));

    private static readonly EitherShape Axis = new(
        new ListShape(new AnyShape(), "a list of values", 1),
        new MapShape(new MapShape(new AnyShape(), "a set of keys with their values", MinKeys: 0), "named sets of changes"));

    public static SectionShape Root { get; } =
        new(
            new(
                "network", new TextShape("a built-in network's name, or a path"),
                "A built-in network, a folder of CSV files or a network file.", Required: true),
            new("name", Name, "Names the study in results. Default: the file's name."),
            new(
                "scenarios", Scenarios,
                "The conditions in which a plan must hold. Default: one scenario, with every profile at 1."),
            new("limits", Limits, "What a plan must keep."),
            new(
                "switching", Choice<Switching>(),
                "When switches change: never, first on the bare network, with each plan (static, the default), or in each scenario."
            ),
            new(
                "generators", new ListShape(Generator, "a list of generator groups", 0, 1000),
                "What may be built, a group for each kind."),
            new("sops", Sops, "Soft open points that may be built."),
            new("capacitors", Capacitors, "Capacitor banks that may be built."),
            new(
                "tap_changer",
                new SectionShape(
                    new("min_pu", Voltage, "The lowest step.", Required: true),
                    new("max_pu", Voltage, "No step lies above this.", Required: true),
                    new("step_pu", new NumberShape(0.0001, 1), "The distance between steps.", Required: true)),
                "Sets each source's voltage in each scenario."),
            new(
                "demand_response",
                new SectionShape(
                    new("buses", AllOrIds, "Where load may be shed. Default all that have load."),
                    new("max_fraction", Share, "The largest share of a bus's load that may be shed.", Required: true)),
                "Load that is shed, at a price, only to keep limits."),
            new(
                "contingencies",
                new SectionShape(
                    new("branches", AllOrIds, "The branches that fail, one at a time. Default all."),
                    new(
                        "hours_per_year", new NumberShape(0, Model.Studies.Costs.HoursPerYear),
                        "How long each is out. Default 1."),
                    new("restore_by_switching", new FlagShape(), "Whether switches may restore supply. Default true.")),
                "Outages whose cost counts."),
            new(
                "robustness",
                new SectionShape(
                    new(
                        "tolerance", new MapShape(Positive, "a set of metrics, such as {loss_kw: 40}", MetricName),
                        "How far each metric may move before a forecast error counts.", Required: true),
                    new(
                        "reference_radius", new NumberShape(0, 1, Above: true),
                        "The radius at which a robust objective equals the plain one. Default 1.")),
                "Defines the robustness radius and the robust objectives."),
            new("costs", Costs, "Prices, in one currency of your choice."),
            new(
                "objectives",
                new ListShape(
                    new EitherShape(
                        MetricName,
                        new MapShape(Amount, "a weighted sum, such as {loss_kw: 168, voltage_deviation: 1}", MetricName)),
                    "a list of 1 to 8 objectives, such as [hosting_kw, annual_cost]", 1, 8),
                "Metrics, or weighted sums of them.", Required: true),
            new("search", Search, "How plans are searched for."),
            new(
                "decision",
                new SectionShape(
                    new("method", Choice<DecisionMethod>(), "Default topsis."),
                    new(
                        "weights", new ListShape(Amount, "a list of weights, such as [3, 1]", 1),
                        "One for each objective. Default: equal.")),
                "How one plan is recommended from the front."),
            new(
                "campaign", new MapShape(Axis, "a set of keys, such as {sops.max_units: [0, 1]}", MinKeys: 0),
                "Keys to vary, each with its values; or under a name of your own, named sets of changes. One study for each combination."
            ));

    /// <summary>The JSON Schema with which editors complete and check a study file.</summary>
    public static string Schema()
    {
        JsonObject schema = Root.Schema();
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "Headroom study");
        return schema.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";
    }

    private static ChoiceShape Choice<T>()
        where T : struct, Enum => new(Keywords.Of<T>());

    private static Key[] Sizes(string suffix, string unit) =>
    [
        new("max_units", Units, "The most that may be built. Default: one at every site."),
        new("min_units", Units, "The fewest that must be built. Default 0."),
        new($"min_{suffix}", Amount, $"The smallest size of one that is built, in {unit}. Default 0."),
        new($"max_{suffix}", Amount, $"The largest size of one, in {unit}.", Required: true),
        new($"step_{suffix}", Step, "Sizes are whole multiples of this. Default: any size."),
    ];
}
