using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

/// <summary>The topology a search stands on, with its AC solution. A trial solves only the feeders that it changes.</summary>
internal sealed class Configuration(SwitchingProblem problem)
{
    private readonly FlowReadings readings = new();
    private readonly List<SolvedFeeder> spares = [];
    private readonly List<int> changed = [];
    private Topology? trial;
    private int trialChanges;

    public SwitchingProblem Problem => problem;

    public Topology Topology { get; private set; } = null!;

    /// <summary>The open branches. An exchange puts the branch that it opens in the place of the one that it closes.</summary>
    public int[] Ties { get; private set; } = [];

    public SolvedFeeder[] Feeders { get; } = [.. problem.Grid.Heads.Select(_ => new SolvedFeeder())];

    /// <summary>The feeders that the last trial changed.</summary>
    public IReadOnlyList<int> Changed => changed;

    /// <summary>Feeders solved so far, each in all lanes.</summary>
    public long FeederSolves { get; private set; }

    /// <summary>The switch changes, which are counted only where they are not free.</summary>
    public int Changes { get; private set; }

    public Merit Merit => Feeders.Aggregate(problem.Allowance.MeritOf(Changes), (sum, feeder) => sum + feeder.Merit);

    public void Start(Topology start)
    {
        Topology = start;
        Ties = [.. start.Open];
        Changes = problem.Allowance.IsFree ? 0 : problem.Grid.Network.SwitchChanges(Ties);
        for (int head = 0; head < Feeders.Length; head++)
            Feeders[head].Solve(problem, start.Feeders[head], readings);
        FeederSolves += Feeders.Length;
    }

    /// <summary>Whether a tie may be closed: it is not locked, and both its ends are supplied.</summary>
    public bool CanClose(int tie) =>
        !problem.Locked[tie] && Topology.PlaceOf(problem.Grid.Branches[tie].From).Feeder >= 0
        && Topology.PlaceOf(problem.Grid.Branches[tie].To).Feeder >= 0;

    /// <summary>Whether a branch may open when a tie closes: it is not locked, and it feeds exactly one end of the tie.</summary>
    public bool CanExchange(int tie, int branch) => !problem.Locked[branch] && !Topology.IsOpen(branch) && CanClose(tie)
        && Topology.Feeds(branch, problem.Grid.Branches[tie].From) != Topology.Feeds(branch, problem.Grid.Branches[tie].To);

    /// <summary>What so many further switch changes would add to the merit.</summary>
    public Merit Charge(int changes) => problem.Allowance.MeritOf(Changes + changes) - problem.Allowance.MeritOf(Changes);

    /// <summary>What an exchange would add to the merit, if it is an improvement. It changes nothing.</summary>
    public Merit? Gain(int slot, int branch)
    {
        int tie = Ties[slot];
        Ties[slot] = branch;
        Merit? gain = Gain(Ties);
        Ties[slot] = tie;
        return gain;
    }

    /// <summary>Makes an exchange if it is an improvement.</summary>
    public bool TryExchange(int slot, int branch)
    {
        if (Gain(slot, branch) is null)
            return false;
        Ties[slot] = branch;
        Accept();
        return true;
    }

    /// <summary>Moves to another radial set of ties if it is an improvement.</summary>
    public bool TryMove(int[] ties)
    {
        if (Gain(ties) is null)
            return false;
        ties.CopyTo(Ties, 0);
        Accept();
        return true;
    }

    private Merit? Gain(int[] ties)
    {
        trial = Topology.With(ties) ?? throw new InvalidOperationException("An exchange left a loop.");
        changed.Clear();
        trialChanges = problem.Allowance.IsFree ? 0 : Topology.Open.Zip(ties, problem.ChangesBy).Sum();
        Merit charge = Charge(trialChanges);
        if (charge.Violation > 0)
            return null;
        Merit before = new(-charge.Violation, 0), after = new(0, charge.Cost);
        for (int head = 0; head < Feeders.Length; head++)
        {
            if (trial.Feeders[head] == Topology.Feeders[head])
                continue;
            if (spares.Count == changed.Count)
                spares.Add(new SolvedFeeder());
            SolvedFeeder spare = spares[changed.Count];
            spare.Solve(problem, trial.Feeders[head], readings);
            changed.Add(head);
            before += Feeders[head].Merit;
            after += spare.Merit;
        }
        FeederSolves += changed.Count;
        return after.Beats(before) ? after - before : null;
    }

    private void Accept()
    {
        (Topology, Changes) = (trial!, Changes + trialChanges);
        for (int index = 0; index < changed.Count; index++)
            (Feeders[changed[index]], spares[index]) = (spares[index], Feeders[changed[index]]);
    }
}
