// What is known of one scenario's merit as a function of the banks' positions u.
//
// Its cost, with all other devices at their best, is close to convex in u. So each trial k bounds it from below by
//   cost(k) + slope(k)'(u - u(k)) + ½ (u - u(k))' H (u - u(k)),
// where H is a safe share of the losses' curvature. A trial that breaks a limit bounds the violation by a plane instead.

namespace Headroom.Operation.Assets.Capacitors;

/// <summary>A scenario as it was operated with the banks at some positions.</summary>
/// <param name="Positions">Whole, unless the banks were left to slide.</param>
/// <param name="Controls">Those of the whole zone.</param>
/// <param name="Violation">0 within the limits.</param>
/// <param name="Cost">What the operating rule counts.</param>
/// <param name="Slopes">By bank, of the cost, or of the violation where there is one; null where there is no solution.</param>
internal sealed record Trial(double[] Positions, double[] Controls, double Violation, double Cost, double[]? Slopes)
{
    /// <summary>Above any cost, so that the limits are broken in as few scenarios as can be, and then by as little.</summary>
    private const double ViolationCost = 1e9;

    public double Merit => MeritOf(Violation, Cost);

    public static double MeritOf(double violation, double cost) =>
        violation > 0 ? ViolationCost * (1 + (10 * Math.Min(violation, 10))) : cost;
}

/// <param name="curvature">H, row by row.</param>
/// <param name="relaxed">The trial in which the banks slid to their best.</param>
internal sealed class MeritBounds(double[] curvature, Trial relaxed)
{
    /// <summary>An upper voltage limit bends the other way, so a plane is taken to promise a little too little relief.</summary>
    private const double Optimism = 1.1;

    private readonly List<Trial> bounds = [];

    public Trial Relaxed => relaxed;

    /// <summary>Those with whole positions.</summary>
    public List<Trial> Trials { get; } = [];

    public Trial? At(double[] positions)
    {
        foreach (Trial trial in Trials)
        {
            if (trial.Positions.AsSpan().SequenceEqual(positions))
                return trial;
        }
        return null;
    }

    /// <summary>Without slopes, a trial tells only of its own positions.</summary>
    public void Add(Trial trial)
    {
        Trials.Add(trial);
        if (trial.Slopes is not null)
            bounds.Add(trial);
    }

    /// <summary>The merit of each setting of a group of banks, with the others at <paramref name="positions"/>.</summary>
    public void Foresee(BankGroup group, double[] positions, Span<double> merits)
    {
        Span<double> violations = stackalloc double[merits.Length];
        violations.Clear();
        merits.Clear();
        if (relaxed.Slopes is not null)
            Bound(relaxed, group, positions, merits, violations);
        foreach (Trial trial in bounds)
            Bound(trial, group, positions, merits, violations);
        for (int setting = 0; setting < merits.Length; setting++)
            merits[setting] = Trial.MeritOf(violations[setting], merits[setting]);
        foreach (Trial trial in Trials)
        {
            if (group.SettingOf(trial.Positions, positions) is var setting and >= 0)
                merits[setting] = trial.Merit;
        }
    }

    private void Bound(Trial trial, BankGroup group, double[] positions, Span<double> costs, Span<double> violations)
    {
        // The bound about the point at which the group's banks are all out.
        int count = positions.Length, size = group.Count;
        double bend = trial.Violation > 0 ? 0 : 1, change = 0;
        Span<double> away = stackalloc double[count], slopes = stackalloc double[count];
        for (int bank = 0; bank < count; bank++)
            away[bank] = (group.Holds(bank) ? 0 : positions[bank]) - trial.Positions[bank];
        for (int bank = 0; bank < count; bank++)
        {
            double pull = 0;
            for (int other = 0; other < count; other++)
                pull += bend * curvature[(bank * count) + other] * away[other];
            slopes[bank] = trial.Slopes![bank] + pull;
            change += away[bank] * (trial.Slopes[bank] + (pull / 2));
        }
        for (int setting = 0; setting < costs.Length; setting++)
        {
            ReadOnlySpan<int> own = group.PositionsAt(setting);
            double sum = change;
            for (int a = 0; a < size; a++)
            {
                double slope = slopes[group.First + a];
                for (int b = 0; b < size; b++)
                    slope += bend * curvature[((group.First + a) * count) + group.First + b] * own[b] / 2;
                sum += slope * own[a];
            }
            if (trial.Violation > 0)
                violations[setting] = double.MaxNative(violations[setting], trial.Violation + (sum < 0 ? Optimism * sum : sum));
            else
                costs[setting] = double.MaxNative(costs[setting], trial.Cost + sum);
        }
    }
}
