using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Replaces branches that are closed between the same two buses by their exact equivalent.</summary>
internal static class ParallelBranches
{
    /// <summary>Below this, a member is a short circuit across the others.</summary>
    private const double NoOhm = 1e-12;

    /// <summary>The draft's branches in order, each equivalent in the place of its first member.</summary>
    public static Branch[] Merge(NetworkDraft draft) =>
    [
        .. from each in draft.Branches.Index()
                group each.Item by each.Item.Item.Closed
                    ? KeyOf(each.Item.Item, draft)
                    : (each.Index, NetworkDraft.NoBus, 0, 0) into set
        select set.Count() == 1 ? set.First().Item : Equivalent([.. set.Select(each => each.Item)], set.First().Origin, draft),
    ];

    public static Complex InParallel(Complex[] ohms) =>
        ohms.Any(ohm => ohm.Size() < NoOhm) ? 0 : 1 / ohms.Aggregate(Complex.Zero, (sum, ohm) => sum + (1 / ohm));

    /// <summary>Balanced branches whose ratios or shifts differ carry a circulating current, and so stay a loop.</summary>
    private static (int, int, double, double) KeyOf(Branch branch, NetworkDraft draft)
    {
        (int low, int high, double sign) = branch.From < branch.To ? (branch.From, branch.To, 1) : (branch.To, branch.From, -1);
        return draft.HasPhases ? (low, high, 0, 0) : (
            low, high, Math.Round(sign > 0 ? branch.Ratio : 1 / branch.Ratio, 8),
            Math.Round((((sign * branch.ShiftDegrees) % 360) + 360) % 360, 8));
    }

    private static Branch Equivalent(Branch[] members, Origin origin, NetworkDraft draft)
    {
        Branch first = members[0];
        Branch[] aligned = [.. members.Select(member => member.From == first.From ? member : Reverse(member, draft))];
        string names = NetworkDraft.Some([.. members.Select(member => member.Id)]);

        Complex[] ohms = [.. aligned.Select(member => new Complex(member.ROhm, member.XOhm))];
        int shorts = ohms.Count(ohm => ohm.Size() < NoOhm);
        Complex total = InParallel(ohms);
        if (!Complex.IsFinite(total))
            draft.Refuse(origin, $"the reactances of the parallel branches {names} cancel", "Check their signs");
        BranchMember[] shares = [.. members.Select((member, at) => new BranchMember(member, Share(at) * OwnAmperes(member)))];

        // The units of a bank are each solved as they are, so it changes nothing unless one could switch.
        if (!draft.HasPhases || members.Any(member => member.Switchable))
            draft.Assume(
                string.Join(" + ", members.Select(member => member.Id)), "branches closed in parallel count, and switch, as one");
        return first with
        {
            ROhm = Math.Max(0, total.Real),
            XOhm = total.Imaginary,
            GUs = aligned.Sum(member => member.GUs),
            BUs = aligned.Sum(member => member.BUs),
            MaxA = shares.Where(share => share.CurrentShare > 0).Min(share => share.Line.MaxA / share.CurrentShare),
            MaxKva = members.Select((member, at) => Share(at) > 0 ? member.MaxKva / Share(at) : null).Min(),
            // The ratings of windings and switches are each member's own.
            FromMaxA = null,
            FromSwitchA = null,
            ToSwitchA = null,
            // Each line of a bank keeps its own wiring and tap.
            Wiring = null,
            Taps = draft.HasPhases ? null : ParallelTaps.Merge(members, draft),
            Ratio = draft.HasPhases ? aligned.Average(member => member.Ratio) : first.Ratio,
            IsTransformer = draft.HasPhases ? members.Any(member => member.IsTransformer) : first.IsTransformer,
            Switchable = members.All(member => member.Switchable),
            OpensAt = aligned.All(member => member.OpensAt == first.OpensAt) ? first.OpensAt : BranchEnds.Both,
            Parallel = shares,
        };

        double Share(int at) => draft.HasPhases && !SharesConductors(at) ? 1
            : shorts == 0 ? (total / ohms[at]).Size() : ohms[at].Size() < NoOhm ? 1.0 / shorts : 0;

        bool SharesConductors(int at) => members.All(member => member.Wiring!.ToNodes.SequenceEqual(members[at].Wiring!.ToNodes));

        double OwnAmperes(Branch member) => member.From == first.From ? 1 : 1 / Turns(first, draft);
    }

    /// <summary>The same branch seen from its other end.</summary>
    private static Branch Reverse(Branch branch, NetworkDraft draft)
    {
        double square = Turns(branch, draft) * Turns(branch, draft);
        return branch with
        {
            From = branch.To,
            To = branch.From,
            Ratio = 1 / branch.Ratio,
            ROhm = branch.ROhm * square,
            XOhm = branch.XOhm * square,
            GUs = branch.GUs / square,
            BUs = branch.BUs / square,
            OpensAt = branch.OpensAt switch
            {
                BranchEnds.From => BranchEnds.To,
                BranchEnds.To => BranchEnds.From,
                _ => BranchEnds.Both,
            },
        };
    }

    private static double Turns(Branch branch, NetworkDraft draft) => branch.Ratio * draft.Kv(branch.From) / draft.Kv(branch.To);
}
