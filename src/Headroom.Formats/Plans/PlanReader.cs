using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Formats.Studies.Assets;
using Headroom.Formats.Studies.Keys;
using Headroom.Formats.Studies.Networks;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Operation;
using Headroom.Operation.Operators;

namespace Headroom.Formats.Plans;

/// <summary>A plan that can be operated. A warning names each way in which it goes beyond what its study may build.</summary>
internal sealed record PlanFile(Plan Plan, IReadOnlyList<Fault> Warnings)
{
    /// <summary>Whether it lists its open branches. Any loop that they leave is then solved as it stands.</summary>
    public bool IsSwitched { get; init; }

    /// <summary>The study that it was read for, as it is operated in it.</summary>
    public Study In(Study study) => IsSwitched ? study.AsItStands(Plan.Open) : study;
}

/// <summary>Reads a plan as result.json writes it, or a whole result's recommended plan, and checks it against a study.</summary>
internal sealed class PlanReader
{
    private const int MaxBytes = 64 << 20;
    private const double Slack = 1e-6;

    private readonly Study study;
    private readonly Places places;
    private readonly Findings findings;

    private PlanReader(Study study, Findings findings) =>
        (this.study, places, this.findings) = (study, new Places(study.Network), findings);

    private Network Network => study.Network;

    /// <exception cref="InputException">With every fault that was found.</exception>
    public static PlanFile Read(IInputFiles files, string path, Study study) => Read(Parse(files, path), study);

    /// <summary>The same plan in each study of a campaign, whose networks may differ.</summary>
    /// <exception cref="InputException">With every fault that was found in any of them.</exception>
    public static PlanFile[] Read(IInputFiles files, string path, IReadOnlyList<StudyCase> cases)
    {
        (YamlValue, Findings) parsed = Parse(files, path);
        (string Label, List<Fault> Found)[] faults = [.. cases.Select(each => (each.Label, new List<Fault>()))];
        PlanFile[] plans = [.. cases.Select((each, index) => faults[index].Found.Collect(() => Read(parsed, each.Study))!)];
        return FaultCollection.Merged([.. faults]).ToArray() is [_, ..] all ? throw new InputException(all) : plans;
    }

    private static (YamlValue Plan, Findings Findings) Parse(IInputFiles files, string path)
    {
        byte[] content = files.Read(path) ?? throw new InputException(path, "", "there is no such file", "Check the path");
        if (content.Length > MaxBytes)
            throw new InputException(path, "", $"a plan may have at most {MaxBytes >> 20} MB", "Check that it is the right file");
        Findings findings = new(path);
        YamlValue document = YamlReader.Read(TextFile.Decode(content, path, findings.Warnings), findings, "JSON");
        return (Chosen(document, findings), findings);
    }

    private static PlanFile Read((YamlValue Plan, Findings Findings) parsed, Study study)
    {
        Findings findings = new(parsed.Findings.File);
        findings.Faults.AddRange(parsed.Findings.Faults);
        findings.Warnings.AddRange(parsed.Findings.Warnings);
        SectionShape root = new(
        [
            new("open", new ListShape(CommonShapes.Id, "a list of branches"), "Every open branch."),
            .. AssetSections.Listed(study).Select(ListOf),
            new("metrics", new AnyShape(), "Ignored."),
        ]);
        Setting given = root.Check(parsed.Plan, "", findings);
        Plan plan = new PlanReader(study, findings).Bind(given);
        findings.ThrowIfFaulty();
        return new PlanFile(plan, findings.Warnings) { IsSwitched = given["open"].Given };
    }

    private static Key ListOf(AssetKind kind)
    {
        Key[] keys =
        [
            new(kind.SiteKey, CommonShapes.Id, "Where it stands.", Required: true),
            .. kind.SizesOf(default).Select(size => new Key(size.Key, CommonShapes.Amount, "Its size.", Required: true)),
        ];
        SectionShape unit = new(kind.IsNamed ? [.. keys, new("name", CommonShapes.Name, "Its group in the study.")] : keys);
        if (kind.IsJoined)
            unit = new(new Key(
                kind.PartsKey, new ListShape(unit, $"a list of two or more {kind.PartsKey}", 2), "Its parts.", Required: true));
        return new(kind.Key, new ListShape(unit, $"a list of {kind.Key}"), "What is built.");
    }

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
        HashSet<string?> built = [.. AssetSections.Listed(study).Where(kind => kind.Site == SiteKind.Branch)
            .SelectMany(kind => root[kind.Key].Items, (kind, item) => item[kind.SiteKey].Text)];
        bool IsUnbuilt(int branch) => Network.Branches[branch] is { IsNew: true } line && !built.Contains(line.Id);
        int[] open = root["open"].Given
            ? [.. places.Branches(root["open"], findings).Union(Network.OpenBranches().Where(IsUnbuilt)).Order()]
            : Network.OpenBranches();
        bool openKnown = findings.Faults.Count == faults && !root["open"].Faulty && !root["open"].Items.Any(id => id.Faulty);
        if (openKnown && root["open"].Given)
            CheckSwitches(root["open"], open);

