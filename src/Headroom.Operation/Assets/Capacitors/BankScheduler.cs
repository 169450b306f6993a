// Chooses the positions of a zone's capacitor banks, period by period.
//
// Each scenario is first operated with its banks sliding. Then, in rounds, each period takes its best schedule by what is
// foreseen (MeritBounds, DaySchedule), and the scenarios of that schedule are operated, which sharpens the forecast. A period is
// done when a schedule turns out as well as foreseen. Where there are few settings, all are tried, and the schedule is exact.

using Headroom.Operation.Dispatch;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Assets.Capacitors;

internal sealed class BankScheduler(OperatingModel model, Dispatcher dispatcher, CapacitorBanks banks) : IScheduler
{
    /// <summary>The settings times the scenarios up to which all are tried: with other devices to steer, and without.</summary>
    private const int SteeredTrials = 256, PlainTrials = 8192;

    private const int MostJointSettings = 1024, MostStates = 1 << 21, MostSweeps = 4;

    /// <summary>Of two schedules that are otherwise as good, the one with fewer switchings is taken.</summary>
    private const double LeastPrice = 1e-5;

    /// <summary>The most rounds, and how much worse than foreseen a schedule may be: in a search, and for a result.</summary>
    private static readonly (int, double) Rough = (6, 0.005), Full = (30, 1e-5);

    private readonly BankTrials trials = new(dispatcher);
    private readonly DaySchedule day = new();
    private readonly double price = LeastPrice + PriceOf(model, banks.PricePerSwitching);
    private double[] merits = [];

    private int? Limit => model.Periods.AreDays ? banks.MaxSwitchingsPerDay : null;

    /// <param name="zone">One with banks.</param>
    /// <param name="set">
    /// Of whole periods. A search's working set gets fewer rounds, and its banks are scheduled one at a time.
    /// </param>
    public Scheduled[] Schedule(Zone zone, ScenarioSet set)
    {
        (int mostRounds, double gap) = set.IsWorking ? Rough : Full;
        int[] sizes = Array.ConvertAll(trials.Begin(zone), bank => bank.Top + 1);
        BankGroup[] groups = BankGroup.Of(sizes, set.IsWorking ? 0 : JointSettings(sizes));
        double[] curvature = trials.Curvature(zone, isRough: set.IsWorking);
        MeritBounds[] bounds = Array.ConvertAll(trials.Relax(zone, set), relaxed => Begin(curvature, relaxed));
        if (!set.IsWorking
            && groups is [var all]
            && all.Settings * model.Study.Scenarios.Count <= (zone.IsSteerable ? SteeredTrials : PlainTrials))
            TryAll(zone, set, bounds, all);

        double[][] positions = Array.ConvertAll(bounds, known => Array.ConvertAll(known.Relaxed.Positions, Math.Round));
        Trial[] best = new Trial[set.Count];
        List<Period> open = [.. model.Periods.In(set).Select(period => new Period(period.First, period.Count))];
        for (int round = 0; round < mostRounds && open.Count > 0; round++)
        {
            double[]?[] wanted = new double[]?[set.Count];
            foreach (Period period in open)
            {
                Foresee(period, groups, set, bounds, positions);
                for (int at = period.First; at < period.End; at++)
                    wanted[at] = bounds[at].At(positions[at]) is null ? positions[at] : null;
            }
            trials.Try(zone, set, bounds, wanted, withSlopes: true);
            open.RemoveAll(period => Settle(period, set, bounds, positions, best) <= period.Foreseen * (1 + gap));
        }

        Scheduled[] scheduled = new Scheduled[set.Count];
        foreach ((int first, int count) in model.Periods.In(set))
        {
            for (int at = first; at < first + count; at++)
                scheduled[at] = new Scheduled(
                    best[at].Controls, at == first ? 0 : Switchings(best[at - 1].Positions, best[at].Positions));
        }
        return scheduled;
    }

    /// <summary>A switching counts as the losses that its price would buy, unless the study's objective is followed.</summary>
    private static double PriceOf(OperatingModel model, double perSwitching) =>
        model.Rule.FollowsObjective ? 0 : OperatingRule.CostOf(perSwitching, model.Study.Costs);

    private static int Switchings(double[] before, double[] after) =>
        before.Where((position, bank) => position != after[bank]).Count();

    private static MeritBounds Begin(double[] curvature, Trial relaxed)
    {
        MeritBounds known = new(curvature, relaxed);
        if (Array.TrueForAll(relaxed.Positions, position => Math.Abs(position - Math.Round(position)) < 1e-9))
            known.Add(relaxed with { Positions = Array.ConvertAll(relaxed.Positions, Math.Round), Slopes = null });
        return known;
    }

    /// <summary>The most settings of a group whose day still fits in memory.</summary>
    private int JointSettings(int[] sizes)
    {
        int most = MostJointSettings;
        while (most > 1
            && BankGroup
                .Of(sizes, most)
                .Any(group => DaySchedule.Size(group.Count, group.Settings, model.Periods.Longest, Limit) > MostStates))
            most /= 2;
        return most;
    }

    private void TryAll(Zone zone, ScenarioSet set, MeritBounds[] bounds, BankGroup all)
    {
        for (int setting = 0; setting < all.Settings; setting++)
        {
            double[] positions = new double[all.Count];
            all.Move(positions, setting);
            trials.Try(
                zone, set, bounds, Array.ConvertAll(bounds, known => known.At(positions) is null ? positions : null),
                withSlopes: false);
        }
    }

    /// <summary>Moves a period's positions to the best schedule that is foreseen, group by group until none moves.</summary>
    private void Foresee(Period period, BankGroup[] groups, ScenarioSet set, MeritBounds[] bounds, double[][] positions)
    {
        int[] settings = new int[period.Count];
        for (int turn = 0, settled = 0; settled < groups.Length && turn < MostSweeps * groups.Length; turn++, settled++)
        {
            BankGroup group = groups[turn % groups.Length];
            if (merits.Length < period.Count * group.Settings)
                merits = new double[period.Count * group.Settings];
            for (int row = 0, at = period.First; row < period.Count; row++, at++)
            {
                Span<double> own = merits.AsSpan(row * group.Settings, group.Settings);
                bounds[at].Foresee(group, positions[at], own);
                foreach (ref double merit in own)
                    merit *= model.Periods.Hours(set.Scenarios[at]);
            }
            day.Solve(group, merits, price, Limit, settings);
            period.Foreseen = 0;
            for (int row = 0; row < period.Count; row++)
            {
                settled = group.Move(positions[period.First + row], settings[row]) ? 0 : settled;
                period.Foreseen += merits[(row * group.Settings) + settings[row]];
            }
        }
    }

    /// <summary>Keeps the period's schedule if it is the best so far. Gives its merit without the switchings.</summary>
    private double Settle(Period period, ScenarioSet set, MeritBounds[] bounds, double[][] positions, Trial[] best)
    {
        double merit = 0, switching = 0;
        for (int at = period.First; at < period.End; at++)
        {
            merit += bounds[at].At(positions[at])!.Merit * model.Periods.Hours(set.Scenarios[at]);
            switching += at == period.First ? 0 : price * Switchings(positions[at - 1], positions[at]);
        }
        for (int at = period.First; at < period.End && merit + switching < period.Best; at++)
            best[at] = bounds[at].At(positions[at])!;
        period.Best = Math.Min(period.Best, merit + switching);
        return merit;
    }

    private sealed record Period(int First, int Count)
    {
        public int End => First + Count;

        public double Foreseen { get; set; }

        public double Best { get; set; } = double.PositiveInfinity;
    }
}
