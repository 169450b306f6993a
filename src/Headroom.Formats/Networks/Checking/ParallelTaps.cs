using System.Numerics;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Transformers in parallel count as one, and so can only move their taps together.</summary>
internal static class ParallelTaps
{
    /// <summary>The tap changer of their equivalent; null, with a warning, where theirs differ.</summary>
    public static TapChanger? Merge(Branch[] members, NetworkDraft draft)
    {
        if (members.All(member => member.Taps is null))
            return null;
        if (members[0].Taps is not { } taps || !members.All(member => MovesWith(member, members[0])))
        {
            draft.Assume(
                string.Join(" + ", members.Select(member => member.Id)),
                "transformers in parallel whose tap ranges or regulators differ keep their present taps",
                "To let them regulate, give them the same steps and the same regulator");
            return null;
        }
        return taps with
        {
            Positions = [.. taps.Positions.Select((_, at) => Merge([.. members.Select(member => member.Taps!.Positions[at])]))],
            // Each regulator compensates for its own share of the current.
            Regulator = taps.Regulator is { } each
                ? each with
                {
                    CompensationROhm = each.CompensationROhm / members.Length,
                    CompensationXOhm = each.CompensationXOhm / members.Length,
                }
                : null,
        };
    }

    private static bool MovesWith(Branch member, Branch first) =>
        (member.Taps, first.Taps) is ({ } own, { } other)
        && (member.From, own.Present, own.Positions.Count, own.Regulator)
            == (first.From, other.Present, other.Positions.Count, other.Regulator)
        && own.Positions.Zip(other.Positions, (a, b) => a.Step == b.Step && Math.Abs(a.Ratio - b.Ratio) <= 1e-9).All(same => same)
        && (own.Regulator is null or { CompensationROhm: 0, CompensationXOhm: 0 }
            || (member.ROhm, member.XOhm) == (first.ROhm, first.XOhm));

    private static TapPosition Merge(TapPosition[] members)
    {
        Complex ohm = ParallelSet.InParallel([.. members.Select(member => new Complex(member.ROhm, member.XOhm))]);
        return members[0] with
        {
            ROhm = Math.Max(0, ohm.Real),
            XOhm = ohm.Imaginary,
            GUs = members.Sum(member => member.GUs),
            BUs = members.Sum(member => member.BUs),
        };
    }
}
