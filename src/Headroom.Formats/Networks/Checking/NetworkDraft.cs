using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>
/// What a reader has found, not yet checked. Buses come first. A reader goes on after a fault, so that all are found at
/// once: a value that it could not read is NaN, and a bus that it could not find is <see cref="NoBus"/>.
/// </summary>
internal sealed class NetworkDraft(string file)
{
    public const int NoBus = -1;
    public const int MaxElements = 1_000_000;

    /// <summary>Stands in for the base voltage of a per-unit case that has none.</summary>
    public const double PlaceholderKv = 1;

    /// <summary>Each suggestion scans every bus, so only the first faults get one.</summary>
    private const int SuggestingFaults = 20;

    private const int NamedInList = 20;

    private readonly Dictionary<string, int> busesById = [];
    private readonly FaultList faults = new(file);
    private readonly GroupedWarnings assumed = new(file);

    public string File => file;

    public bool HasVoltageBase { get; set; } = true;

    public List<(Bus Item, Origin Origin)> Buses { get; } = [];

    public List<(Branch Item, Origin Origin)> Branches { get; } = [];

    public List<(Source Item, Origin Origin)> Sources { get; } = [];

    public List<(Load Item, Origin Origin)> Loads { get; } = [];

    public List<(ExistingGenerator Item, Origin Origin)> Generators { get; } = [];

    /// <summary>
    /// Whether it is to be solved phase by phase. A branch or source that has no wiring then takes nodes 1 to 3 alike.
    /// </summary>
    public bool HasPhases { get; set; }

    /// <summary>Only with <see cref="HasPhases"/>.</summary>
    public List<(Shunt Item, Origin Origin)> Shunts { get; } = [];

    /// <summary>Where a reader has solved for them, once it had all sources.</summary>
    public NoLoadVoltages? NoLoad { get; set; }

    /// <summary>By the index of a load that depends on its voltage.</summary>
    public Dictionary<int, VoltageResponse> LoadResponses { get; } = [];

    /// <summary>By the index of a generator that depends on its voltage.</summary>
    public Dictionary<int, VoltageResponse> GeneratorResponses { get; } = [];

    public List<VoltageControl> VoltageControls { get; } = [];

    /// <inheritdoc cref="NetworkFile.IsUsuallyBalanced"/>
    public bool IsUsuallyBalanced { get; set; }

    public List<StoredSeries> Series { get; } = [];

    public List<Fault> Assumptions { get; } = [];

    public long FaultCount => faults.Count;

    public bool HasFaults => faults.Count > 0;

    /// <summary>The first few of some names, for a message.</summary>
    public static string Some(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(NamedInList)) + (names.Count > NamedInList ? $" and {names.Count - NamedInList} more" : "");

    public int AddBus(Bus bus, Origin origin)
    {
        if (Buses.Count == MaxElements)
            throw new InputException(file, "", $"the network has more than {MaxElements} buses", "Split it at its substations");
        if (bus.Id.Length == 0)
            Refuse(origin, "the bus has no id", "Give it one");
        else if (!busesById.TryAdd(bus.Id, Buses.Count))
            Refuse(
                origin,
                $"bus '{bus.Id}' is given twice, first at {Buses[busesById[bus.Id]].Origin.Place}",
                "Give each its own id");
        Buses.Add((bus, origin));
        return Buses.Count - 1;
    }

    /// <summary>Adds a point inside an element, at the voltage and the place of one of its buses.</summary>
    public int AddInternalBus(string id, int beside, Origin origin) => AddBus(
        new Bus(id, Kv(beside)) { IsInternal = true, Position = beside == NoBus ? null : Buses[beside].Item.Position }, origin);

    /// <summary>The index of a bus; where there is none, a fault and <see cref="NoBus"/>.</summary>
    public int FindBus(string id, Origin origin)
    {
        if (busesById.TryGetValue(id, out int bus))
            return bus;
        if (Respelled(id) is { } same)
        {
            Assume($"{id} as {Buses[same].Item.Id}", "whole numbers name the same bus with or without a decimal");
            return same;
        }
        if (id.Length == 0)
            Refuse(origin, "no bus is named", "Give the id of a bus");
        else
            Refuse(origin, $"there is no bus '{id}'", faults.Count < SuggestingFaults ? Nearest.Remedy(id, busesById.Keys) : "");
        return NoBus;
    }

