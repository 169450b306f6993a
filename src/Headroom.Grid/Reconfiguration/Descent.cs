using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// Branch exchange, the most promising tie first. Estimates only choose what to try: the AC power flow decides.
/// A tie is looked at again only when one of its feeders has changed, or the room that is left under a cap on changes.
/// </summary>
internal sealed class Descent(Configuration configuration)
{
    private const int TrialsPerTie = 3;

    private readonly Loop loop = new(configuration);
    private readonly LimitRelief relief = new(configuration.Problem);
    private readonly double[] estimates = new double[configuration.Problem.Grid.Links.Length];
    private readonly double[] reliefs = new double[configuration.Problem.Grid.Links.Length];
    private readonly List<int> trials = [];
    private Merit?[] promises = [];
    private bool isThorough;

    /// <param name="maxExchanges">It stops after making this many.</param>
    /// <param name="thorough">
    /// Whether to try each tie's neighbours too, and its whole loop where shunts make the estimate unsure.
    /// </param>
    public void Run(int maxExchanges, bool thorough = false)
    {
        isThorough = thorough;
        int[] ties = configuration.Ties;
        if (promises.Length != ties.Length)
            promises = new Merit?[ties.Length];
        for (int slot = 0; slot < ties.Length; slot++)
            promises[slot] = ChooseTrials(ties[slot]);

        for (int exchanges = 0; exchanges < maxExchanges && MostPromising() is int slot;)
        {
            promises[slot] = null;
            int changes = configuration.Changes;
            if (!TryTie(slot))
                continue;
            exchanges++;
            bool roomMoved = configuration.Changes != changes && configuration.Problem.Allowance.Most is not null;
            for (int other = 0; other < ties.Length; other++)
            {
                if (roomMoved || IsTouched(ties[other]))
                    promises[other] = ChooseTrials(ties[other]);
            }
        }
    }

    private int? MostPromising()
    {
        int? best = null;
        Merit most = new(double.PositiveInfinity, 0);
        for (int slot = 0; slot < promises.Length; slot++)
        {
            if (promises[slot] is Merit promise && promise.Precedes(most))
                (best, most) = (slot, promise);
        }
        return best;
    }

    private bool TryTie(int slot)
    {
        ChooseTrials(configuration.Ties[slot]);
        foreach (int branch in trials)
        {
            if (configuration.TryExchange(slot, branch))
                return true;
        }
        return false;
    }

    private bool IsTouched(int tie)
    {
        ref PerUnitBranch branch = ref configuration.Problem.Grid.Branches[tie];
        int from = configuration.Topology.PlaceOf(branch.From).Feeder, to = configuration.Topology.PlaceOf(branch.To).Feeder;
        for (int index = 0; index < configuration.Changed.Count; index++)
        {
            if (configuration.Changed[index] == from || configuration.Changed[index] == to)
                return true;
        }
        return false;
    }

    /// <summary>Lists the branches worth a trial against a tie, and gives the best change to hope for, or null.</summary>
    private Merit? ChooseTrials(int tie)
    {
        trials.Clear();
        if (!configuration.CanClose(tie))
            return null;
        loop.Trace(tie);
        Span<double> costs = estimates.AsSpan(0, loop.Count), violations = reliefs.AsSpan(0, loop.Count);
        loop.EstimateCosts(costs);
        (SolvedFeeder from, SolvedFeeder to) = (loop.FromFeeder, loop.ToFeeder);
        violations.Clear();
        if (from.Merit.Violation > 0)
            relief.Add(loop, from.WorstLane, violations);
        if (to.Merit.Violation > 0 && (from.Merit.Violation == 0 || to.WorstLane != from.WorstLane))
            relief.Add(loop, to.WorstLane, violations);
        if (!configuration.Problem.Allowance.IsFree && Charge(costs, violations) is (int undoing, Merit promise))
        {
            Take(undoing);
            return promise;
        }
        double violation = from.Merit.Violation > 0 || to.Merit.Violation > 0 ? TakeBest(violations) : 0;
        double cost = TakeBest(costs);
        if (isThorough && (from.Flow.Feeder.HasShunts || to.Flow.Feeder.HasShunts))
        {
            for (int step = 0; step < loop.Count; step++)
                TakeNearest(step, 1);
        }
        else if (isThorough || configuration.Problem.Goal.DeviationWeight != 0 || from.Merit.Violation + to.Merit.Violation > 0)
        {
            TakeNearest(loop.TieAt - 1, -1);
            TakeNearest(loop.TieAt, 1);
        }
        return trials.Count > 0 ? new Merit(violation, cost) : null;
    }

    /// <summary>
    /// Adds the price of each step's switch changes to its estimate, and rules out those that would pass the cap.
    /// Past the cap, it gives the step that undoes changes with least harm, if any does.
    /// </summary>
    private (int Step, Merit Promise)? Charge(Span<double> costs, Span<double> violations)
    {
        (int Step, Merit Promise)? undoing = null;
        for (int step = 0; step < loop.Count; step++)
        {
            if (!loop.Steps[step].CanOpen)
                continue;
            Merit charge = configuration.Charge(configuration.Problem.ChangesBy(loop.Tie, loop.Steps[step].Branch));
            costs[step] += charge.Cost;
            Merit promise = new(charge.Violation + violations[step], costs[step]);
            if (charge.Violation > 0)
                costs[step] = violations[step] = double.PositiveInfinity;
            else if (charge.Violation < 0 && (undoing is null || promise.Precedes(undoing.Value.Promise)))
                undoing = (step, promise);
        }
        return undoing;
    }

    /// <summary>Takes the few steps with the most negative changes, and gives the best change, or 0.</summary>
    private double TakeBest(Span<double> changes)
    {
        double least = 0;
        for (int taken = 0; taken < TrialsPerTie; taken++)
        {
            int best = -1;
            for (int step = 0; step < changes.Length; step++)
            {
                if (changes[step] < (best < 0 ? 0 : changes[best]))
                    best = step;
            }
            if (best < 0)
                break;
            least = Math.Min(least, changes[best]);
            changes[best] = 0;
            Take(best);
        }
        return least;
    }

    private void TakeNearest(int step, int direction)
    {
        while (step >= 0 && step < loop.Count && !loop.Steps[step].CanOpen)
            step += direction;
        if (step >= 0 && step < loop.Count)
            Take(step);
    }

    private void Take(int step)
    {
        if (!trials.Contains(loop.Steps[step].Branch))
            trials.Add(loop.Steps[step].Branch);
    }
}
