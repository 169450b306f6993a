using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Flows;
using Headroom.Operation.Assets.Generators;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class GeneratorSection() : AssetSection(
    GeneratorGroup.Generators, new ListShape(Group, "a list of generator groups", 0, 1000),
    "What may be built, a group for each kind.")
{
    private const string Standard = "ieee1547";

    private static readonly EitherShape Curve = new(
        new ChoiceShape([Standard]),
        new ListShape(
            new ListShape(new NumberShape(-10, 10), "a voltage in pu and a share of its kW, such as [1.06, 1]", 2, 2),
            "a list of points, such as [[1.06, 1], [1.1, 0.2]]", 1, 100));

    /// <summary>How a generator is operated, be it new or connected.</summary>
    public static readonly Key[] OperatingKeys =
    [
        new("profile", Name, "The profile that its available power follows. Default: constant."),
        new("curtailment", Share,
            "The share of its yearly available energy that may go, over the whole group; 1 is freely dispatchable. Default 0."),
        new("min_power_factor", new NumberShape(0.01, 1), "The lowest power factor, leading or lagging. Default 1."),
        new("max_kva", Positive, "The apparent power of one unit's inverter."),
        new("volt_var", Curve, "Its reactive power by its own voltage, as a share of its kW; negative where it absorbs."),
        new("volt_watt", Curve, "The most active power by its own voltage, as a share of its kW."),
        new("fault_factor", Amount, "Its fault current over its rated current. Default 1.2."),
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
    public static GeneratorGroup Operated(GeneratorGroup group, Setting given, Findings findings)
    {
        if (given["volt_var"].Given && given["min_power_factor"].Number < 1)
            findings.Fault(
                given["min_power_factor"], "lets operation choose the reactive power, which volt_var fixes",
                "Give one of the two");
        return group with
        {
            Profile = given["profile"].Text,
            Curtailment = given["curtailment"].Number ?? 0,
            MinPowerFactor = given["min_power_factor"].Number ?? 1,
            MaxKva = given["volt_var"].Given ? null : given["max_kva"].Number,
            VoltVarKva = given["volt_var"].Given ? given["max_kva"].Number : null,
            VoltVar = BindCurve(given["volt_var"], VoltageCurve.Ieee1547VoltVar, leastShare: -1, findings),
            VoltWatt = BindCurve(given["volt_watt"], VoltageCurve.Ieee1547VoltWatt, leastShare: 0, findings),
            FaultFactor = given["fault_factor"].Number ?? group.FaultFactor,
        };
    }

    public override IEnumerable<Setting> Profiles(Setting given) => given.Items.Select(group => group["profile"]);

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        GeneratorGroup[] groups = [.. given.Items.Select(item => BindGroup(item, BindSiting(item, places, findings), findings))];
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

    private static GeneratorGroup BindGroup(Setting given, Siting siting, Findings findings) => Operated(
        new(given["name"].Text ?? "", siting) { PricePerSize = given["cost_per_kw"].Number ?? 0, Years = given["years"].Count },
        given, findings);

    private static VoltageCurve? BindCurve(Setting given, VoltageCurve standard, double leastShare, Findings findings)
    {
        if (given.Text is not null || given.Items.Count == 0)
            return given.Text is null ? null : standard;
        List<(double Pu, double Share)> points = [];
        foreach (Setting point in given.Items)
        {
            if (point.Items is not [{ Number: { } pu }, { Number: { } share }])
                continue;
            if (pu is <= 0 or > 2 || share < leastShare || share > 1)
                findings.Fault(
                    point, $"is [{pu}, {share}]", $"Give a voltage in pu, such as 1.06, and then a share from {leastShare} to 1");
            else if (points.Count > 0 && pu <= points[^1].Pu)
                findings.Fault(
                    point, $"has {pu} pu after {points[^1].Pu} pu, and a curve's voltages must rise", "Put the points in order");
            else if (points.Count > 0 && share > points[^1].Share)
                findings.Fault(
                    point, $"rises from {points[^1].Share} to {share}, which would drive a high voltage higher",
                    "Let the share fall as the voltage rises; reactive power that is absorbed is negative");
            points.Add((pu, share));
        }
        return new VoltageCurve(points);
    }
}
