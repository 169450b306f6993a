namespace Headroom.Planning.Capacities;

/// <summary>The largest unit that the scenarios seen so far allow.</summary>
/// <param name="attempt">What is tried.</param>
/// <param name="risk">Of failing in some scenarios.</param>
/// <param name="ceiling">What is known to stop it, whatever the scenario.</param>
internal sealed class SizeSearch(Attempt attempt, RiskBudget risk, Ceiling ceiling) : IScanning
{
    /// <summary>A limit that counts alone is followed up to this share of a collapse, near which flows are very slow.</summary>
    private const double NearCollapse = 0.9;

    private const int Lanes = LaneSet.Capacity;

    /// <summary>The scenarios that allow least, the loosest on top: those that the risk excuses, and one more.</summary>
    private readonly PriorityQueue<(long Watts, double Weight, BindingLimit Limit), (long, long)> tightest = new();
    private readonly HashSet<long> scenarios = [.. risk.Excused];
    private double weight;
    private long? firstScenario;
    private bool anySolved, isScanned;

    /// <summary>How many batches in a row, up to the last, hold at the present size.</summary>
    private long batchesHeld;

    public Placement Placement => attempt.Placement;

    public Ceiling Result =>
        !anySolved ? new(0, new BindingLimit(LimitKind.NoSolution, -1, firstScenario ?? -1))
        : IsBound ? new(Watts, tightest.Peek().Limit)
        : ceiling;

    private bool IsBound => Exceeds(weight);

    private long Watts => IsBound ? tightest.Peek().Watts : ceiling.Watts;

    /// <summary>Lowers the size until a batch allows it. It is done when all have held at one size.</summary>
    public bool Visit(Scan pass)
    {
        (BareFlow bare, UnitTrial scan, UnitTrial zoom, ScenarioDemand demand) = (pass.Bare, pass.Trial, pass.Zoom, pass.Demand);
        long[] batch = bare.Batch.Scenarios;
        anySolved = anySolved
            || Array.Exists(Placement.Parts, part => !(bare.Flows[part.Feeder].Solved & bare.Batch.Lanes).IsEmpty);
        firstScenario ??= batch[0];
        LaneSet open = Watts == 0 ? default : scan.Exposed;
        foreach (int lane in open)
            open -= scenarios.Contains(batch[lane]) ? LaneSet.Only(lane) : default;

        long before = Watts;
        Span<double> sizesKw = stackalloc double[Lanes];
        while (!open.IsEmpty)
        {
            sizesKw.Fill(Watts / 1000.0);
            open = scan.Failing(attempt, sizesKw, open);
            int worst = -1;
            foreach (int lane in open)
                worst = worst < 0 || scan.Violation(lane) > scan.Violation(worst) ? lane : worst;
            if (worst < 0)
                break;
            open -= LaneSet.Only(worst);
            zoom.Load(bare, Placement, worst);
            Record(BelowFirstFailure(zoom, Watts, scan.Broken(worst)), demand);
        }

        // A regulator can let a size hold though a smaller one fails. The first batch has the likeliest scenarios for that.
        foreach (int lane in scan.IsRegulated && !isScanned ? scan.Exposed : default)
        {
            zoom.Load(bare, Placement, lane);
            if (!scenarios.Contains(batch[lane]) && TapScan.FirstFailure(zoom, attempt, Watts) is var (failing, limit))
                Record(BelowFirstFailure(zoom, failing, limit), demand);
        }
        isScanned = true;
        batchesHeld = Watts == before ? batchesHeld + 1 : 0;
        return batchesHeld >= pass.Batches;
    }

    private bool Exceeds(double share) => share > risk.Left + 1e-12;

    private void Record((long Watts, BindingLimit Limit) found, ScenarioDemand demand)
    {
        // With no risk, every scenario must hold, whatever its weight.
        (long watts, BindingLimit limit) = found;
        watts = attempt.Only is not null && limit.Kind == LimitKind.NoSolution ? (long)(NearCollapse * watts) : watts;
        double share = risk.Accepted == 0 ? 1 : demand.WeightOf(limit.Scenario);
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
        (long Watts, BindingLimit Limit) found = SizeZoom.Largest(trial, attempt, failing, limit);
        while (trial.IsRegulated && TapScan.FirstFailure(trial, attempt, found.Watts) is var (earlier, broken))
            found = SizeZoom.Largest(trial, attempt, earlier, broken);
        return found;
    }
}
