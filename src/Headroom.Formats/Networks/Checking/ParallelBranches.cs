using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>Replaces balanced branches that are closed between the same two buses by their exact equivalent.</summary>
internal static class ParallelBranches
{
    public static Branch[] Merge(NetworkDraft draft) => ParallelSet.Merge(draft, TurnsOf, set =>
    {
        set.Warn();
        return set.Equivalent(set.ShareOf) with { Taps = ParallelTaps.Merge(set.Members, draft) };
    });

    /// <summary>Branches whose ratios or shifts differ carry a circulating current, and so stay a loop.</summary>
    private static (double Ratio, double Degrees) TurnsOf(Branch branch)
    {
        (double ratio, double degrees) =
            branch.From < branch.To ? (branch.Ratio, branch.ShiftDegrees) : (1 / branch.Ratio, -branch.ShiftDegrees);
        return (Math.Round(ratio, 8), Math.Round(((degrees % 360) + 360) % 360, 8));
    }
}
