// The loop that closing a tie would make, as a chain of steps: down one side to the tie's From bus, then up from its To bus.
// Opening a step takes its power S off every step of the chain (Civanlar, Grainger, Yin and Lee, 1988), so the cost changes by
//
//   A |S|² - 2 S·B        A = Σ ρ / v        B = Σ ρ S(step) / v
//
//   S      power along the chain, 0 in the tie        v      squared voltage
//   ρ      what the goal charges for squared current

using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

internal sealed class Loop(Configuration configuration)
{
    /// <summary>
    /// The estimate holds the voltages still. It is lowered by this share of A |S|², so that near ties get an AC trial.
    /// </summary>
    private const double Doubt = 0.04;

    private readonly LaneBuffer changes = new();
    private readonly LoopStep[] steps = new LoopStep[configuration.Problem.Grid.Links.Length];

    public int Tie { get; private set; }

    public ReadOnlySpan<LoopStep> Steps => steps.AsSpan(0, Count);

    public int Count { get; private set; }

    /// <summary>The tie lies before the step with this index.</summary>
    public int TieAt { get; private set; }

    public SolvedFeeder FromFeeder { get; private set; } = configuration.Feeders[0];

    public SolvedFeeder ToFeeder { get; private set; } = configuration.Feeders[0];

    public void Trace(int tie)
    {
        (SwitchingProblem problem, Topology topology) = (configuration.Problem, configuration.Topology);
        (int from, int to) = (problem.Grid.Branches[tie].From, problem.Grid.Branches[tie].To);
        (FromFeeder, ToFeeder) =
            (configuration.Feeders[topology.PlaceOf(from).Feeder], configuration.Feeders[topology.PlaceOf(to).Feeder]);
        ReadOnlySpan<int> buses = topology.LoopBetween(from, to, out int tieAt);
        (Tie, TieAt, Count) = (tie, tieAt, buses.Length);
        for (int step = 0; step < buses.Length; step++)
        {
            ref FeederNode node = ref topology.NodeOf(buses[step]);
            steps[step] = new LoopStep(
                topology.PlaceOf(buses[step]).Node, node.Branch, step < tieAt ? 1 : -1, problem.Goal.Resistance(node),
                node.Branch >= 0 && !problem.Locked[node.Branch]);
        }
    }

    public FeederFlow FlowOf(int step) => step < TieAt ? FromFeeder.Flow : ToFeeder.Flow;

    /// <summary>For each step, a hopeful estimate of what opening it adds to the cost; infinite where it cannot open.</summary>
    public void EstimateCosts(Span<double> costs)
    {
        SwitchingProblem problem = configuration.Problem;
        changes.Reserve(Count);
        Estimate kernel = new(this, problem.Goal.Resistance(problem.Grid.Branches[Tie]));
        LaneSet.First(problem.LaneCount).Run(ref kernel, LaneSet.VectorBits);
        ReadOnlySpan<double> weights = problem.Weights.AsSpan(0, problem.LaneCount);
        for (int step = 0; step < Count; step++)
        {
            ReadOnlySpan<double> change = changes[step];
            double sum = 0;
            for (int lane = 0; lane < weights.Length; lane++)
                sum += weights[lane] * change[lane];
            costs[step] = steps[step].CanOpen ? sum : double.PositiveInfinity;
        }
    }

    private readonly unsafe struct Estimate(Loop loop, double tieResistance) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            ReadOnlySpan<LoopStep> steps = loop.Steps;
            double* from = loop.FromFeeder.Flow.Buffer.Start, to = loop.ToFeeder.Flow.Buffer.Start;
            for (int k = first; k < end; k += T.Count)
            {
                T a = T.All(tieResistance), bp = T.All(0), bq = T.All(0);
                foreach (ref readonly LoopStep step in steps)
                {
                    double* own = (step.Sign > 0 ? from : to) + ((nint)step.Node * Row.Stride) + k;
                    T share = T.All(step.Resistance) / T.Load(own + Row.AtV), signed = share * T.All(step.Sign);
                    a += share;
                    bp = T.Fma(signed, T.Load(own + Row.AtP), bp);
                    bq = T.Fma(signed, T.Load(own + Row.AtQ), bq);
                }
                a *= T.All(1 - Doubt);
                double* change = loop.changes.Start + k;
                foreach (ref readonly LoopStep step in steps)
                {
                    double* own = (step.Sign > 0 ? from : to) + ((nint)step.Node * Row.Stride) + k;
                    T p = T.Load(own + Row.AtP), q = T.Load(own + Row.AtQ);
                    T.Fma(a, T.Fma(p, p, q * q), T.All(-2 * step.Sign) * T.Fma(p, bp, q * bq)).Store(change);
                    change += LaneSet.Capacity;
                }
            }
        }
    }
}

/// <summary>A node of a loop and the branch that feeds it. <c>Sign</c> is 1 on the From side, and -1 on the To side.</summary>
internal readonly record struct LoopStep(int Node, int Branch, double Sign, double Resistance, bool CanOpen);
