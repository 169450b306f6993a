using Headroom.Formats.Studies.Keys;
using Headroom.Operation.Assets.Generators;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class GeneratorSection() : AssetSection(
    GeneratorGroup.Generators, new ListShape(Group, "a list of generator groups", 0, 1000),
    "What may be built, a group for each kind.")
{
    /// <summary>How a generator is operated, be it new or connected.</summary>
    public static readonly Key[] OperatingKeys =
    [
        new("profile", Name, "The profile that its available power follows. Default: constant."),
        new("curtailment", Share,
            "The share of its yearly available energy that may go, over the whole group; 1 is freely dispatchable. Default 0."),
        new("min_power_factor", new NumberShape(0.01, 1), "The lowest power factor, leading or lagging. Default 1."),
        new("max_kva", Positive, "The apparent power of one unit's inverter."),
    ];

    private static readonly SectionShape Group = new(
    [
        new("name", Name, "Names the group in plans and results.", Required: true),
        new("buses", AllOrIds, "Where a unit may stand. Default all, which leaves out the sources."),
        .. SizeKeys(GeneratorGroup.Generators),
        .. OperatingKeys,
        new("cost_per_kw", Amount, "The price of building it. Default 0."),
    ]);

    /// <summary>Reads the <see cref="OperatingKeys"/>.</summary>
    public static GeneratorGroup Operated(GeneratorGroup group, Setting given) => group with
    {
        Profile = given["profile"].Text,
        Curtailment = given["curtailment"].Number ?? 0,
        MinPowerFactor = given["min_power_factor"].Number ?? 1,
        MaxKva = given["max_kva"].Number,
    };

    public override IEnumerable<Setting> Profiles(Setting given) => given.Items.Select(group => group["profile"]);

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        GeneratorGroup[] groups = [.. given.Items.Select(item => BindGroup(item, BindSiting(item, places, findings)))];
        CheckNames(given, "group", findings);
        Siting[] required = [.. groups.Select(group => group.Siting).Where(siting => siting.MinUnits > 0)];
        (int units, double kw) =
            (required.Sum(siting => siting.MinUnits), required.Sum(siting => siting.MinUnits * siting.MinSize));
        (Setting mostUnits, Setting mostKw) = (root["limits"]["generator_units"], root["limits"]["generation_kw"]);
        if (units > mostUnits.Count)
            findings.Fault(mostUnits, $"is less than the {units} units that min_units asks for", "Raise it, or lower min_units");
        if (kw > mostKw.Number)
            findings.Fault(mostKw, $"is less than the {kw} kW that min_units and min_kw ask for", "Raise it, or lower those");
        if (findings.Faults.Count == 0 && required.SelectMany(siting => siting.Sites).Distinct().Count() is int buses
            && units > buses)
            findings.Fault(
                given, $"ask for {units} units on {buses} buses, and a bus takes only one", "Add buses, or lower min_units");
        return groups;
    }

    private static GeneratorGroup BindGroup(Setting given, Siting siting) => Operated(
        new(given["name"].Text ?? "", siting) { PricePerSize = given["cost_per_kw"].Number ?? 0, Years = given["years"].Count },
            given);
}
