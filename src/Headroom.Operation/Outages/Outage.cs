using Headroom.Operation.Assets.Shedding;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Outages;

/// <summary>A terminal of a grid-forming device, by that device's index among an outage's.</summary>
internal readonly record struct ConverterEnd(int Device, int Terminal)
{
    public long Id => ((long)Device << 16) + Terminal;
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
        Ends =
        [
            .. from each in Devices.Index()
               where each.Item.Device is IGridForming
               from terminal in Enumerable.Range(0, each.Item.Device.Terminals.Length)
               select new ConverterEnd(each.Index, terminal),
        ];
        if (Ends.Any(end => Devices[end.Device].Device.Ratings == 0))
            throw new InvalidOperationException("A grid-forming device needs a rating.");
        Start = Arrangement.Of(this, before.With(before.Open.Union([branch]))!, [])!;
        CutOff = [.. Start.DeEnergised.Where(bus => before.PlaceOf(bus).Feeder >= 0)];
        Unreachable = FindUnreachable(CanSwitch, Ends);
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

    /// <summary>
    /// Those that switches alone cannot, with no device on any tie. What a secure plan must supply so does not depend on what it
    /// builds, but for new lines.
    /// </summary>
    public HashSet<int> BeyondSwitching => field ??= [.. FindUnreachable(HasSwitch, [])];

    /// <summary>The branch that its device stands on, or else the complement of its own bus.</summary>
    public int SiteOf(ConverterEnd end) =>
        Devices[end.Device].Device.Unit is { Kind.Site: not SiteKind.Bus } unit ? unit.Site : ~BusOf(end);

    /// <summary>The buses from which its device could draw what it gives. A device with none has a store of its own.</summary>
    public int[] SuppliesOf(ConverterEnd end) =>
        [.. Devices[end.Device].Device.Terminals.Where((_, terminal) => terminal != end.Terminal).Select(each => each.Bus)];

    /// <summary>Whether it has power to give, while some buses are live.</summary>
    public bool IsPowered(ConverterEnd end, Predicate<int> isLive) =>
        SuppliesOf(end) is var supplies && (supplies.Length == 0 || Array.Exists(supplies, isLive));

    public int BusOf(ConverterEnd end) => Devices[end.Device].Device.Terminals[end.Terminal].Bus;

    public bool CanSwitch(int branch) => HasSwitch(branch) && !heldOpen.Contains(branch);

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

    private bool HasSwitch(int branch) => Model.Study.Contingencies!.RestoreBySwitching && branch >= 0 && branch != Branch
        && Before.Grid.Network.Branches[branch] is { IsFree: true, InService: true };

    private int[] FindUnreachable(Predicate<int> canClose, ConverterEnd[] ends)
    {
        HashSet<int> unreached = [.. Start.DeEnergised];
        bool Passes(Link link) => link.Branch != Branch && (!Before.IsOpen(link.Branch) || canClose(link.Branch));
        bool IsReached(int bus) => !unreached.Contains(bus);
        Stack<int> reached = new(
            Start.DeEnergised.Where(bus => Array.Exists(Model.Grid.Links[bus], link => Passes(link) && IsReached(link.Bus))));
        do
        {
            while (reached.TryPop(out int bus))
            {
                foreach (Link link in unreached.Remove(bus) ? Model.Grid.Links[bus].Where(Passes) : [])
                    reached.Push(link.Bus);
            }
            foreach (ConverterEnd end in ends.Where(end => !IsReached(BusOf(end)) && IsPowered(end, IsReached)))
                reached.Push(BusOf(end));
        }
        while (reached.Count > 0);
        return [.. Start.DeEnergised.Where(unreached.Contains)];
    }
}
