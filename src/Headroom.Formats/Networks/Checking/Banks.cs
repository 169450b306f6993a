using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>
/// Makes one branch of all that is closed between two buses of a three-phase network. Each unit of such a bank keeps its wiring
/// and its tap, and is solved as it is. The bank's own figures only steer searches.
/// </summary>
internal static class Banks
{
    public static Branch[] Merge(NetworkDraft draft) => ParallelSet.Merge(draft, _ => 0, Bank);

    private static Branch Bank(ParallelSet set)
    {
        Branch[] units = set.Members;
        if (units.Any(unit => unit.Switchable))
            set.Warn();
        bool sharesConductors = units.All(unit => unit.Wiring!.ToNodes.SequenceEqual(units[0].Wiring!.ToNodes));
        return set.Equivalent(unit => sharesConductors ? set.ShareOf(unit) : 1) with
        {
            Ratio = set.Aligned.Average(unit => unit.Ratio),
            IsTransformer = units.Any(unit => unit.IsTransformer),
        };
    }
}
