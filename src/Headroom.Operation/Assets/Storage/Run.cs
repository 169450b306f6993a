// The best timetable for some consecutive rows, by what their models foresee.
//
// One battery, with the others held, is a ReservoirProgram. Several take turns. That alone can stall where they share a limit,
// since neither may do less unless the other does more; so two also trade energy at the rate that leaves the limit as it is,
// which is one store again. In the first turn each answers only for the limits near it: a far one would have to move much further
// than its tangents hold.

using System.Runtime.InteropServices;

namespace Headroom.Operation.Assets.Storage;

/// <summary>What binds the batteries' energy before a run's first row and after its last.</summary>
internal abstract record Ends
{
    /// <summary>
    /// The run is cut from a longer series, which gives or takes any energy at a little more than that costs within it.
    /// </summary>
    public sealed record Open : Ends;

    /// <summary>The run is the whole series: it may start at any level, and ends no lower.</summary>
    public sealed record Ring : Ends;

    /// <summary>By battery. It ends at just that level, or where it <paramref name="MayPass"/> it, no lower.</summary>
    public sealed record Given(double[] StartKwh, double[] EndKwh, bool MayPass) : Ends;
}

internal sealed class Run
{
    /// <summary>
    /// What the rest of the series charges for a kWh beyond the battery's own loss, as a curtailed kWh counts 1.
    /// </summary>
    private const double OpenMargin = 0.3;

    /// <summary>Where outages count, what a kWh in store earns in an hour: a battery then waits full, and not empty.</summary>
    private const double StandbyReward = 0.002;

    private const int MostSweeps = 6, RingBisections = 24;

    /// <summary>Batteries take further turns while those lower the foreseen cost by this share.</summary>
    private const double SweepGain = 1e-5;

    /// <summary>Rounding leaves less than this in an idle row, or between two prices that are equal.</summary>
    private const double IdleKwh = 1e-7, LeastPrice = 1e-6;

    /// <summary>A slope of the cost above this comes from a limit, and not from losses.</summary>
    private const double SteepCost = 0.5;

    private readonly BatteryDevice[] batteries;
    private readonly RowModel[] rows;
    private readonly double[] hours;
    private readonly Ends ends;
    private readonly OperatingModel model;
    private readonly double lossWeight, reward, openPrice;
    private readonly List<Knot> response = [];

    /// <summary>By battery, its kWh before each row and then after the last.</summary>
    private readonly double[][] levels;

    public Run(OperatingModel model, BatteryDevice[] batteries, RowModel[] rows, double[] hours, Ends ends)
    {
        (this.model, this.batteries, this.rows, this.hours, this.ends) = (model, batteries, rows, hours, ends);
        (lossWeight, reward) = (model.Rule.Weights.Loss, model.Study.Contingencies is null ? 0 : StandbyReward);
        openPrice = OpenMargin + (lossWeight * ((1 / batteries[0].OneWay) - 1));
        levels = [.. batteries.Select((_, at) =>
            Enumerable.Repeat(ends is Ends.Given given ? given.StartKwh[at] : HomeKwh(at), rows.Length + 1).ToArray())];
    }

    /// <summary>What is paid at open ends, less what standing by earns.</summary>
    public double Overhead => levels.Select((own, battery) =>
        (ends is Ends.Open ? openPrice * (Math.Abs(own[0] - HomeKwh(battery)) + Math.Abs(own[^1] - HomeKwh(battery))) : 0)
        - (reward == 0 ? 0 : reward * hours.Select((length, row) => length * own[row + 1]).Sum())).Sum();

    /// <summary>A battery's kW in a row, and its kWh afterwards.</summary>
    public (double Kw, double Kwh) Entry(int battery, int row) =>
        (KwFor(battery, row, Gain(battery, row)), levels[battery][row + 1]);

    /// <summary>The batteries' losses in a row, as the operating rule counts them.</summary>
    public double LossCost(int row)
    {
        double kwh = 0;
        for (int battery = 0; battery < batteries.Length; battery++)
            kwh -= Gain(battery, row) + (hours[row] * Entry(battery, row).Kw);
        return lossWeight * kwh;
    }

    /// <summary>Of the present timetable: the price of its violations, in how many rows they lie, and all other costs.</summary>
    public (double Penalty, int Violating, double Cost) Foresee()
    {
        (double penalty, int violating, double cost) = (0, 0, Overhead);
        Span<double> kw = stackalloc double[batteries.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            for (int battery = 0; battery < kw.Length; battery++)
                kw[battery] = Entry(battery, row).Kw;
            (double own, double ownCost) = rows[row].Foresee(kw);
            violating += own > rows[row].Urgency * Limit.FlowAim ? 1 : 0;
            (penalty, cost) = (penalty + (hours[row] * own), cost + (hours[row] * ownCost) + LossCost(row));
        }
        return (penalty, violating, cost);
    }