        // Where the network as given has a loop or cuts load off, a plan that lists no branches is operated on the radial start.
        Topology? topology = openKnown && findings.Faults.Count == faults
            ? new LowerLevel(new OperatingModel(root["open"].Given ? study.AsItStands(open) : study)).TopologyOf(open)
            : null;
        bool IsUnsupplied(int bus) => topology?.PlaceOf(bus).Feeder < 0;
        string? AgainstBus(int bus) => places.AgainstDevice(bus) ?? (IsUnsupplied(bus) ? "is not supplied in this plan" : null);
        string? AgainstBranch(int branch) => IsUnsupplied(Network.Branches[branch].From)
            || IsUnsupplied(Network.Branches[branch].To) ? "has an end that is not supplied in this plan" : null;
        string? AgainstTie(int branch) => (openKnown && Array.BinarySearch(open, branch) < 0) || topology?.IsOpen(branch) == false
            ? "is not open in this plan"
            : IsUnbuilt(branch) ? "is a new line that this plan does not build"
            : places.AgainstTie(branch) ?? AgainstBranch(branch);
        int? SiteOf(AssetKind kind, Setting id) => kind.Site == SiteKind.Bus
            ? places.Bus(id, findings, AgainstBus)
            : places.Branch(id, findings, kind.Site == SiteKind.Tie ? AgainstTie : AgainstBranch);
        return study.PlanOf(open, AssetSections.Listed(study).SelectMany(kind =>
            Entries(root[kind.Key], kind, item => SiteOf(kind, item[kind.SiteKey])) is var entries && kind.IsJoined
                ? Links(kind, root[kind.Key], entries)
                : Units(kind, root[kind.Key], entries)));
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
        Study standing = study.AsItStands(open);
        foreach (Fault fault in SupplyCheck.AsSwitched(standing.Network, open, findings.File))
            findings.Fault(given.Line, $"the plan does not supply all: {fault.Cause}", fault.Remedy);
        foreach (Fault fault in FaultBinder.OfLoops(standing, findings.File))
            findings.Fault(given.Line, fault.Cause, fault.Remedy);
        if (standing.Network.Branches.Zip(Network.Branches).Any(pair => pair.First.IsInLoop != pair.Second.IsInLoop))
            findings.Warnings.AddRange(SupplyCheck.OfLoops(standing.Network, open, findings.File).Select(
                fault => fault with { Remedy = "To open it, list every open branch, those with a unit on them too" }));
        if (Network.SwitchChanges(open) > 0 && study.Switching == Switching.None)
            findings.Warn(given, "changes switches, which 'switching: none' would not", "");
    }

    /// <summary>The units of a list in order of their sites, less the faulty ones and those of size 0.</summary>
    private Entry[] Entries(Setting list, AssetKind kind, Func<Setting, int?> siteOf)
    {
        SortedDictionary<int, Entry> units = [];
        foreach ((int index, Setting whole) in list.Items.Index())
        {
            foreach (Setting item in kind.IsJoined ? whole[kind.PartsKey].Items : [whole])
            {
                double[] sizes = [.. kind.SizesOf(default).Select(size => item[size.Key].Number ?? 0).DefaultIfEmpty(1)];
                if (siteOf(item) is not { } site || sizes.Contains(0))
                    continue;
                Unit unit = new(kind, 0, site, sizes[0])
                {
                    SecondSize = sizes.ElementAtOrDefault(1),
                    Link = kind.IsJoined ? index : 0
                };
                if (!units.TryAdd(site, new Entry(item, unit)))
                {
                    findings.Fault(
                        item, $"stands in the same place as {units[site].Given.Path}",
                        kind.SizeUnit == "" ? "Keep one" : "Keep one, with their total size");
                }
            }
        }
        return [.. units.Values];
    }

    /// <summary>Each link belongs to the first of the study's sites that has all its buses.</summary>
    private List<Unit> Links(AssetKind kind, Setting list, Entry[] entries)
    {
        Asset[] sites = [.. study.Assets.Where(asset => asset.Kind == kind)];
        if (sites.Length == 0)
            return Units(kind, list, entries);
        List<Unit> units = [];
        foreach (IGrouping<int, Entry> link in entries.GroupBy(entry => entry.Unit.Link))
        {
            int group = Math.Max(0, Array.FindIndex(sites, site => link.All(end => site.Siting.Sites.Contains(end.Unit.Site))));
            int earlier = units.Where(unit => unit.Group == group).DistinctBy(unit => unit.Link).Count();
            if (link.Count() < 2 && findings.Faults.Count == 0)
                findings.Fault(
                    list.Items[link.Key], $"has fewer than two {kind.PartsKey} of a size above 0", "Add one, or remove it");
            units.AddRange(Ruled(list, sites[group], [.. link])
                .Select(entry => entry.Unit with { Group = group, Link = earlier }));
        }
        if (entries.DistinctBy(entry => entry.Unit.Link).Count() is var links && links > sites[0].MostOfItsKind)
            findings.Warn(list, $"has {links} units of a kind of which the study builds at most {sites[0].MostOfItsKind}", "");
        return units;
    }

    private List<Unit> Units(AssetKind kind, Setting list, Entry[] entries)
    {
        if (kind.IsHosted && study.Limits.GeneratorUnits is { } most && entries.Length > most)
            findings.Fault(
                list, $"has {entries.Length} units, above the study's limits.generator_units of {most}", "Remove some");
        Asset[] groups = [.. study.Assets.Where(asset => asset.Kind == kind)];
        List<string> names = [.. groups.Select(group => group.Name)];
        List<Unit> units = [];
        string? onlyGroup = names is [var only] ? only : null;
        foreach (IGrouping<string?, Entry> alike in entries.GroupBy(entry => entry.Given["name"].Text ?? onlyGroup))
        {
            Setting name = alike.First().Given["name"];
            if (groups.Length == 0)
                findings.Fault(list, "are built, but the study does not say how they work", $"Add {list.Path} to the study");
            else if (alike.Key is null)
                findings.Fault(name, "is missing", $"Give {Wording.OneOf(names)}");
            else if (names.IndexOf(alike.Key) is >= 0 and var group)
                units.AddRange(Ruled(list, groups[group], [.. alike]).Select(entry => entry.Unit with { Group = group }));
            else
                findings.Fault(name, $"is '{alike.Key}', and the study has no such group", Nearest.Remedy(alike.Key, names));
        }
        return units;
    }

    /// <summary>Trying a plan that the search would not propose is a fair question, so going past the rules only warns.</summary>
    private Entry[] Ruled(Setting list, Asset asset, Entry[] units)
    {
        Siting rules = asset.Siting;
        if (units.Length > rules.MaxUnits)
            findings.Warn(list, $"has {units.Length} units of a kind of which the study builds at most {rules.MaxUnits}", "");
        HashSet<int> sites = [.. rules.Sites];
        foreach ((Setting given, Unit unit) in units)
        {
            if (asset.ObjectionTo(unit) is { } objection)
            {
                findings.Fault(
                    given, objection,
                    asset.Kind.SizeUnit == "" ? "Choose another" : $"Change its size, or the study's step_{asset.Kind.SizeKey}");
            }
            if (!sites.Contains(unit.Site))
                findings.Warn(given, "stands where the study would not build it", "");
            foreach (((_, _, double size), Siting range) in asset.Kind.SizesOf(unit).Zip([rules, asset.SecondSiting ?? rules]))
            {
                if (size < range.MinSize - Slack || size > range.MaxSize + Slack)
                    findings.Warn(given, $"has a size of {size}, outside the study's {range.MinSize} to {range.MaxSize}", "");
                else if (range.IsOffStep(size))
                    findings.Warn(given, $"has a size of {size}, which is not in the study's steps of {range.Step}", "");
            }
        }
        return units;
    }

    private sealed record Entry(Setting Given, Unit Unit);
}
