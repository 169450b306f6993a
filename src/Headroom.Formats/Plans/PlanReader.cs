using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Formats.Studies.Binding;
using Headroom.Formats.Studies.Keys;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Candidates;
using Headroom.Planning.Certificates;

namespace Headroom.Formats.Plans;

/// <summary>A plan that can be operated. A warning names each way in which it goes beyond what its study may build.</summary>
internal sealed record PlanFile(Plan Plan, IReadOnlyList<Fault> Warnings);

/// <summary>
/// Reads a plan as result.json writes it, or the recommended plan of a whole result.json, and checks it against a study.
/// </summary>
internal sealed class PlanReader
{
    private const int MaxBytes = 64 << 20;
    private const double Slack = 1e-6;

    private static readonly TextShape Id = new("an id");
    private static readonly NumberShape Size = new(0);

    private static readonly SectionShape Root = new(
        new("open", new ListShape(Id, "a list of branches"), "Every open branch."),
        Devices("generators", "bus", "kw", new Key("name", new TextShape("a name"), "Its group in the study.")),
        Devices("sops", "branch", "kva"),
        Devices("capacitors", "bus", "kvar"),
        new("metrics", new AnyShape(), "Ignored."));

    private readonly Study study;
    private readonly Places places;
    private readonly Findings findings;

    private PlanReader(Study study, Findings findings) =>
        (this.study, places, this.findings) = (study, new Places(study.Network), findings);

    private Network Network => study.Network;

    /// <exception cref="InputException">With every fault that was found.</exception>
    public static PlanFile Read(IInputFiles files, string path, Study study)
    {
        byte[] content = files.Read(path) ?? throw new InputException(path, "", "there is no such file", "Check the path");
        if (content.Length > MaxBytes)
            throw new InputException(path, "", $"a plan may have at most {MaxBytes >> 20} MB", "Check that it is the right file");
        Findings findings = new(path);
        YamlValue document = YamlReader.Read(TextFile.Decode(content, path, findings.Warnings), findings, "JSON");
        Plan plan = new PlanReader(study, findings).Bind(Root.Check(Chosen(document, findings), "", findings));
        findings.ThrowIfFaulty();
        return new PlanFile(plan, findings.Warnings);
    }

    private static Key Devices(string name, string place, string unit, params Key[] more) => new(
        name,
        new ListShape(
            new SectionShape(
                [new(place, Id, "Where it stands.", Required: true), new(unit, Size, "Its size.", Required: true), .. more]),
            $"a list of {name}"),
        "What is built.");

    private static YamlValue Chosen(YamlValue document, Findings findings)
    {
        if (document is not YamlMap result || result["plans"] is not YamlList plans
            || result["recommended"] is not { } recommended)
            return document;
        if (result["format"] is { } format && $"{format}" != $"{ResultJson.Format}")
            throw findings.Refusal(
                format.Line,
                $"this result has format {Wording.Short($"{format}")}, and this release reads format {ResultJson.Format}",
                "Use a later release");
        int? index = new WholeShape(0, plans.Items.Count - 1).Check(recommended, "recommended", findings).Count;
        findings.ThrowIfFaulty();
        return plans.Items[index!.Value];
    }

    private Plan Bind(Setting root)
    {
        int faults = findings.Faults.Count;
        int[] open = root["open"].Given ? places.Branches(root["open"], findings) : Network.OpenBranches();
        bool openKnown = findings.Faults.Count == faults && !root["open"].Faulty && !root["open"].Items.Any(id => id.Faulty);
        if (openKnown && root["open"].Given)
            CheckSwitches(root["open"], open);

        // Where the open branches leave a loop or cut load off, the plan is operated on the radial start instead.
        Topology? topology = openKnown && findings.Faults.Count == faults
            ? new LowerLevel(new OperatingModel(study)).TopologyOf(open)
            : null;
        bool IsDark(int bus) => topology?.PlaceOf(bus).Feeder < 0;
        Func<int, string?> againstBus = bus => places.AgainstDevice(bus) ?? (IsDark(bus) ? "is not supplied in this plan" : null);
        Func<int, string?> againstBranch = branch =>
            (openKnown && Array.BinarySearch(open, branch) < 0) || topology?.IsOpen(branch) == false
                ? "is not open in this plan"
                : places.AgainstSop(branch) ?? (IsDark(Network.Branches[branch].From) || IsDark(Network.Branches[branch].To)
                    ? "has an end that is not supplied in this plan"
                    : null);
        Unit[] sops = Built(root["sops"], "kva", item => places.Branch(item["branch"], findings, againstBranch));
        return new Plan(
            open,
            Generators(
                root["generators"], Built(root["generators"], "kw", item => places.Bus(item["bus"], findings, againstBus))),
            [.. Ruled(root["sops"], study.Sops?.Siting, sops).Select(unit => new Sop(unit.Site, unit.Size))],
            Capacitors(
                root["capacitors"], Built(root["capacitors"], "kvar", item => places.Bus(item["bus"], findings, againstBus))));
    }

