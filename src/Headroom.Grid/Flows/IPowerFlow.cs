using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Flows;

/// <summary>
/// The AC power flow of a circuit, in up to 16 scenarios at once: injections at its ports go in, and figures and their slopes
/// come out. Regulators act within it. Operation knows a flow by this alone. It is a workspace for one thread.
/// </summary>
internal interface IPowerFlow
{
    /// <summary>By lane. What a lane with no solution holds means nothing.</summary>
    ReadOnlySpan<double> this[Figure figure] { get; }

    /// <summary>Starts on new scenarios, with nothing injected. The first solve must include all lanes to be read.</summary>
    void Load(Circuit circuit, IDemand demand, LaneSet lanes);

    /// <summary>Replaces what a lane injects, by port.</summary>
    void Inject(int lane, ReadOnlySpan<Injection> injections);

    /// <summary>Solves lanes, each from its last solution, and gives those that have one.</summary>
    LaneSet Solve(LaneSet lanes);

    /// <summary>The quantity that a highest or lowest figure is taken over, at one point; NaN where it does not count.</summary>
    double Read(Figure figure, Point point, int lane);

    /// <summary>The same for each node of a feeder, from node 1 on. It is valid until the next call.</summary>
    ReadOnlySpan<double> ReadFeeder(Figure figure, int feeder, int lane);

    /// <summary>What the inverter at a port gives in a solved lane, once its curves have acted.</summary>
    Injection OutputAt(int port, int lane);

    /// <summary>For each regulator of the circuit, writes where its tap is in a solved lane, by <c>TapTable.Index</c>.</summary>
    void ReadTaps(int lane, Span<int> positions);

    /// <summary>Of a solved lane. It is valid until the next call.</summary>
    IFlowResponse Linearise(int lane);

    /// <summary>Notes the voltages and currents of some solved lanes, each with its weight.</summary>
    void Sample(LaneSet lanes, ReadOnlySpan<double> weights);

    /// <summary>Hands over what was noted, which must be done before another circuit is loaded.</summary>
    void Flush(Spreads spreads);
}

/// <summary>How one solved scenario answers to injections at the ports: exactly to first order, and roughly to second.</summary>
internal interface IFlowResponse
{
    /// <summary>What a kW and a kvar at a port add to the flow's cost.</summary>
    Injection CostSlope(int port);

    /// <summary>The cost's second derivative by the powers at two ports; the same for kW and kvar.</summary>
    double Curvature(int port, int other);

    /// <summary>The power that a change at a port's terminal brings, which differs from it for a shunt or under curves.</summary>
    Injection PowerOf(int port, Injection change);

    /// <summary>
    /// By port, the slopes of a figure at a point, divided by a scale; valid until the next call. With a
    /// <paramref name="multiplier"/>, its curvature also counts in <see cref="AddHessian"/>.
    /// </summary>
    ReadOnlySpan<Injection> Differentiate(Figure figure, Point point, double scale, double multiplier = 0);

    /// <summary>Adds the Hessian of the Lagrangian: the weighted cost, and the figures differentiated so far.</summary>
    void AddHessian(QuadraticProgram program, ReadOnlySpan<Lever> levers, double costWeight);
}

/// <summary>A variable of a program, and the power that a unit of it injects at a port.</summary>
internal readonly record struct Lever(int Variable, int Port, Injection Power);
