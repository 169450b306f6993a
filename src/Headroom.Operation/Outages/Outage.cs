using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Outages;

/// <summary>A terminal of a grid-forming device, by that device's index among an outage's.</summary>
internal readonly record struct ConverterEnd(int Device, int Terminal)
{
    public ConverterEnd Other => new(Device, 1 - Terminal);

    public int Id => (2 * Device) + Terminal;
}

/// <summary>A plan with one branch out, and the arrangements tried for it. A unit on that branch is out too.</summary>
internal sealed class Outage
{
    /// <summary>Arrangements are kept from one scenario to the next until they hold about this many buses.</summary>
    private const int KeptBuses = 1 << 21;

    private readonly Dictionary<ulong, Arrangement?> known = [];

    private readonly HashSet<int> heldOpen;

    public Outage(Equipment plan, Topology before, int branch)
    {
        (Model, Before, Branch) = (plan.Model, before, branch);
        heldOpen = [.. plan.Units.Where(unit => unit.Kind.Site == SiteKind.Tie).Select(unit => unit.Site)];
        bool Works(Unit unit) => unit.Kind != DemandResponse.Shedding && (unit.Kind.Site == SiteKind.Bus || unit.Site != branch);
        Devices = plan.Devices.FindAll(each => Works(each.Device.Unit));
        Ends = [.. Enumerable.Range(0, 2 * Devices.Count).Select(id => new ConverterEnd(id / 2, id % 2))
            .Where(end => Devices[end.Device].Device is IGridForming)];
        if (Ends.Select(end => Devices[end.Device].Device).Any(holder => holder is not { Terminals.Length: 2, Ratings: > 0 }))
            throw new InvalidOperationException("A grid-forming device needs two terminals and a rating.");
        Start = Arrangement.Of(this, before.With(before.Open.Union([branch]))!, [])!;
        CutOff = [.. Start.DeEnergised.Where(bus => before.PlaceOf(bus).Feeder >= 0)];
        Unreachable = FindUnreachable();
    }

    public OperatingModel Model { get; }

    /// <summary>Those that still work. Not demand response: <see cref="LoadShedding"/> weighs it with unserved load.</summary>
    public List<Installed> Devices { get; }

    public Topology Before { get; }

    public int Branch { get; }

    /// <summary>Those that could hold an island.</summary>
    public ConverterEnd[] Ends { get; }

    /// <summary>As the fault leaves the network.</summary>
    public Arrangement Start { get; }

    /// <summary>The buses that the fault takes from their source.</summary>
    public int[] CutOff { get; }

    /// <summary>Those that no switch or converter can supply again.</summary>
    public int[] Unreachable { get; }

    public int SiteOf(ConverterEnd end) => Devices[end.Device].Device.Unit.Site;

    public int BusOf(ConverterEnd end) => Devices[end.Device].Device.Terminals[end.Terminal].Bus;

    public bool CanSwitch(int branch) => Model.Study.Contingencies!.RestoreBySwitching && branch >= 0 && branch != Branch
        && Model.Study.Network.Branches[branch].Switchable && !heldOpen.Contains(branch);

    /// <summary>The switch operations that an arrangement has after a move.</summary>
    public int OperationsAfter(Arrangement from, SwitchingMove move) => from.Operations
        + (move.Close < 0 ? 0 : Before.IsOpen(move.Close) ? 1 : -1) + (move.Open < 0 ? 0 : Before.IsOpen(move.Open) ? -1 : 1);

    /// <summary>Null where the move would energise a loop.</summary>
    public Arrangement? After(Arrangement from, SwitchingMove move)
    {
        ConverterEnd[] holders = move.Holder is { } holder ? [holder, .. from.Holders] : from.Holders;
        ulong key = from.OpenKey ^ Arrangement.KeyOf(move.Close) ^ Arrangement.KeyOf(move.Open);
        foreach (ConverterEnd end in holders)
            key = Fingerprint.Add(key, end.Id);
        if (known.TryGetValue(key, out Arrangement? found))
            return found;
        if (known.Count * (long)Model.Grid.Links.Length > KeptBuses)
            known.Clear();
        IEnumerable<int> open = from.Switched.Open.Where(branch => branch != move.Close);
        return known[key] = from.Switched.With(move.Open < 0 ? open : open.Append(move.Open)) is { } topology
            ? Arrangement.Of(this, topology, holders)
            : null;
    }

    private int[] FindUnreachable()
    {
        HashSet<int> unreached = [.. Start.DeEnergised];
        bool Passes(Link link) => link.Branch != Branch
            && (!Before.IsOpen(link.Branch) || CanSwitch(link.Branch) || Array.Exists(Ends, end => SiteOf(end) == link.Branch));
        Stack<int> reached = new(
            Start.DeEnergised.Where(
                bus => Array.Exists(Model.Grid.Links[bus], link => Passes(link) && !unreached.Contains(link.Bus))));
        while (reached.TryPop(out int bus))
        {
            foreach (Link link in unreached.Remove(bus) ? Model.Grid.Links[bus].Where(Passes) : [])
                reached.Push(link.Bus);
        }
        return [.. Start.DeEnergised.Where(unreached.Contains)];
    }
}
