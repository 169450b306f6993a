using Headroom.Operation.Devices;

namespace Headroom.Operation.Outages;

/// <summary>
/// A device after an outage, with a variable of the linear program for each control. A control that moves a de-energised terminal
/// stays at 0, and those that move a terminal which holds an island follow what that island draws.
/// </summary>
internal sealed class CorrectiveAction
{
    /// <summary>Of moving a device by a kW, beside 1 for a kW unserved: devices stay unless a limit needs them.</summary>
    private const double MovePrice = 1e-5;

    /// <summary>The program's rounding may pass a rating by this much.</summary>
    private const double ToleranceKva = 1e-4;

    private readonly Device device;
    private readonly AreaPort[][] ports;
    private readonly ScenarioBatch batch;
    private readonly double[] state, before, ratingSlopes;
    private readonly ControlRange[] ranges;
    private readonly List<int> following = [];
    private readonly int first, held;

    /// <param name="program">Takes its variables.</param>
    /// <param name="device">What acts.</param>
    /// <param name="ports">By terminal.</param>
    /// <param name="before">Its state in normal operation.</param>
    /// <param name="batch">The scenario alone.</param>
    /// <param name="held">The terminal that holds an island, or -1.</param>
    /// <param name="pinned">For a stepped device, the position that it must take; without one it slides.</param>
    public CorrectiveAction(
        LinearProgram program, Device device, AreaPort[][] ports, double[] before, ScenarioBatch batch, int held, double? pinned)
    {
        // Islands are solved from the last, so a holder can draw only on the parts before its own.
        ports = held < 0 ? ports : [.. ports.Select((own, terminal) =>
            Array.FindAll(own, port => terminal == held || port.Part < ports[held][0].Part))];
        bool[] isSupplied = [.. ports.Select((own, terminal) => terminal != held && own.Length > 0)];
        device = device.AfterOutage(new DeviceState(before, batch, 0), isSupplied, held);
        (this.device, this.ports, this.before, this.batch, this.held, first) =
            (device, ports, before, batch, held, program.Count);
        (state, ratingSlopes, ranges) =
            (new double[device.Width], new double[device.Controls], new ControlRange[device.Controls]);
        device.Rest(State);
        for (int control = 0; control < ranges.Length; control++)
        {
            ControlRange range = device.Range(State, control);
            for (int terminal = 0; terminal < ports.Length; terminal++)
            {
                if (isSupplied[terminal] || device.Slope(State, control, terminal) == default)
                    continue;
                range = range with { Low = 0, High = 0 };
                if (terminal == held)
                    following.Add(control);
            }
            (double low, double high, double units) = ranges[control] =
                range with { Low = pinned ?? range.Low, High = pinned ?? range.High };
            program.AddVariable(units * before[control], units * low, units * high, MovePrice);
        }
    }

    public bool IsStepped => device is SteppedDevice;

    public bool HoldsIsland => held >= 0;

    private DeviceState State => new(state, batch, 0);

    /// <summary>Of a stepped device.</summary>
    public double Position(ReadOnlySpan<double> values) => values[first] / ranges[0].UnitsPerControl;

    /// <summary>A whole position near its own: the one further from where it stood, if its fraction is above a share.</summary>
    public double Rounded(ReadOnlySpan<double> values, double share)
    {
        double moved = Position(values) - before[0];
        return before[0] + Math.CopySign(Math.Floor(Math.Abs(moved) + 1 - share), moved);
    }

    /// <summary>Sets the values at which the power flow is surest to have a solution.</summary>
    public void Retreat(Span<double> values)
    {
        for (int control = 0; control < ranges.Length; control++)
            values[first + control] = ranges[control].UnitsPerControl * ranges[control].Clamp(IsStepped ? before[control] : 0);
    }

