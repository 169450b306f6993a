using System.Numerics;
using Headroom.Grid.Networks;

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
        group each.Item by each.Item.Item.Closed ? Ends(each.Item.Item) : (each.Index, NetworkDraft.NoBus) into set
        select set.Count() == 1 ? set.First().Item : Equivalent([.. set.Select(each => each.Item)], set.First().Origin, draft),
    ];

    /// <summary>The magnitude, by arithmetic that every platform shares.</summary>
    public static double Size(Complex value) => Math.Sqrt((value.Real * value.Real) + (value.Imaginary * value.Imaginary));

    public static Complex InParallel(Complex[] ohms) =>
        ohms.Any(ohm => Size(ohm) < NoOhm) ? 0 : 1 / ohms.Aggregate(Complex.Zero, (sum, ohm) => sum + (1 / ohm));

    private static (int, int) Ends(Branch branch) => (Math.Min(branch.From, branch.To), Math.Max(branch.From, branch.To));

    private static Branch Equivalent(Branch[] members, Origin origin, NetworkDraft draft)
    {
        Branch first = members[0];
        Branch[] aligned = [.. members.Select(member => member.From == first.From ? member : Reverse(member, draft))];
        string names = NetworkDraft.Some([.. members.Select(member => member.Id)]);
        if (aligned.Any(member => Math.Abs(member.Ratio - first.Ratio) > 1e-9)
            || members.Any(member => Math.Abs(Math.IEEERemainder(Shift(member) - Shift(first), 360)) > 1e-9))
        {
            draft.Refuse(
                origin,
                $"branches {names} are closed in parallel with different ratios or phase shifts, and circulating current is not modelled",
                "Put them on the same tap, or open all but one");
        }

        Complex[] ohms = [.. aligned.Select(member => new Complex(member.ROhm, member.XOhm))];
        int shorts = ohms.Count(ohm => Size(ohm) < NoOhm);
        Complex total = InParallel(ohms);
        if (!Complex.IsFinite(total))
            draft.Refuse(origin, $"the reactances of the parallel branches {names} cancel", "Check their signs");
        BranchMember[] shares = [.. members.Select((member, at) => new BranchMember(member, Share(at) * OwnAmperes(member)))];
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
            Taps = ParallelTaps.Merge(members, draft),
            Switchable = members.All(member => member.Switchable),
            OpensAt = aligned.All(member => member.OpensAt == first.OpensAt) ? first.OpensAt : BranchEnds.Both,
            Parallel = shares,
        };

        double Shift(Branch member) => draft.PhaseShifts.GetValueOrDefault(member.Id) * (member.From == first.From ? 1 : -1);

        double Share(int at) => shorts == 0 ? Size(total / ohms[at]) : Size(ohms[at]) < NoOhm ? 1.0 / shorts : 0;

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
