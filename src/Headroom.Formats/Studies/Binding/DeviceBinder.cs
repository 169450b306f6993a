using Headroom.Formats.Networks.Json;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Model.Studies;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;

namespace Headroom.Formats.Studies.Binding;

/// <summary>
/// What may be built and controlled. Without <paramref name="places"/> the network is faulty, and ids go unchecked.
/// </summary>
internal sealed class DeviceBinder(Places? places, Findings findings)
{
    /// <summary>The most settings of a tap changer or a capacitor bank: the lower level may try each in every scenario.</summary>
    public const int MaxSteps = 1000;

    /// <summary>Sizes such as 0.3 in steps of 0.1 divide only up to rounding.</summary>
    private const double StepSlack = 1e-9;

    public GeneratorGroup[] Generators(Setting list, Setting limits)
    {
        GeneratorGroup[] groups = [.. list.Items.Select(Generator)];
        HashSet<string> names = [];
        foreach (Setting name in list.Items.Select(item => item["name"])
            .Where(name => name.Text is not null && !names.Add(name.Text)))
            findings.Fault(name, $"is '{name.Text}', as is that of an earlier group", "Give each group its own name");
        Siting[] required = [.. groups.Select(group => group.Siting).Where(siting => siting.MinUnits > 0)];
        int units = required.Sum(siting => siting.MinUnits);
        double kw = required.Sum(siting => siting.MinUnits * siting.MinSize);
        if (units > limits["generator_units"].Count)
            findings.Fault(
                limits["generator_units"],
                $"is less than the {units} units that min_units asks for",
                "Raise it, or lower min_units");
        if (kw > limits["generation_kw"].Number)
            findings.Fault(
                limits["generation_kw"],
                $"is less than the {kw} kW that min_units and min_kw ask for",
                "Raise it, or lower those");
        if (findings.Faults.Count == 0 && required.SelectMany(siting => siting.Sites).Distinct().Count() is int buses
            && units > buses)
            findings.Fault(
                list, $"ask for {units} units on {buses} buses, and a bus takes only one", "Add buses, or lower min_units");
        return groups;
    }

    public SopRules? Sops(Setting given, Switching switching)
    {
        if (!given.Given)
            return null;
        SopRules rules = new(Siting(given, "kva", () => SopBranches(given["branches"], switching)));
        return rules with { LossFactor = given["loss_factor"].Number ?? rules.LossFactor };
    }

    public CapacitorRules? Capacitors(Setting given)
    {
        if (given["max_kvar"].Number / given["step_kvar"].Number > MaxSteps)
            findings.Fault(given["step_kvar"], $"gives a bank more than {MaxSteps} steps", "Make it larger");
        return given.Given
            ? new CapacitorRules(Siting(given, "kvar", () => Buses(given)), given["max_switchings_per_day"].Count)
            : null;
    }

    public TapChanger? TapChanger(Setting given)
    {
        if ((given["min_pu"].Number, given["max_pu"].Number, given["step_pu"].Number) is not ({ } lowest, { } highest, { } step))
            return null;
        if (lowest > highest)
            findings.Fault(given["min_pu"], $"is {lowest}, above max_pu of {highest}", "Swap them");
        if ((highest - lowest) / step > MaxSteps)
            findings.Fault(given["step_pu"], $"gives more than {MaxSteps} steps", "Make it larger");
        return new TapChanger(lowest, highest, step);
    }

    public DemandResponse? DemandResponse(Setting given)
    {
        if (!given.Given || places is null)
            return null;
        HashSet<int> loaded = [.. places.Network.Loads.Where(load => load.PKw > 0).Select(load => load.Bus)];
        int[] buses = Buses(given);
        if (given["buses"].Items.Count == 0)
            buses = [.. buses.Where(loaded.Contains)];
        foreach (int bus in buses.Where(bus => !loaded.Contains(bus)))
            findings.Warn(given["buses"], $"names bus '{places.Network.Buses[bus].Id}', which has no load to shed", "");
        return new DemandResponse(buses, given["max_fraction"].Number ?? 0);
    }

    private GeneratorGroup Generator(Setting given) => new(given["name"].Text ?? "", Siting(given, "kw", () => Buses(given)))
    {
        Profile = given["profile"].Text,
        Curtailment = given["curtailment"].Number ?? 0,
        MinPowerFactor = given["min_power_factor"].Number ?? 1,
        MaxKva = given["max_kva"].Number,
        CostPerKw = given["cost_per_kw"].Number ?? 0,
    };

    private int[] Buses(Setting device) => places!.DeviceBuses(device["buses"], findings);

    private int[] SopBranches(Setting given, Switching switching)
    {
        IReadOnlyList<Branch> branches = places!.Network.Branches;
        bool onlyTies = switching == Switching.None || given.Text == "ties";
        if (given.Items.Count == 0)
        {
            return [.. Enumerable.Range(0, branches.Count).Where(branch =>
                places.AgainstSop(branch) is null && !branches[branch].IsTransformer && !(onlyTies && branches[branch].Closed))];
        }
        ILookup<bool, int> closed =
            places.Branches(given, findings, places.AgainstSop).ToLookup(branch => onlyTies && branches[branch].Closed);
        foreach (int branch in closed[true])
            findings.Warn(
                given,
                $"names branch '{branches[branch].Id}', which stays closed under 'switching: none' and so gets no SOP",
                "");
        return [.. closed[false]];
    }

    private Siting Siting(Setting given, string unit, Func<int[]> findSites)
    {
        int faults = findings.Faults.Count;
        int[] sites = places is null ? [] : findSites();
        bool sitesKnown = places is not null && findings.Faults.Count == faults;
        (Setting smallest, Setting largest, Setting step) = (given[$"min_{unit}"], given[$"max_{unit}"], given[$"step_{unit}"]);
        (int minUnits, double minSize) = (given["min_units"].Count ?? 0, smallest.Number ?? 0);
        if (minSize > largest.Number)
            findings.Fault(smallest, $"is {minSize}, above max_{unit} of {largest.Number}", "Lower it");
        else if (largest.Number > 0 && step.Number is { } size
            && Math.Max(1, Math.Ceiling((minSize / size) - StepSlack)) > (largest.Number / size) + StepSlack)
            findings.Fault(
                step, $"is {size}, and no multiple of it lies between {minSize} and {largest.Number}", "Make it smaller");

        if (minUnits > given["max_units"].Count)
            findings.Fault(given["min_units"], $"is {minUnits}, above max_units of {given["max_units"].Count}", "Lower it");
        else if (minUnits > 0 && largest.Number == 0)
            findings.Fault(given["min_units"], $"is {minUnits}, but max_{unit} is 0", "Allow a size above 0");
        else if (sitesKnown && minUnits > sites.Length)
            findings.Fault(
                given["min_units"],
                $"is {minUnits}, but the number of places for one is {sites.Length}",
                "Lower it, or allow more places");
        else if (sitesKnown && sites.Length == 0)
            findings.Warn(given, "can stand nowhere in this network, so none is built", "");
        int maxUnits = largest.Number == 0 ? 0 : Math.Min(given["max_units"].Count ?? sites.Length, sites.Length);
        return new Siting(sites, maxUnits, largest.Number ?? 0) { MinUnits = minUnits, MinSize = minSize, Step = step.Number };
    }
}