    /// <summary>A holder's island must have been solved.</summary>
    public void Inject(AreaFlow flow, ReadOnlySpan<double> values)
    {
        Take(values);
        if (HoldsIsland && flow[ports[held][0].Part] is var island)
            ((IGridForming)device).Supply(State, held, new(island[Figure.ImportKw][0], island[Figure.ImportKvar][0]));
        Span<Injection> injections = stackalloc Injection[ports.Length];
        RunningCost unused = default;
        device.Inject(State, injections, ref unused);
        for (int terminal = 0; terminal < ports.Length; terminal++)
        {
            foreach (AreaPort port in terminal == held ? [] : ports[terminal])
                flow.Inject(port, injections[terminal]);
        }
    }

    /// <summary>A holder's ratings depend on its island's flow, so they count among the flow's limits.</summary>
    public void AddViolations(List<Violation> found)
    {
        for (int index = 0; index < device.Ratings; index++)
        {
            if (device.Rating(State, index, ratingSlopes) is var (kva, mostKva) && kva > mostKva)
                found.Add(new Violation(null, ports[held][0].Part, new Point(0, index), (kva / mostKva) - 1, mostKva));
        }
    }

    /// <summary>Writes the slopes by its variables, from those of the parts that it injects into.</summary>
    public void Differentiate(AreaFlow flow, Span<double> slopes)
    {
        for (int terminal = 0; terminal < ports.Length; terminal++)
        {
            foreach (AreaPort port in terminal == held ? [] : ports[terminal])
            {
                for (int control = 0; control < ranges.Length; control++)
                    slopes[first + control] += flow.SlopeOf(port, device.Slope(State, control, terminal));
            }
        }
    }

    /// <summary>
    /// For a holder: differentiates, with a violation of its own rating if there is one, and gives the slope by what its island
    /// draws. That is the one which explains the slopes of the two controls that follow the island.
    /// </summary>
    public Injection DifferentiateHolder(AreaFlow flow, Violation? rating, Span<double> slopes)
    {
        Differentiate(flow, slopes);
        if (rating is { Point.Node: var index, Scale: var mostKva })
        {
            Rate(index);
            for (int control = 0; control < ranges.Length; control++)
                slopes[first + control] += ratingSlopes[control] / ranges[control].UnitsPerControl / mostKva;
        }
        (Injection a, Injection b) = (device.Slope(State, following[0], held), device.Slope(State, following[1], held));
        (double byA, double byB) = (slopes[first + following[0]], slopes[first + following[1]]);
        double determinant = (a.Kw * b.Kvar) - (a.Kvar * b.Kw);
        slopes[first + following[0]] = slopes[first + following[1]] = 0;
        return new(((byA * b.Kvar) - (byB * a.Kvar)) / determinant, ((byB * a.Kw) - (byA * b.Kw)) / determinant);
    }

    /// <summary>Adds the tangent of each rating that the program's solution breaks, a share inside. False if none is.</summary>
    public bool Separate(LinearProgram program, double margin)
    {
        bool cut = false;
        Span<Term> row = stackalloc Term[ranges.Length];
        for (int index = 0; index < device.Ratings && !HoldsIsland; index++)
        {
            Take(program.Values);
            if (Rate(index) is var (kva, mostKva) && kva <= mostKva + ToleranceKva)
                continue;
            double bound = (mostKva * (1 - margin)) - kva;
            for (int control = 0; control < ranges.Length; control++)
            {
                row[control] = new Term(first + control, ratingSlopes[control] / ranges[control].UnitsPerControl);
                bound += ratingSlopes[control] * state[control];
            }
            program.AddRow(row, bound);
            cut = true;
        }
        return cut;
    }

    private void Take(ReadOnlySpan<double> values)
    {
        for (int control = 0; control < ranges.Length; control++)
            state[control] = values[first + control] / ranges[control].UnitsPerControl;
    }

    private (double Kva, double MostKva) Rate(int index)
    {
        Array.Clear(ratingSlopes);
        return device.Rating(State, index, ratingSlopes);
    }
}