    /// <summary>Whether <see cref="FindBus"/> would find it.</summary>
    public bool HasBus(string id) => busesById.ContainsKey(id) || Respelled(id) is not null;

    public double Kv(int bus) => bus == NoBus ? double.NaN : Buses[bus].Item.Kv;

    /// <summary>The buses to which some of its branches lead from a source. Every end must be known.</summary>
    public HashSet<int> JoinedToSources(Func<Branch, bool> includes)
    {
        DisjointSets joined = new(Buses.Count);
        foreach ((Branch branch, _) in Branches.Where(branch => includes(branch.Item)))
            joined.Join(branch.From, branch.To);
        HashSet<int> roots = [.. Sources.Select(source => joined.Root(source.Item.Bus))];
        return [.. Enumerable.Range(0, Buses.Count).Where(bus => roots.Contains(joined.Root(bus)))];
    }

    /// <summary>Adds to a bus a fixed impedance that draws kW and injects kvar at 1 pu.</summary>
    public void AddShunt(int bus, double kw, double kvar)
    {
        if (bus == NoBus)
            return;
        (Bus old, Origin origin) = Buses[bus];
        Buses[bus] = (old with { ShuntKw = old.ShuntKw + kw, ShuntKvar = old.ShuntKvar + kvar }, origin);
    }

    /// <summary>Narrows the band of a bus to what something on it asks for.</summary>
    public void NarrowBand(int bus, double? minPu, double? maxPu)
    {
        if (bus != NoBus)
            Buses[bus] = (Buses[bus].Item.Within(minPu, maxPu), Buses[bus].Origin);
    }

    /// <summary>Gives a branch the figures of a nameplate, or refuses the nameplate and leaves them as they are.</summary>
    public Branch Transformer(Branch branch, Nameplate nameplate, Origin origin)
    {
        if (nameplate.Flaw is not { } flaw)
            return nameplate.Fill(branch, Kv(branch.From), Kv(branch.To));
        Refuse(origin, $"transformer '{branch.Id}' cannot be: {flaw}", "Check the values and their units");
        return branch with { IsTransformer = true };
    }

    public void Refuse(Origin origin, string cause, string remedy) => Refuse(origin.Fault(cause, remedy));

    public void Refuse(Fault fault) => faults.Add(fault);

    /// <summary>Records what was assumed about an element. Elements with the same cause share one message.</summary>
    public void Assume(string element, string cause, string remedy = "") => assumed.Add(element, cause, remedy);

    /// <summary>As <see cref="Assume"/>, for what is left out: the message ends with how much that is in all.</summary>
    public void LeaveOut(string element, Extent extent, string cause, string remedy = "") =>
        assumed.Add(element, cause, remedy, extent);

    /// <summary>Headroom bounds the power of all sources together, and only where a study does.</summary>
    public void LeaveOutSourceLimits(string source, IEnumerable<(string Name, double? Value)> limits)
    {
        string[] given =
            [.. limits.Where(limit => Math.Abs(limit.Value ?? 1e9) < 1e9).Select(each => $"{each.Name} {each.Value:G6}")];
        if (given.Length > 0)
            Assume(
                $"{source} ({string.Join(", ", given)})", "limits on the power of sources are not applied",
                "A study can bound what is exported, by limits.export_kw");
    }

    public IReadOnlyList<Fault> AllAssumptions() => [.. Assumptions, .. assumed.All()];

    public void ThrowIfFaulty()
    {
        if (HasFaults)
            throw new InputException(faults.Grouped());
    }

    /// <summary>A data frame writes a column of whole numbers as 4.0 once it has a gap.</summary>
    private int? Respelled(string id) =>
        busesById.TryGetValue(id is [.. var whole, '.' or ',', '0'] ? whole : $"{id}.0", out int bus)
        && Buses[bus].Item.Id.All(c => c is '.' or (>= '0' and <= '9'))
            ? bus
            : null;
}
