using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Budgets;
using Headroom.Planning.Sizing;
using Headroom.Planning.Stresses;

namespace Headroom.Planning.Candidates;

/// <summary>
/// The lower level for one candidate: make a plan of it, reconfigure with its devices held, and make it again.
/// The answer depends only on the design and the working set.
/// </summary>
internal sealed class CandidateSolver
{
    /// <summary>Of reconfiguring and sizing in turn; a further one seldom changes anything.</summary>
    private const int MostRounds = 3;

    /// <summary>Roughly what is kept with each; upgrades give a plan a network of its own.</summary>
    private const int NumbersPerCandidate = 40, PerBus = 8, PerAlteredBus = 50;

    private readonly LowerLevel lower;
    private readonly ScenarioSet working;
    private readonly PlanMaker maker;
    private readonly StressTests stresses;
    private readonly bool countsBurning;
    private readonly MeteredMemo<Candidate> memo;
    private readonly MeteredMemo<Attempted> attempts;

    public CandidateSolver(SearchSpace space, LowerLevel lower, ScenarioSet working)
    {
        (Space, this.lower, this.working) = (space, lower, working);
        memo = new(space.Model.Meter, each => NumbersPerCandidate + (12 * each.Plan.Units.Count) + each.Design.Open.Length);
        attempts = new(space.Model.Meter, each => each.Operated.Table.Size
            + (Study.Network.Buses.Count * (each.Operated.Equipment.Grid == space.Model.Grid ? PerBus : PerAlteredBus)));
        lower.Operator.Zones.Remembered = working;
        maker = new PlanMaker(lower.Operator, working);
        (stresses, countsBurning) = (new StressTests(lower), BurntPower.Counts(Study));
    }

    public SearchSpace Space { get; }

    private Study Study => Space.Model.Study;

    public Topology TopologyOf(Design design) => lower.TopologyOf(design.Open);

    public Candidate Solve(Design design)
    {
        Space.Model.Meter.Count(Effort.Candidate(Study.Network.Buses.Count));
        return memo.Get(design.Key(), () => Improve(design));
    }

    /// <summary>The same before any reconfiguration, which shows whether that is worth trying.</summary>
    public Candidate Sketch(Design design)
    {
        (Topology topology, DesignUnit[] units) = OpenTies(design);
        return Attempt(topology, units, design.HostingWeight).Candidate;
    }

    /// <summary>
    /// The same, with the design's switches as they are; and if asked, its sizes too, as far as the limits allow.
    /// </summary>
    public Candidate SolveAsSwitched(Design design, bool keepsSizes)
    {
        Candidate solved =
            Attempt(TopologyOf(design), design.Units, keepsSizes ? Space.HostingWeights.Length - 1 : design.HostingWeight)
                .Candidate;
        return solved with { Design = solved.Design with { HostingWeight = design.HostingWeight } };
    }

    private Candidate Improve(Design design)
    {
        (Topology topology, DesignUnit[] units) = OpenTies(design);
        (Candidate best, Operated operated) = Attempt(topology, units, design.HostingWeight);
        for (int round = 0; Space.Switches && round < MostRounds; round++)
        {
            Topology next = lower.Reconfiguration.Descend(operated, Space.MostChanges(design, topology));
            if (next == operated.Topology)
                break;
            (Candidate candidate, operated) = Attempt(next, units, design.HostingWeight);
            if (best.Score.Dominates(candidate.Score))
                break;
            best = candidate;
        }
        return best;
    }

    /// <summary>Opens the branches of units that stand on ties. One whose branch cannot open is left out.</summary>
    private (Topology, DesignUnit[]) OpenTies(Design design)
    {
        Topology topology = TopologyOf(design);
        List<DesignUnit> units = [.. Space.Keeping(design.Units)];
        bool IsOnTie(DesignUnit unit) => Space.Choices[unit.Asset].IsOnTie;
        foreach (DesignUnit bridge in units.FindAll(IsOnTie).OrderBy(unit => !Space.IsKept(unit)))
        {
            if (Loops.Opening(
                topology, bridge.Site, tie => units.Exists(unit => unit.Site == tie && IsOnTie(unit)
                    && (Space.IsKept(unit) || !Space.IsKept(bridge)))) is { } opened)
                topology = opened;
            else
                units.Remove(bridge);
        }
        return (topology, [.. units]);
    }

    private Attempted Attempt(Topology topology, DesignUnit[] units, int hostingWeight) =>
        attempts.Get(new Design(topology.Open, units, hostingWeight).Key(), () => Make(topology, units, hostingWeight));

    private Attempted Make(Topology topology, DesignUnit[] units, int hostingWeight)
    {
        Operated operated =
            stresses.Secured(maker.Make(Space.PlanOf(topology, units), topology, Space.HostingWeights[hostingWeight]));

        (Operated[] parts, Tally tally, double[] curtailed) = Assess(operated);

        // Another group, or more losses, may spare a budget that the usual prices overspend.
        if (Overspending.Sparing(Study, curtailed) is { } sparing)
        {
            operated = lower.Operator.Operate(
                new(Space.Model, operated.Plan with { Spending = sparing }), topology, working.Under(sparing));
            (parts, tally, curtailed) = Assess(operated);
        }
        tally.MarginalLoss = countsBurning ? BurntPower.Of(lower.Operator, parts) : null;
        stresses.Estimate(tally, working, parts);
        Plan plan = Trimming.All(Study, operated.Plan, tally);
        Design left = new(
            topology.Open, [.. units.Select(unit => AsBuilt(unit, plan)).Where(unit => unit.Size > 0)], hostingWeight)
        {
            MostChanges = Space.TradesChanges ? plan.SwitchChanges(Study.Network) : null,
        };
        return new(
            new Candidate(left, plan, Scores.Of(Study, Appraisal.Of(Study, plan, tally, working.IsWhole, curtailed), plan)),
            operated);
    }

    /// <summary>With each group's share of curtailment as it will be once the risk is spent.</summary>
    private (Operated[] Parts, Tally Tally, double[] Curtailed) Assess(Operated operated)
    {
        Operated[] parts =
            Study.Switching == Switching.PerScenario ? [.. lower.Switch(operated)] : [operated];
        Tally tally = MetricsAccumulator.Of(parts);
        return (parts, tally, Budgeting.Foreseen(Study, operated.Plan, tally, working));
    }

    /// <summary>A unit that was not built frees its slot, and a trimmed one of free size keeps its new size.</summary>
    private DesignUnit AsBuilt(DesignUnit unit, Plan plan)
    {
        UnitChoice choice = Space.Choices[unit.Asset];
        Unit built = plan.Units.FirstOrDefault(each => each.Kind == choice.Kind && each.Site == unit.Site);
        return built.Size == 0 || choice is { IsGenerator: false, FreeSizes: > 0 }
            ? unit with { Size = built.Size, SecondSize = built.SecondSize }
            : unit;
    }

    private sealed record Attempted(Candidate Candidate, Operated Operated);
}
