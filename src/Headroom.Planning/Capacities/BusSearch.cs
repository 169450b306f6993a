namespace Headroom.Planning.Capacities;

/// <summary>The largest unit at one bus that the scenarios seen so far allow.</summary>
internal sealed class BusSearch(int bus, int node, LimitRules limits)
{
    /// <summary>Where a terawatt keeps the limits, nothing binds.</summary>
    private const long MaxWatts = 1_000_000_000_000;

    private const int Lanes = LaneSet.Capacity;

    /// <summary>The scenarios that allow least, the loosest on top: those that the risk excuses, and one more.</summary>
    private readonly PriorityQueue<(long Watts, double Weight, BindingLimit Limit), (long, long)> tightest = new();
    private readonly HashSet<long> scenarios = [];
    private readonly long ceilingWatts = (long)Math.Min(MaxWatts, (1000 * limits.GenerationKw) + 1e-6 ?? MaxWatts);
    private double weight;
    private long? firstScenario;
    private bool anySolved, isScanned;

    /// <summary>How many batches in a row, up to the last, hold at the present size.</summary>
    public long BatchesHeld { get; private set; }

    public BusCapacity Result =>
        !anySolved ? new BusCapacity(bus, 0, new BindingLimit(LimitKind.NoSolution, -1, firstScenario ?? -1))
        : IsBound ? new BusCapacity(bus, Watts / 1000.0, tightest.Peek().Limit)
        : ceilingWatts < MaxWatts ? new BusCapacity(bus, Watts / 1000.0, new BindingLimit(LimitKind.Generation, -1, -1))
        : new BusCapacity(bus, null, null);

    private bool IsBound => Exceeds(weight);

    private long Watts => IsBound ? tightest.Peek().Watts : ceilingWatts;

    /// <summary>Lowers the size until a batch allows it.</summary>
    /// <param name="bare">The batch without a unit.</param>
    /// <param name="feeder">That of the bus.</param>
    /// <param name="scan">Loaded with that feeder.</param>
    /// <param name="zoom">A workspace.</param>
    /// <param name="demand">For the scenarios' weights.</param>
    public void Visit(BareFlow bare, int feeder, UnitTrial scan, UnitTrial zoom, ScenarioDemand demand)
    {
        long[] batch = bare.Batch.Scenarios;
        anySolved |= !(bare.Flows[feeder].Solved & bare.Batch.Lanes).IsEmpty;
        firstScenario ??= batch[0];
        LaneSet open = Watts == 0 ? default : scan.Exposed;
        foreach (int lane in open)
            open -= scenarios.Contains(batch[lane]) ? LaneSet.Only(lane) : default;

        long before = Watts;
        Span<double> sizesKw = stackalloc double[Lanes];
        while (!open.IsEmpty)
        {
            sizesKw.Fill(Watts / 1000.0);
            open = scan.Failing(node, sizesKw, open);
            int worst = -1;
            foreach (int lane in open)
                worst = worst < 0 || scan.Violation(lane) > scan.Violation(worst) ? lane : worst;
            if (worst < 0)
                break;
            open -= LaneSet.Only(worst);
            zoom.Load(bare, feeder, worst);
            Record(BelowFirstFailure(zoom, Watts, scan.Broken(worst)), demand);
        }

        // A regulator can let a size hold though a smaller one fails. The first batch has the likeliest scenarios for that.
        foreach (int lane in scan.IsRegulated && !isScanned ? scan.Exposed : default)
        {
            zoom.Load(bare, feeder, lane);
            if (!scenarios.Contains(batch[lane]) && TapScan.FirstFailure(zoom, node, Watts) is var (failing, limit))
                Record(BelowFirstFailure(zoom, failing, limit), demand);
        }
        isScanned = true;
        BatchesHeld = Watts == before ? BatchesHeld + 1 : 0;
    }

    private bool Exceeds(double share) => share > limits.Risk + 1e-12;

    private void Record((long Watts, BindingLimit Limit) found, ScenarioDemand demand)
    {
        // With no risk, every scenario must hold, whatever its weight.
        (long watts, BindingLimit limit) = found;
        double share = limits.Risk == 0 ? 1 : demand.WeightOf(limit.Scenario);
        tightest.Enqueue((watts, share, limit), (-watts, -limit.Scenario));
        scenarios.Add(limit.Scenario);
        weight += share;
        while (Exceeds(weight - tightest.Peek().Weight))
        {
            weight -= tightest.Peek().Weight;
            scenarios.Remove(tightest.Dequeue().Limit.Scenario);
        }
    }

    /// <summary>Where a growing unit first breaks a limit in one scenario, below a size that does.</summary>
    private (long Watts, BindingLimit Limit) BelowFirstFailure(UnitTrial trial, long failing, BindingLimit limit)
    {
        (long Watts, BindingLimit Limit) found = Largest(trial, failing, limit);
        while (trial.IsRegulated && TapScan.FirstFailure(trial, node, found.Watts) is var (earlier, broken))
            found = Largest(trial, earlier, broken);
        return found;
    }

    /// <summary>Narrows down a failure by trying 16 sizes at once.</summary>
    private (long Watts, BindingLimit Limit) Largest(UnitTrial trial, long failing, BindingLimit limit)
    {

        Span<double> sizesKw = stackalloc double[Lanes];
        for (long holding = 0; ;)
        {
            long[] watts = Sizes.Between(holding, failing, Lanes);
            int count = watts.Length;
            for (int lane = 0; lane < count; lane++)
                sizesKw[lane] = watts[lane] / 1000.0;
            if (count == 0)
                return (IsOnlySlack(trial, Math.Max(1.3 * holding, failing)) ? 0 : holding, limit);
            LaneSet failed = trial.Failing(node, sizesKw, LaneSet.First(count));
            int first = Math.Min(count, int.TrailingZeroCount((int)failed.Bits));
            if (first < count)
                (failing, limit) = (watts[first], trial.Broken(first));

            // A voltage can rise past its limit and fall back, so the way up from 0 is looked at in eight places or more.
            if (first > 0 && (holding > 0 || first >= Math.Min(count, Lanes / 2)))
                holding = watts[first - 1];
        }
    }

    /// <summary>Whether a broken limit gets worse from the first watt: then twice the slack allows a much larger size.</summary>
    private bool IsOnlySlack(UnitTrial trial, double watts)
    {
        Span<double> sizesKw = stackalloc double[Lanes];
        sizesKw[0] = watts / 1000;
        return trial.Failing(node, sizesKw, LaneSet.Only(0), 2 * LimitGauge.Slack).IsEmpty
            && !trial.Failing(node, sizesKw, LaneSet.Only(0)).IsEmpty;
    }
}
