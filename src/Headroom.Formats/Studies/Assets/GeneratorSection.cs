using Headroom.Formats.Studies.Keys;
using Headroom.Operation.Assets.Generators;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class GeneratorSection() : AssetSection(
    GeneratorGroup.Generators, new ListShape(Group, "a list of generator groups", 0, 1000),
    "What may be built, a group for each kind.")
{
    private static readonly SectionShape Group = new(
    [
        new("name", Name, "Names the group in plans and results.", Required: true),
        new("buses", AllOrIds, "Where a unit may stand. Default all, which leaves out the sources."),
        .. SizeKeys(GeneratorGroup.Generators),
        new("profile", Name, "The profile that its available power follows. Default: constant."),
        new("curtailment", Share,
            "The share of the group's yearly available energy that may go; 1 is freely dispatchable. Default 0."),
        new("min_power_factor", new NumberShape(0.01, 1), "The lowest power factor, leading or lagging. Default 1."),
        new("max_kva", Positive, "The apparent power of one unit's inverter."),
        new("cost_per_kw", Amount, "The price of building it. Default 0."),
    ]);

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        GeneratorGroup[] groups = [.. given.Items.Select(item => BindGroup(item, BindSiting(item, places, findings)))];
        HashSet<string> names = [];
        foreach (Setting name in given.Items.Select(item => item["name"])
            .Where(name => name.Text is not null && !names.Add(name.Text)))
            findings.Fault(name, $"is '{name.Text}', as is that of an earlier group", "Give each group its own name");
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

    private static GeneratorGroup BindGroup(Setting given, Siting siting) => new(given["name"].Text ?? "", siting)
    {
        Profile = given["profile"].Text,
        Curtailment = given["curtailment"].Number ?? 0,
        MinPowerFactor = given["min_power_factor"].Number ?? 1,
        MaxKva = given["max_kva"].Number,
        PricePerSize = given["cost_per_kw"].Number ?? 0,
    };
}
