using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Operation.Assets.Upgrades;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class UpgradeSection() : AssetSection(
    Upgrade.Upgrades, new ListShape(Entry, "a list of upgrades", 0, 1000),
    "The catalogue of conductors, second circuits, transformers and new lines that may be built.")
{
    private const string Lines = "lines", Transformers = "transformers";

    /// <summary>A branch with no length and no more impedance than this is a switch, and not one of the lines.</summary>
    private const double SwitchOhm = 1e-3;

    private static readonly SectionShape Entry = new(
        new("name", Name, "Names it in plans and results. A new line also takes it as its id.", Required: true),
        new("branches", new EitherShape(new ChoiceShape([Lines, Transformers]), Ids),
            "Which branches may take it. Default: transformers for a transformer, and else lines."),
        new("r_ohm_per_km", Amount, "Of a conductor or a new line."),
        new("x_ohm_per_km", Amount, "Of a conductor or a new line."),
        new("b_us_per_km", Amount, "Its charging, in microsiemens. Default 0."),
        new("max_a", Positive, "The rating of a conductor or a new line."),
        new("parallel", new FlagShape(), "Lays a second of the same beside the branch."),
        new("rated_kva", Positive, "Of a transformer that replaces the branch's own, and keeps its ratio."),
        new("uk_percent", new NumberShape(0, 100, Above: true), "That transformer's short-circuit voltage."),
        new("copper_kw", Amount, "Its load loss at its rating."),
        new("iron_kw", Amount, "Its no-load loss. Default 0."),
        new("from", Id, "One end of a new line."),
        new("to", Id, "Its other end, at the same voltage."),
        new("length_km", Positive, "Its length."),
        new("cost", Amount, "The price for each branch. Default 0."),
        new("cost_per_km", Amount, "The price for each km of the branch, on top of that. Default 0."),
        Life);

    private static readonly string[] Common = ["name", "cost", "cost_per_km", "years"];
    private static readonly string[] OfConductor = ["r_ohm_per_km", "x_ohm_per_km", "max_a"];

    /// <summary>The first whose required keys an entry has any of, and else the last.</summary>
    private static readonly Sort[] Sorts =
    [
        new("a new line", ["from", "to", "length_km"], [.. OfConductor], ["b_us_per_km"],
            item => new NewLine(ConductorOf(item), item["length_km"].Number!.Value)),
        new("a second circuit", ["parallel"], [], ["branches"], _ => new SecondCircuit()),
        new("a transformer", ["rated_kva", "uk_percent", "copper_kw"], [], ["branches", "iron_kw"], item => new Transformer(
            item["rated_kva"].Number!.Value, item["uk_percent"].Number!.Value, item["copper_kw"].Number!.Value,
            item["iron_kw"].Number ?? 0)),
        new("a conductor", OfConductor, [], ["branches", "b_us_per_km"], ConductorOf),
    ];

    public override Network Extend(Network network, Setting given, Places places, Findings findings)
    {
        List<Branch> added = [];
        Dictionary<string, int> ids = network.BranchesById();
        foreach (Setting item in given.Items.Where(item => item["name"].Text is not null).DistinctBy(item => item["name"].Text))
        {
            if (BuildOf(item, new Findings("")) is not NewLine line
                || (places.Bus(item["from"], findings, places.AgainstSupply),
                    places.Bus(item["to"], findings, places.AgainstSupply))
                    is not ({ } from, { } to))
                continue;
            (Bus start, Bus end, string name) = (network.Buses[from], network.Buses[to], item["name"].Text!);
            if (from == to)
                findings.Fault(item, $"joins bus '{start.Id}' to itself", "Give two different buses");
            else if (Math.Abs(start.Kv - end.Kv) > 1e-6 * end.Kv)
                findings.Fault(
                    item,
                    $"is a new line between two voltages: bus '{start.Id}' has {start.Kv} kV, and bus '{end.Id}' {end.Kv} kV",
                    "Choose buses of one voltage");
            else if (network.HasPhases && NewLine.PhasesBetween(start, end).Length == 0)
                findings.Fault(
                    item, $"is a new line between buses '{start.Id}' and '{end.Id}', which have no phase in common",
                    "Choose others");
            else if (ids.ContainsKey(name))
                findings.Fault(
                    item["name"], $"is '{name}', which is the id of a branch, and a new line needs its own", "Rename it");
            else
                added.Add(line.Unbuilt(name, from, to, network));
        }
        return added.Count == 0 ? network : network with { Branches = [.. network.Branches, .. added] };
    }

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        CheckNames(given, "upgrade", findings);
        foreach (Setting item in given.Items)
        {
            if (BuildOf(item, findings) is not { } build || places is null)
                continue;
            if (!places.Network.HasVoltageBase && build is not SecondCircuit)
                findings.Fault(
                    item, "is in ohms and amperes, but the network has a base voltage of 0", "Give its buses their kV");
            Upgrade upgrade = new(item["name"].Text ?? "", build, places.Network, [])
            {
                PriceEach = item["cost"].Number ?? 0,
                PricePerKm = item["cost_per_km"].Number ?? 0,
                Years = item["years"].Count,
            };
            int[] branches = Branches(item, upgrade, places, findings);
            if (build is NewLine && root["switching"].Choice<Switching>() is Switching.None or Switching.First
                && !root["sops"].Given)
                findings.Warn(item, "is a new line, which can close only if another branch opens, so a search builds none",
                    "Choose 'switching: static'");
            yield return upgrade with { Siting = upgrade.Siting with { Sites = branches, MaxUnits = branches.Length } };
        }
    }

    private static Conductor ConductorOf(Setting item) => new(
        item["r_ohm_per_km"].Number!.Value, item["x_ohm_per_km"].Number!.Value, item["b_us_per_km"].Number ?? 0,
        item["max_a"].Number!.Value);

    /// <summary>Null where its keys do not make one sort of upgrade; each fault is reported.</summary>
    private static Build? BuildOf(Setting item, Findings findings)
    {
        string[] keys = [.. item.Entries.Where(entry => entry.Value.Flag != false).Select(entry => entry.Key)];
        Sort sort = Sorts.FirstOrDefault(each => each.Marks.Intersect(keys).Any(), Sorts[^1]);
        (string[] required, int faults) = ([.. sort.Marks, .. sort.Required], findings.Faults.Count);
        if (!item.Faulty && required.Except(keys).ToArray() is [_, ..] lacking)
        {
            findings.Fault(
                item, $"is {sort.Noun}, and lacks {Words.List(lacking)}",
                sort.Marks.Intersect(keys).Any()
                    ? "Add that"
                    : "Add those; or give 'parallel: true', a transformer's rated_kva, or a new line's from and to");
        }
        foreach (string key in keys.Except([.. required, .. sort.Optional, .. Common]))
            findings.Fault(item[key], $"has no meaning for {sort.Noun}", "Remove it, or make it an upgrade of its own");
        if (item["copper_kw"].Number > item["uk_percent"].Number / 100 * item["rated_kva"].Number)
            findings.Fault(item["copper_kw"], "gives a resistance above the whole impedance of uk_percent", "Check their units");
        return findings.Faults.Count > faults || item.Faulty || item.Entries.Values.Any(value => value.Faulty)
            ? null
            : sort.Build(item);
    }

    private static int[] Branches(Setting item, Upgrade upgrade, Places places, Findings findings)
    {
        (Setting given, IReadOnlyList<Branch> all) = (item["branches"], places.Network.Branches);
        if (upgrade.Build is NewLine)
            return [.. Enumerable.Range(0, all.Count).Where(branch => upgrade.ObjectionTo(all[branch]) is null)];
        if (given.Items.Count > 0)
            return places.Branches(given, findings, branch => upgrade.ObjectionTo(all[branch]));

        static bool IsSwitch(Branch branch) =>
            branch is { LengthKm: not > 0, ROhm: <= SwitchOhm, XOhm: <= SwitchOhm, IsTransformer: false };
        bool ofTransformers = (given.Text ?? (upgrade.Build is Transformer ? Transformers : Lines)) == Transformers;
        int[] branches = [.. Enumerable.Range(0, all.Count).Where(branch =>
            all[branch] is { InService: true } line && line.IsTransformer == ofTransformers && !IsSwitch(line))];
        int[] unfit = Array.FindAll(branches, branch => upgrade.ObjectionTo(all[branch]) is not null);
        if (unfit is [var first, ..])
        {
            findings.Fault(
                item,
                $"is for all {(ofTransformers ? Transformers : Lines)}, "
                + $"but branch '{all[first].Id}' {upgrade.ObjectionTo(all[first])}"
                + (unfit.Length > 1 ? $"; likewise {Words.Count(unfit.Length - 1, "more branch")}" : ""),
                all[first].IsTransformer == upgrade.Build is Conductor && upgrade.Build is not SecondCircuit
                    ? "Change its branches"
                    : "List the branches that may take it, give them a length_km, or price it by 'cost'");
        }
        else if (branches.Length == 0)
        {
            findings.Warn(item, "can stand nowhere in this network, so none is built", "");
        }
        return branches;
    }

    /// <param name="Noun">As a sentence names one.</param>
    /// <param name="Marks">The required keys by which it is known.</param>
    /// <param name="Required">Further ones.</param>
    /// <param name="Optional">Beside those of every upgrade.</param>
    /// <param name="Build">Of an entry that has them all.</param>
    private sealed record Sort(string Noun, string[] Marks, string[] Required, string[] Optional, Func<Setting, Build> Build);
}
