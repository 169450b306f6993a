using Headroom.Grid.Topologies;
using Headroom.Model.Plans;
using Headroom.Numerics;

namespace Headroom.Operation.Outages;

/// <summary>One end of one of a plan's SOPs: 0 is the From end, and 1 the To end.</summary>
internal readonly record struct SopEnd(int Sop, int End)
{
    public SopEnd Other => new(Sop, 1 - End);
}

/// <summary>
/// A plan with one branch out, and the arrangements that have been tried for it. An SOP on that branch is out too.
/// </summary>
internal sealed class Outage
{
    /// <summary>Arrangements are kept from one scenario to the next until they hold about this many buses.</summary>
    private const int KeptBuses = 1 << 21;

    private readonly Dictionary<ulong, Arrangement?> known = [];

    public Outage(OperatingModel model, Plan plan, Topology before, int branch)
    {
        (Model, Plan, Before, Branch) = (model, plan, before, branch);
        Ends =
        [
            .. Enumerable.Range(0, 2 * plan.Sops.Count)
                .Select(index => new SopEnd(index / 2, index % 2))
                .Where(end => plan.Sops[end.Sop].Branch != branch),
        ];
        Start = Arrangement.Of(this, before.With(before.Open.Union([branch]))!, [])!;
        CutOff = [.. Start.DeEnergised.Where(bus => before.PlaceOf(bus).Feeder >= 0)];
        Unreachable = FindUnreachable();
    }

    public OperatingModel Model { get; }

    public Plan Plan { get; }

    public Topology Before { get; }

    public int Branch { get; }

    /// <summary>Of the SOPs that still work.</summary>
    public SopEnd[] Ends { get; }

    /// <summary>As the fault leaves the network.</summary>
    public Arrangement Start { get; }

    /// <summary>The buses that the fault takes from their source.</summary>
    public int[] CutOff { get; }

    /// <summary>Those that no switch or SOP can supply again.</summary>
    public int[] Unreachable { get; }

    public int BusOf(SopEnd end) =>
        Model.Grid.Branches[Plan.Sops[end.Sop].Branch] is var branch && end.End == 0 ? branch.From : branch.To;

    public bool CanSwitch(int branch) =>
        Model.Study.Contingencies!.RestoreBySwitching
        && branch >= 0
        && branch != Branch
        && Model.Study.Network.Branches[branch].Switchable
        && !Array.Exists(Ends, end => Plan.Sops[end.Sop].Branch == branch);

    /// <summary>The switch operations that an arrangement has after a move.</summary>
    public int OperationsAfter(Arrangement from, SwitchingMove move) =>
        from.Operations
        + (
            move.Close < 0 ? 0
            : Before.IsOpen(move.Close) ? 1
            : -1)
        + (
            move.Open < 0 ? 0
            : Before.IsOpen(move.Open) ? -1
            : 1);

    /// <summary>Null where the move would energise a loop.</summary>
    public Arrangement? After(Arrangement from, SwitchingMove move)
    {
        SopEnd[] holders = move.Holder is { } holder ? [holder, .. from.Holders] : from.Holders;
        ulong key = from.OpenKey ^ Arrangement.KeyOf(move.Close) ^ Arrangement.KeyOf(move.Open);
        foreach (SopEnd end in holders)
            key = Fingerprint.Add(key, (2L * end.Sop) + end.End);
        if (known.TryGetValue(key, out Arrangement? found))
            return found;
        if (known.Count * (long)Model.Grid.Links.Length > KeptBuses)
            known.Clear();
        IEnumerable<int> open = from.Topology.Open.Where(branch => branch != move.Close);
        return known[key] = from.Topology.With(move.Open < 0 ? open : open.Append(move.Open)) is { } topology
            ? Arrangement.Of(this, topology, holders)
            : null;
    }

    private int[] FindUnreachable()
    {
        HashSet<int> dark = [.. Start.DeEnergised];
        bool Passes(Link link) =>
            link.Branch != Branch
            && (
                !Before.IsOpen(link.Branch)
                || CanSwitch(link.Branch)
                || Array.Exists(Ends, end => Plan.Sops[end.Sop].Branch == link.Branch));
        Stack<int> reached = new(
            Start.DeEnergised.Where(bus => Array.Exists(Model.Grid.Links[bus], link => Passes(link) && !dark.Contains(link.Bus))));
        while (reached.TryPop(out int bus))
        {
            foreach (Link link in dark.Remove(bus) ? Model.Grid.Links[bus].Where(Passes) : [])
                reached.Push(link.Bus);
        }
        return [.. Start.DeEnergised.Where(dark.Contains)];
    }
}
