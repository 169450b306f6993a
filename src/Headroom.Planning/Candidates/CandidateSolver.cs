using Headroom.Grid.Topologies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Sizing;
using Headroom.Planning.Stresses;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Candidates;

/// <summary>
/// The lower level for one candidate: size its generators, reconfigure with their output held, and size again.
/// The answer depends only on the design and the working set.
/// </summary>
internal sealed class CandidateSolver
{
    private const int MostRounds = 3;

    private readonly LowerLevel lower;
    private readonly ScenarioSet working;
    private readonly Sizer sizer;
    private readonly StressTests stresses;
    private readonly Memo<Candidate> memo = new(candidate => (4 * candidate.Design.Units.Length) + candidate.Design.Open.Length);

    public CandidateSolver(SearchSpace space, LowerLevel lower, ScenarioSet working)
    {
        (Space, this.lower, this.working) = (space, lower, working);
        sizer = new Sizer(lower.Operator, working);
        stresses = new StressTests(lower);
    }

    public SearchSpace Space { get; }

    private Study Study => Space.Model.Study;

    public Topology TopologyOf(Design design) => lower.TopologyOf(design.Open);

    /// <summary>Starts a job with nothing remembered, so that the effort which it reports is the same on any worker.</summary>
    public void Begin()
    {
        lower.Operator.Zones.Remembered = working;
        sizer.Forget();
        stresses.Forget();
        memo.Clear();
    }

    public Candidate Solve(Design design)
    {
        Space.Model.Meter.Count(20_000 + (300 * Study.Network.Buses.Count));
        ulong key = design.Key();
        return memo.Find(key) ?? memo.Keep(key, Improve(design));
    }

    private Candidate Improve(Design design)
    {
        (Topology topology, Unit[] units) = OpenSopBranches(design);
        (Candidate best, Operated operated) = Attempt(topology, units, design.HostingWeight);
        for (int round = 0; Space.Switches && round < MostRounds; round++)
        {
            Topology next = lower.Reconfiguration.Descend(operated);
            if (next == operated.Topology)
                break;
            (Candidate candidate, operated) = Attempt(next, units, design.HostingWeight);
            if (best.Score.Dominates(candidate.Score))
                break;
            best = candidate;
        }
        return best;
    }

    /// <summary>An SOP whose branch cannot open beside the others is left out.</summary>
    private (Topology, Unit[]) OpenSopBranches(Design design)
    {
        Topology topology = TopologyOf(design);
        List<Unit> units = [.. design.Units];
        bool IsSop(Unit unit) => Space.Choices[unit.Kind].Build == Build.Sop;
        foreach (Unit sop in design.Units.Where(IsSop))
        {
            if (Loops.Opening(topology, sop.Site, tie => units.Exists(unit => unit.Site == tie && IsSop(unit))) is { } opened)
                topology = opened;
            else
                units.Remove(sop);
        }
        return (topology, [.. units]);
    }

    private (Candidate, Operated) Attempt(Topology topology, Unit[] units, int hostingWeight)
    {
        Operated operated = sizer.Size(Space.PlanOf(topology.Open, units), topology, Space.HostingWeights[hostingWeight]);
        Tally? tally = null;
        Operated[] parts =
            Study.Switching == Switching.PerScenario ? [.. lower.Switch(operated, withSpreads: false)] : [operated];
        foreach (Operated part in parts)
            tally = tally.Merge(MetricsAccumulator.Of(Space.Model, part));
        stresses.Estimate(tally!, working, parts);
        Plan plan = Trimming.All(Study, operated.Plan, tally!);
        Design left = new(topology.Open, [.. units.Select(unit => AsBuilt(unit, plan)).Where(unit => unit.Size > 0)], hostingWeight);
        return (
            new Candidate(left, plan, Scores.Of(Study, Appraisal.Of(Study, plan, tally!, isFullSet: false), plan)),
            operated);
    }

    /// <summary>
    /// A unit that was not built frees its slot, and an SOP whose size the search chooses takes the trimmed one.
    /// </summary>
    private Unit AsBuilt(Unit unit, Plan plan)
    {
        UnitChoice kind = Space.Choices[unit.Kind];
        double size = kind.Build switch
        {
            Build.Generator => plan.Generators.FirstOrDefault(built => built.Bus == unit.Site).Kw,
            Build.Sop => plan.Sops.FirstOrDefault(built => built.Branch == unit.Site).Kva,
            _ => unit.Size,
        };
        return size == 0 || (kind is { Build: Build.Sop, HasFreeSize: true }) ? unit with { Size = size } : unit;
    }
}
