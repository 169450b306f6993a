using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>The steps of a tap changer as its file numbers them: the two ends, in either order, and where it stands.</summary>
internal readonly record struct TapRange(double First, double Last, double Present)
{
    private const int MaxSteps = 500;

    /// <summary>
    /// Gives a transformer a position for each whole step from its present one, if its ratio changes with them.
    /// </summary>
    /// <param name="branch">With the figures of its present step.</param>
    /// <param name="onStep">Its nameplate on a step; null where its file has none.</param>
    /// <param name="draft">Takes the warnings.</param>
    public Branch Tabulate(Branch branch, Func<double, Nameplate?> onStep, NetworkDraft draft) => TabulateFigures(
        branch,
        step => onStep(step) is { Flaw: null } nameplate
            ? nameplate.Fill(branch, draft.Kv(branch.From), draft.Kv(branch.To))
            : null,
        draft);

    /// <summary>The same, given its figures on a step.</summary>
    public Branch TabulateFigures(Branch branch, Func<double, Branch?> onStep, NetworkDraft draft)
    {
        (double lowest, double highest) = (Math.Min(First, Last), Math.Max(First, Last));
        if (draft.HasFaults || lowest == highest)
            return branch;
        // A local function cannot use the members of a struct.
        double present = Present;
        (List<TapPosition> below, List<TapPosition> above) = (Walk(-1, Present - lowest), Walk(1, highest - Present));
        if (below.Concat(above).All(position => position.Ratio == branch.Ratio))
            return branch;
        if (Present < lowest || Present > highest)
            draft.Assume(branch.Id, "the taps of these transformers stand outside their range, which is widened to take them in");
        below.Reverse();
        return branch with { Taps = new TapChanger([.. below, Position(Present, branch), .. above], below.Count) };

        List<TapPosition> Walk(int direction, double room)
        {
            List<TapPosition> positions = [];
            for (int away = 1; away <= room + 1e-9; away++)
            {
                double step = present + (direction * away);
                if (away > MaxSteps || Math.Abs(step) > 1e6 || onStep(step) is not { Ratio: >= 0.5 and <= 2 } tapped)
                {
                    draft.Assume($"{branch.Id} (step {step})", "tap ranges end before a step that is missing or cannot be");
                    break;
                }
                positions.Add(Position(step, tapped));
            }
            return positions;
        }
    }

    private static TapPosition Position(double step, Branch tapped) =>
        new(step, tapped.Ratio, tapped.ROhm, tapped.XOhm, tapped.GUs, tapped.BUs);
}
