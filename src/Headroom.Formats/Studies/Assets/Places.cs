using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Studies.Assets;

/// <summary>Turns the ids in a study or plan into a network's buses and branches, and knows where a device can stand.</summary>
internal sealed class Places
{
    /// <summary>Each suggestion scans every id, so only the first faults get one.</summary>
    private const int SuggestingFaults = 20;

    private readonly Dictionary<string, int> buses;
    private readonly Dictionary<string, int> branches;
    private readonly HashSet<int> sources;
    private readonly HashSet<int> onLoops;
    private readonly Forest possible;

    public Places(Network network)
    {
        Network = network;
        buses = network.Buses.Index().ToDictionary(bus => bus.Item.Id, bus => bus.Index);
        branches = network.BranchesById();
        sources = [.. network.Sources.Select(source => source.Bus)];
        possible = new Forest(network, branch => network.Branches[branch].Closed || network.Branches[branch].Switchable);
        onLoops = [.. possible.Chords.SelectMany(possible.Loop)];
    }

    public Network Network { get; }

    private Forest Given => field ??= new Forest(Network, branch => Network.Branches[branch].Closed);

    /// <summary>Null where the id is faulty or unknown, or <paramref name="objection"/> has one; each is reported.</summary>
    public int? Bus(Setting id, Findings findings, Func<int, string?>? objection = null) =>
        Find(id, "bus", buses, findings, objection);

    public int? Branch(Setting id, Findings findings, Func<int, string?>? objection = null) =>
        Find(id, "branch", branches, findings, objection);

    /// <summary>The listed buses in ascending order, or with no list all that can take a device.</summary>
    public int[] DeviceBuses(Setting list, Findings findings) => list.Items.Count > 0
        ? [.. list.Items.Select(id => Bus(id, findings, AgainstDevice)).OfType<int>().Distinct().Order()]
        : [.. Enumerable.Range(0, Network.Buses.Count).Where(bus => AgainstDevice(bus) is null)];

    public int[] Branches(Setting list, Findings findings, Func<int, string?>? objection = null) =>
        [.. list.Items.Select(id => Branch(id, findings, objection)).OfType<int>().Distinct().Order()];

    public bool CanSupply(int bus) => possible.Supplies(bus);

    /// <summary>Why nothing can be built at a bus; null where it can.</summary>
    public string? AgainstDevice(int bus) =>
        sources.Contains(bus) ? "is a source"
        : Network.Buses[bus].IsInternal ? "is a point inside an element"
        : !possible.Supplies(bus) ? "nothing can supply"
        : Network.Buses[bus].IsDead ? "has no live phase"
        : null;

    /// <summary>Why a bus can take no connection or new line, which need it to be live as given; null where it can.</summary>
    public string? AgainstSupply(int bus) => Given.Supplies(bus) ? null : "is not supplied in the network as given";

    public string? AgainstConnection(int bus) => AgainstDevice(bus) ?? AgainstSupply(bus);

    /// <summary>Why nothing can hold a branch open, whatever the switches; null where something can.</summary>
    public string? AgainstTie(int index) => Network.Branches[index] switch
    {
        { InService: false, IsNew: false } => "is out of service",
        { Closed: true, Switchable: false } => "has no switch to open it",
        { From: var from, To: var to } when !possible.Supplies(from) || !possible.Supplies(to) =>
            "has an end that nothing can supply",
        { Switchable: true } when !onLoops.Contains(index) => "is the only way to the buses behind it",
        _ => null,
    };

    private static int? Find(
        Setting id, string kind, Dictionary<string, int> known, Findings findings, Func<int, string?>? objection)
    {
        if (id.Text is not { } text)
            return null;
        if (!known.TryGetValue(text, out int found))
        {
            string remedy = findings.Faults.Count < SuggestingFaults ? Nearest.Remedy(text, known.Keys) : "";
            findings.Fault(id, $"names {kind} '{Wording.Short(text)}', which the network does not have", remedy);
            return null;
        }
        if (objection?.Invoke(found) is not { } reason)
            return found;
        findings.Fault(id, $"names {kind} '{Wording.Short(text)}', which {reason}", $"Choose another {kind}");
        return null;
    }
}
