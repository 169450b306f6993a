using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;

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

    private const int MaxFaults = 1000;

    /// <summary>Each suggestion scans every bus, so only the first faults get one.</summary>
    private const int SuggestingFaults = 20;

    private const int NamedInList = 20;

    private readonly Dictionary<string, int> busesById = [];
    private readonly List<Fault> faults = [];
    private readonly OrderedDictionary<(string Cause, string Remedy), List<string>> assumedOf = [];

    public string File => file;

    public bool HasVoltageBase { get; set; } = true;

    public List<(Bus Item, Origin Origin)> Buses { get; } = [];

    public List<(Branch Item, Origin Origin)> Branches { get; } = [];

    public List<(Source Item, Origin Origin)> Sources { get; } = [];

    public List<(Load Item, Origin Origin)> Loads { get; } = [];

    public List<(ExistingGenerator Item, Origin Origin)> Generators { get; } = [];

    /// <summary>By the index of a load that depends on its voltage.</summary>
    public Dictionary<int, VoltageResponse> LoadResponses { get; } = [];

    /// <summary>By the index of a generator that depends on its voltage.</summary>
    public Dictionary<int, VoltageResponse> GeneratorResponses { get; } = [];

    public List<VoltageControl> VoltageControls { get; } = [];

    /// <summary>By branch id, in degrees. A shift changes nothing in a tree, but branches in parallel must share it.</summary>
    public Dictionary<string, double> PhaseShifts { get; } = [];

    public List<Fault> Assumptions { get; } = [];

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

    /// <summary>The index of a bus; where there is none, a fault and <see cref="NoBus"/>.</summary>
    public int FindBus(string id, Origin origin)
    {
        if (busesById.TryGetValue(id, out int bus))
            return bus;
        // A data frame writes a column of whole numbers as 4.0 once it has a gap.
        if (busesById.TryGetValue(id is [.. var whole, '.' or ',', '0'] ? whole : $"{id}.0", out bus)
            && Buses[bus].Item.Id.All(c => c is '.' or (>= '0' and <= '9')))
        {
            Assume($"{id} as {Buses[bus].Item.Id}", "whole numbers name the same bus with or without a decimal");
            return bus;
        }
        if (id.Length == 0)
            Refuse(origin, "no bus is named", "Give the id of a bus");
        else
            Refuse(origin, $"there is no bus '{id}'", faults.Count < SuggestingFaults ? Nearest.Remedy(id, busesById.Keys) : "");
        return NoBus;
    }

    public double Kv(int bus) => bus == NoBus ? double.NaN : Buses[bus].Item.Kv;

    /// <summary>Adds to a bus a fixed impedance that draws kW and injects kvar at 1 pu.</summary>
    public void AddShunt(int bus, double kw, double kvar)
    {
        if (bus == NoBus)
            return;
        (Bus old, Origin origin) = Buses[bus];
        Buses[bus] = (old with { ShuntKw = old.ShuntKw + kw, ShuntKvar = old.ShuntKvar + kvar }, origin);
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

    public void Refuse(Fault fault)
    {
        faults.Add(fault);
        if (faults.Count == MaxFaults)
            throw new InputException([.. faults, new Fault(file, "", $"reading stopped after {MaxFaults} faults", "")]);
    }

    /// <summary>Records what was assumed about an element. Elements with the same cause share one message.</summary>
    public void Assume(string element, string cause, string remedy = "")
    {
        if (!assumedOf.TryGetValue((cause, remedy), out List<string>? elements))
            assumedOf[(cause, remedy)] = elements = [];
        elements.Add(element);
    }

    public IReadOnlyList<Fault> AllAssumptions() =>
        [
            .. Assumptions,
            .. assumedOf.Select(each => new Fault(file, "", $"{each.Key.Cause}: {Some(each.Value)}", each.Key.Remedy)),
        ];

    public void ThrowIfFaulty()
    {
        if (HasFaults)
            throw new InputException(faults);
    }
}
