using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Branches that are closed between the same two buses, and the figures of the one that stands for them.</summary>
internal sealed class ParallelSet
{
    /// <summary>Below this, a member is a short circuit across the others.</summary>
    private const double NoOhm = 1e-12;

    private readonly NetworkDraft draft;
    private readonly Complex[] ohms;
    private readonly Complex total;

    private ParallelSet(Branch[] members, Origin origin, NetworkDraft draft)
    {
        (Members, this.draft) = (members, draft);
        Aligned = [.. members.Select(member => member.From == members[0].From ? member : Reverse(member))];
        ohms = [.. Aligned.Select(member => new Complex(member.ROhm, member.XOhm))];
        total = InParallel(ohms);
        if (!Complex.IsFinite(total))
            draft.Refuse(
                origin, $"the reactances of the parallel branches {NetworkDraft.Some([.. Ids])} cancel", "Check their signs");
    }

    public Branch[] Members { get; }

    /// <summary>The members, each turned to point as the first does.</summary>
    public Branch[] Aligned { get; }

    private IEnumerable<string> Ids => Members.Select(member => member.Id);

    /// <summary>The draft's branches in order, with what stands for a set in the place of its first member.</summary>
    /// <param name="draft">Takes the faults and warnings.</param>
    /// <param name="kindOf">Branches are of one set only if they have the same.</param>
    /// <param name="merge">Gives what stands for a set.</param>
    public static Branch[] Merge<TKind>(NetworkDraft draft, Func<Branch, TKind> kindOf, Func<ParallelSet, Branch> merge) =>
    [
        .. from each in draft.Branches.Index()
        let line = each.Item.Item
        let buses = (Math.Min(line.From, line.To), Math.Max(line.From, line.To))
        group each.Item by (buses, kindOf(line), line.Closed ? -1 : each.Index) into set
        select set.Count() == 1 ? set.First().Item : merge(new([.. set.Select(each => each.Item)], set.First().Origin, draft)),
    ];

    public static Complex InParallel(Complex[] ohms) =>
        ohms.Any(IsShort) ? 0 : 1 / ohms.Aggregate(Complex.Zero, (sum, ohm) => sum + (1 / ohm));

    /// <summary>Of the current, by a member's impedance.</summary>
    public double ShareOf(int member) =>
        !ohms.Any(IsShort) ? (total / ohms[member]).Size() : IsShort(ohms[member]) ? 1.0 / ohms.Count(IsShort) : 0;

    public void Warn() => draft.Assume(string.Join(" + ", Ids), "branches closed in parallel count, and switch, as one");

    /// <summary>With no wiring and no tap, given each member's share of the current.</summary>
    public Branch Equivalent(Func<int, double> shareOf)
    {
        Branch first = Members[0];
        BranchMember[] shares = [.. Members.Select((member, at) =>
            new BranchMember(member, shareOf(at) * (member.From == first.From ? 1 : 1 / Turns(first))))];
        return first with
        {
            ROhm = Math.Max(0, total.Real),
            XOhm = total.Imaginary,
            GUs = Aligned.Sum(member => member.GUs),
            BUs = Aligned.Sum(member => member.BUs),
            MaxA = shares.Where(share => share.CurrentShare > 0).Min(share => share.Line.MaxA / share.CurrentShare),
            MaxKva = Members.Select((member, at) => shareOf(at) > 0 ? member.MaxKva / shareOf(at) : null).Min(),
            // The ratings of windings and switches are each member's own.
            FromMaxA = null,
            FromSwitchA = null,
            ToSwitchA = null,
            Wiring = null,
            Taps = null,
            Switchable = Members.All(member => member.Switchable),
            OpensAt = Aligned.All(member => member.OpensAt == first.OpensAt) ? first.OpensAt : BranchEnds.Both,
            Parallel = shares,
        };
    }

    private static bool IsShort(Complex ohm) => ohm.Size() < NoOhm;

    /// <summary>The same branch seen from its other end.</summary>
    private Branch Reverse(Branch branch)
    {
        double square = Turns(branch) * Turns(branch);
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

    private double Turns(Branch branch) => branch.Ratio * draft.Kv(branch.From) / draft.Kv(branch.To);
}
