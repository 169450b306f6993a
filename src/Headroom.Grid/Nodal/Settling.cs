using Headroom.Grid.Lanes;

namespace Headroom.Grid.Nodal;

/// <summary>Tells from the steps of a nodal flow's rounds when each lane has settled, or never will.</summary>
internal sealed unsafe class Settling
{
    /// <summary>Where a load's power jumps, a lane may swing about the jump for ever. OpenDSS is content with this.</summary>
    private const double JumpTolerancePu = 1e-4;

    /// <summary>
    /// A lane whose step has not shrunk over this many rounds goes on unaided. If that recurs, it is past the collapse.
    /// </summary>
    private const int Patience = 3 * Extrapolation.Period;
    private const double Shrinking = 0.9999;

    private readonly LaneBuffer steps2 = new();

    /// <summary>By lane: the squares of its largest step a round ago and some time ago, and of its slowest shrinking.</summary>
    private readonly (double Last2, double Earlier2, double Rate2)[] history = new (double, double, double)[LaneSet.Capacity];
    private (double TolerancePu, bool HasJumps) task;

    public Settling() => steps2.Reserve(1);

    /// <summary>Where a round writes the square of each lane's largest step.</summary>
    public double* Steps2 => steps2.Start;

    /// <summary>The lanes that may still be extrapolated.</summary>
    public LaneSet Aided { get; private set; }

    public void Begin(LaneSet lanes, double tolerancePu, bool hasJumps) => (Aided, task) = (lanes, (tolerancePu, hasJumps));

    /// <summary>Gives the lanes that one more round would leave as they are. It closes those, and any past hope.</summary>
    public LaneSet Judge(int round, ref LaneSet open)
    {
        LaneSet settled = default;
        foreach (int lane in open)
        {
            ref (double Last2, double Earlier2, double Rate2) own = ref history[lane];
            double step2 = Steps2[lane];
            bool isStuck = round % Patience == 0 && round > 0 && !(step2 < Shrinking * own.Earlier2);
            double enoughPu = isStuck && task.HasJumps ? JumpTolerancePu : task.TolerancePu;
            if (round % Extrapolation.Period != 0)
                own.Rate2 = Math.Max(round == 1 ? 0 : own.Rate2, step2 / own.Last2);
            (own.Last2, own.Earlier2) = (step2, round % Patience == 0 ? step2 : own.Earlier2);
            if (step2 * (round < 2 ? 1 : Math.Min(1, own.Rate2)) < enoughPu * enoughPu)
                settled |= LaneSet.Only(lane);
            else if (isStuck && Aided.Contains(lane) && double.IsFinite(step2))
                Aided -= LaneSet.Only(lane);
            else if (isStuck)
                open -= LaneSet.Only(lane);
        }
        open -= settled;
        return settled;
    }
}
