using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>For tools that fuse the buses which ideal switches join: a ring of those is no loop, and one can open.</summary>
internal sealed class BusSwitches(NetworkDraft draft)
{
    private readonly DisjointSets joined = new(draft.Buses.Count);

    public void Add(Branch branch, Origin origin)
    {
        if (branch is { Closed: true, ROhm: 0, XOhm: 0, From: not NetworkDraft.NoBus, To: not NetworkDraft.NoBus }
            && !joined.Join(branch.From, branch.To))
        {
            draft.Assume(branch.Id, "closed switches between buses that other switches already join are taken as open");
            branch = branch with { Closed = false };
        }
        draft.Branches.Add((branch, origin));
    }
}