    /// <summary>By row, the price of the violation that the present timetable is foreseen to leave.</summary>
    public double[] Penalties() =>
        [.. rows.Select((own, row) => own.Foresee([.. batteries.Select((_, battery) => Entry(battery, row).Kw)]).Penalty)];

    public void Improve(ReservoirProgram program)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double before = batteries.Length > 1 ? Total() : 0;
            for (int battery = 0; battery < batteries.Length && sweep > 0; battery++)
            {
                if (battery > 0 || batteries.Length > 2)
                    Trade(program, battery, (battery + 1) % batteries.Length);
            }
            for (int battery = 0; battery < batteries.Length; battery++)
                Reschedule(program, battery, nearTo: sweep == 0 && batteries.Length > 1 ? battery : null);
            if (batteries.Length == 1 || (sweep > 0 && before - Total() <= SweepGain * Math.Abs(before)))
                return;
        }
    }

    private double Total() => Foresee() is var (penalty, _, cost) ? penalty + cost : 0;

    private double HomeKwh(int battery) => reward > 0 ? batteries[battery].CapacityKwh : 0;

    private double Gain(int battery, int row) => levels[battery][row + 1] - levels[battery][row];

    private double KwFor(int battery, int row, double gainKwh) =>
        (gainKwh > 0 ? -gainKwh / batteries[battery].OneWay : 0 - (gainKwh * batteries[battery].OneWay)) / hours[row];

    private (double Low, double High) GainRange(int battery, int row) => (
        -batteries[battery].Size * hours[row] / batteries[battery].OneWay,
        batteries[battery].Size * hours[row] * batteries[battery].OneWay);

    private void Reschedule(ReservoirProgram program, int battery, int? nearTo)
    {
        (double capacity, double home, double left) = (batteries[battery].CapacityKwh, HomeKwh(battery), hours.Sum());
        double earned = reward * left;
        ReadOnlySpan<Knot> exchange =
            [new(-openPrice, -capacity), new(-openPrice, 0), new(openPrice, 0), new(openPrice, capacity)];
        program.Reset();
        if (ends is Ends.Open)
            program.AddStage(exchange, 0, capacity, earned);
        for (int row = 0; row < rows.Length; left -= hours[row++])
        {
            (double low, double high) = GainRange(battery, row);
            Respond(row, (battery, 0, 1), (-1, 0, 0), Math.Max(low, -capacity), Math.Min(high, capacity), nearTo);
            double most = row == rows.Length - 1 && ends is Ends.Given { MayPass: false } given
                ? given.EndKwh[battery]
                : capacity;
            program.AddStage(CollectionsMarshal.AsSpan(response), 0, most, reward * left);
        }
        if (ends is Ends.Open)
            program.AddStage(exchange, home, home);
        double[] gains = new double[program.Count];
        double startKwh = ends switch
        {
            Ends.Given given => Solve(program, given.StartKwh[battery], given.EndKwh[battery], gains).Start,
            Ends.Open => Solve(program, home, home, gains).Start + gains[0],
            _ => CloseRing(program, capacity, earned, gains),
        };
        Follow(battery, startKwh, gains.AsSpan(ends is Ends.Open ? 1 : 0));
    }

    /// <summary>
    /// Also gives what a further kWh at both ends would add to the cost, apart from the reward for standing by.
    /// </summary>
    private (double Start, double Slope) Solve(ReservoirProgram program, double startKwh, double leastEndKwh, double[] gains)
    {
        model.Meter.Count(Effort.ReservoirStages(program.Count));
        (double first, double last) = program.Solve(startKwh, leastEndKwh, gains);
        return (startKwh, Math.Max(0, last) - first);
    }

    /// <summary>
    /// The cost is convex in the level at which the ring starts and ends. Of equally good ones it takes the lowest.
    /// </summary>
    private double CloseRing(ReservoirProgram program, double capacity, double earned, double[] gains)
    {
        bool WantsMore(double kwh) => Solve(program, kwh, kwh, gains).Slope - earned < -LeastPrice;
        if (!WantsMore(0))
            return 0;
        if (WantsMore(capacity))
            return capacity;
        (double low, double high) = (0, capacity);
        for (int bisection = 0; bisection < RingBisections; bisection++)
            (low, high) = (low + high) / 2 is var middle && WantsMore(middle) ? (middle, high) : (low, middle);
        return Solve(program, high, high, gains).Start;
    }

    private void Follow(int battery, double startKwh, ReadOnlySpan<double> gains)
    {
        (double[] own, double capacity) = (levels[battery], batteries[battery].CapacityKwh);
        own[0] = startKwh < IdleKwh ? 0 : Math.Min(startKwh, capacity);
        for (int row = 0; row < rows.Length; row++)
            own[row + 1] = Math.Abs(gains[row]) < IdleKwh ? own[row] : Math.Clamp(own[row] + gains[row], 0, capacity);
    }

    /// <summary>One battery takes more as the other takes less, with both ends of the run held. It is kept if it pays.</summary>
    private void Trade(ReservoirProgram program, int one, int other)
    {
        if (Rate(one, other) is not { } rate)
            return;
        program.Reset();
        for (int row = 0; row < rows.Length; row++)
        {
            (double own, double others, double kwh, double othersKwh) =
                (Gain(one, row), Gain(other, row), levels[one][row + 1], levels[other][row + 1]);
            ((double low, double high), (double othersLow, double othersHigh)) = (GainRange(one, row), GainRange(other, row));
            Respond(
                row, (one, own, 1), (other, others, -rate), Math.Min(0, Math.Max(low - own, (others - othersHigh) / rate)),
                Math.Max(0, Math.Min(high - own, (others - othersLow) / rate)));
            bool isLast = row == rows.Length - 1;
            program.AddStage(
                CollectionsMarshal.AsSpan(response),
                isLast ? 0 : Math.Max(-kwh, (othersKwh - batteries[other].CapacityKwh) / rate),
                isLast ? 0 : Math.Min(batteries[one].CapacityKwh - kwh, othersKwh / rate));
        }
        double[] shifts = new double[rows.Length];
        Solve(program, 0, 0, shifts);
        (double before, double[] kept, double[] othersKept) = (Total(), [.. levels[one]], [.. levels[other]]);
        Follow(one, kept[0], [.. shifts.Select((shift, row) => Gain(one, row) + shift)]);
        Follow(other, othersKept[0], [.. shifts.Select((shift, row) => Gain(other, row) - (rate * shift))]);
        if (Total() > before)
            (levels[one], levels[other]) = (kept, othersKept);
    }

    /// <summary>The kW of the other battery that do as much for the limits as a kW of the one; null if they share none.</summary>
    private double? Rate(int one, int other)
    {
        IEnumerable<double[]> shared = rows
            .SelectMany(row => row.Limits.Select(each => each.Plane)
                .Concat(row.Costs.Where(cost => Math.Abs(cost.Slopes[one]) > SteepCost)))
            .Select(plane => plane.Slopes).Where(slopes => slopes[one] * slopes[other] > 0);
        return shared.Select(slopes => slopes[one] / slopes[other]).Order()
            .ToArray() is [_, ..] rates ? rates[rates.Length / 2] : null;
    }

    /// <summary>A row's marginal cost of u, where each of up to two batteries gains From + u By and the others stay.</summary>
    private void Respond(
        int row, (int Battery, double From, double By) one, (int Battery, double From, double By) other, double low, double high,
        int? nearTo = null)
    {
        Span<double> kw = stackalloc double[batteries.Length], direction = stackalloc double[batteries.Length];
        ReadOnlySpan<(int Battery, double From, double By)> both = [one, other], moved = both[..(other.Battery < 0 ? 1 : 2)];
        for (int battery = 0; battery < kw.Length; battery++)
            kw[battery] = Entry(battery, row).Kw;
        response.Clear();
        for (double from = low, to = high; from < high; from = to, to = high)
        {
            // A piece ends where a battery turns from discharging to charging.
            foreach ((_, double gain, double by) in moved)
                to = -gain / by is var turn && turn > from && turn < to ? turn : to;
            double lossPerUnit = 0;
            foreach ((int battery, double gain, double by) in moved)
            {
                double side = gain + (by * (from + to) / 2) > 0 ? 1 : -1;
                (kw[battery], direction[battery]) =
                    (KwFor(battery, row, gain + (by * from)), by * side * KwFor(battery, row, side));
                lossPerUnit -= by + (hours[row] * direction[battery]);
            }
            int first = response.Count;
            rows[row].Trace(kw, direction, to - from, response, nearTo);
            for (int index = first; index < response.Count; index++)
                response[index] = new((hours[row] * response[index].Price) + (lossWeight * lossPerUnit),
                    Math.Min(to, from + response[index].Amount));
        }
        if (response.Count == 0)
            response.Add(default);
    }
}
