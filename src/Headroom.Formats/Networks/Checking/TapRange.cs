using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Checking;

/// <summary>The steps of a tap changer as its file numbers them: the two ends, in either order, and where it stands.</summary>
internal readonly record struct TapRange(double First, double Last, double Present)
{
    private const int MaxSteps = 1000;

    /// <summary>Gives a transformer a position for each whole step from its present one, if its ratio changes with them.</summary>
    /// <param name="branch">With the figures of its present step.</param>
    /// <param name="onStep">Its nameplate on a step; null where its file has none.</param>
    /// <param name="draft">Takes the warnings.</param>
    public Branch Tabulate(Branch branch, Func<double, Nameplate?> onStep, NetworkDraft draft)
    {
        (double lowest, double highest) = (Math.Min(First, Last), Math.Max(First, Last));
        if (draft.HasFaults || lowest == highest)
            return branch;
        double below = Math.Floor(Math.Max(0, Present - lowest) + 1e-9), above = Math.Floor(Math.Max(0, highest - Present) + 1e-9);
        if (!(below + above <= MaxSteps) || Math.Abs(Present) > 1e6)
            return Fixed();
        List<TapPosition> positions = [];
        for (double away = -below; away <= above; away++)
        {
            if (onStep(Present + away) is not { Flaw: null } nameplate
                || nameplate.Fill(branch, draft.Kv(branch.From), draft.Kv(branch.To)) is not { Ratio: >= 0.5 and <= 2 } tapped)
                return Fixed();
            positions.Add(new TapPosition(Present + away, tapped.Ratio, tapped.ROhm, tapped.XOhm, tapped.GUs, tapped.BUs));
        }
        if (positions.All(position => position.Ratio == branch.Ratio))
            return branch;
        if (Present < lowest || Present > highest)
            draft.Assume(branch.Id, "the taps of these transformers stand outside their range, which is widened to take them in");
        return branch with { Taps = new TapChanger(positions, (int)below) };

        Branch Fixed()
        {
            draft.Assume(
                branch.Id, "the tap range of these transformers has steps that are missing or cannot be, so their taps cannot move");
            return branch;
        }
    }
}