    private void CheckSwitches(Setting given, int[] open)
    {
        HashSet<int> changed = [.. open];
        changed.SymmetricExceptWith(Network.OpenBranches());
        foreach (Branch branch in changed.Order().Select(branch => Network.Branches[branch]).Where(branch => !branch.Switchable))
            findings.Fault(
                given,
                $"{(branch.Closed ? "opens" : "closes")} branch '{branch.Id}', which has no switch",
                "Leave it as it is given");
        foreach (Fault fault in SupplyCheck.AsSwitched(Network, open, findings.File))
            findings.Fault(given.Line, $"the plan is not radial: {fault.Cause}", "List every open branch, those with an SOP too");
        if (changed.Count > 0 && study.Switching == Switching.None)
            findings.Warn(given, "changes switches, which 'switching: none' would not", "");
    }

    /// <summary>The units of a list in order of their sites, less the faulty ones and those of size 0.</summary>
    private Unit[] Built(Setting list, string sizeKey, Func<Setting, int?> siteOf)
    {
        SortedDictionary<int, Unit> units = [];
        foreach (Setting item in list.Items)
        {
            if (siteOf(item) is { } site && item[sizeKey].Number is > 0 and double size
                && !units.TryAdd(site, new Unit(item, site, size)))
                findings.Fault(item, $"stands in the same place as {units[site].Given.Path}", "Keep one, with their total size");
        }
        return [.. units.Values];
    }

    private GeneratorUnit[] Generators(Setting list, Unit[] units)
    {
        if (units.Length > study.Limits.GeneratorUnits)
            findings.Fault(
                list,
                $"has {units.Length} units, above the study's limits.generator_units of {study.Limits.GeneratorUnits}",
                "Remove some");
        List<string> names = [.. study.Generators.Select(group => group.Name)];
        List<GeneratorUnit> built = [];
        foreach (IGrouping<string?, Unit> alike in units
            .GroupBy(unit => unit.Given["name"].Text ?? (names.Count == 1 ? names[0] : null)))
        {
            int group = names.IndexOf(alike.Key!);
            if (group >= 0 || names.Count == 0)
                built.AddRange(
                    Ruled(list, study.Generators.ElementAtOrDefault(group)?.Siting, [.. alike])
                        .Select(unit => new GeneratorUnit(group, unit.Site, unit.Size)));
            else if (alike.Key is null)
                findings.Fault(alike.First().Given["name"], "is missing", $"Give {Wording.OneOf(names)}");
            else
                findings.Fault(
                    alike.First().Given["name"],
                    $"is '{alike.Key}', and the study has no such group",
                    Nearest.Remedy(alike.Key, names));
        }
        return [.. built.OrderBy(unit => unit.Bus)];
    }

    private CapacitorBank[] Capacitors(Setting list, Unit[] units)
    {
        Siting? rules = study.Capacitors?.Siting;
        foreach (Unit unit in units
            .Where(unit => rules?.Step is { } step && (OffStep(unit.Size, step) || unit.Size / step > DeviceBinder.MaxSteps)))
            findings.Fault(
                unit.Given,
                $"must be 1 to {DeviceBinder.MaxSteps} whole steps of {rules!.Step} kvar",
                "Change its size, or the study's step_kvar");
        return [.. Ruled(list, rules, units).Select(unit => new CapacitorBank(unit.Site, unit.Size))];
    }

    private static bool OffStep(double size, double step) => Math.Abs((size / step) - Math.Round(size / step)) > Slack;

    /// <summary>
    /// Trying a plan that the search would not propose is a fair question, so going beyond the rules only warns.
    /// </summary>
    private Unit[] Ruled(Setting list, Siting? rules, Unit[] units)
    {
        if (rules is null)
        {
            if (units.Length > 0)
                findings.Fault(list, "are built, but the study does not say how they work", $"Add {list.Path} to the study");
            return [];
        }
        if (units.Length > rules.MaxUnits)
            findings.Warn(list, $"has {units.Length} units of a kind of which the study builds at most {rules.MaxUnits}", "");
        HashSet<int> sites = [.. rules.Sites];
        foreach ((Setting given, int site, double size) in units)
        {
            if (!sites.Contains(site))
                findings.Warn(given, "stands where the study would not build it", "");
            if (size < rules.MinSize - Slack || size > rules.MaxSize + Slack)
                findings.Warn(given, $"has a size of {size}, outside the study's {rules.MinSize} to {rules.MaxSize}", "");
            else if (rules.Step is { } step && OffStep(size, step))
                findings.Warn(given, $"has a size of {size}, which is not in the study's steps of {step}", "");
        }
        return units;
    }

    private sealed record Unit(Setting Given, int Site, double Size);
}
