// The slopes of a flow in which inverters follow curves: each answers to its voltage, and so takes back part of any change.
//
//   g      a figure's slopes by the ports, with the inverters held        s_u    those of the voltage at inverter u
//   K_u    the slope of its power by that voltage
//
// The slopes are g + Σ λ_u s_u, where λ_u = K_u · (g + Σ_w λ_w s_w) at the port of u.

using Headroom.Numerics;

namespace Headroom.Grid.Flows;

internal sealed class CurveResponse : IFlowResponse
{
    private readonly IFlowResponse held;
    private readonly Circuit circuit;
    private readonly Func<int, InverterOutput> outputAt;

    /// <summary>The inverters that stand on a slope of a curve.</summary>
    private readonly (int Port, Injection ByPu, Injection[] Voltage)[] answering;
    private Injection[]? costSlopes;

    /// <param name="held">With the inverters' powers held.</param>
    /// <param name="circuit">That was solved.</param>
    /// <param name="outputAt">By a port of the kind <see cref="TerminalKind.Curves"/>.</param>
    /// <param name="puAt">The voltage at a point.</param>
    public CurveResponse(IFlowResponse held, Circuit circuit, Func<int, InverterOutput> outputAt, Func<Point, double> puAt)
    {
        (this.held, this.circuit, this.outputAt) = (held, circuit, outputAt);
        answering =
        [
            .. from port in Enumerable.Range(0, circuit.Ports.Length)
               where circuit.Ports[port].Kind == TerminalKind.Curves && outputAt(port).ByPu != default
               let point = circuit.Ports[port].Point
               select (port, outputAt(port).ByPu, held.Differentiate(Figure.HighestVoltage2, point, 2 * puAt(point)).ToArray()),
        ];
    }

    public Injection CostSlope(int port) =>
        (costSlopes ??= Answered([.. Enumerable.Range(0, circuit.Ports.Length).Select(held.CostSlope)]))[port];

    public double Curvature(int port, int other) => held.Curvature(port, other);

    public Injection PowerOf(int port, Injection change) =>
        circuit.Ports[port].Kind == TerminalKind.Curves && outputAt(port) is var now
        ? (change.Kw * now.BySize) + new Injection(now.IsCapped ? -change.Kvar : 0, 0)
        : held.PowerOf(port, change);

    public ReadOnlySpan<Injection> Differentiate(Figure figure, Point point, double scale, double multiplier = 0) =>
        Answered([.. held.Differentiate(figure, point, scale, multiplier)]);

    public void AddHessian(QuadraticProgram program, ReadOnlySpan<Lever> levers, double costWeight) =>
        held.AddHessian(program, levers, costWeight);

    private Injection[] Answered(Injection[] slopes)
    {
        int count = answering.Length;
        (double[] matrix, double[] factors) = (new double[count * count], new double[count]);
        foreach ((int row, (int port, Injection byPu, _)) in answering.Index())
        {
            factors[row] = byPu.Dot(slopes[port]);
            for (int column = 0; column < count; column++)
                matrix[(row * count) + column] = (row == column ? 1 : 0) - byPu.Dot(answering[column].Voltage[port]);
        }
        LinearSystem.Solve(matrix, factors);
        for (int each = 0; each < count; each++)
        {
            for (int port = 0; port < slopes.Length; port++)
                slopes[port] += factors[each] * answering[each].Voltage[port];
        }
        return slopes;
    }
}
