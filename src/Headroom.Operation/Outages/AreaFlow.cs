namespace Headroom.Operation.Outages;

/// <summary>
/// A workspace for the power flow of an area in one scenario, and for its slopes. Islands are solved first, since what they draw
/// falls on the parts that supply them; slopes pass the other way.
/// </summary>
internal sealed class AreaFlow(OperatingModel model)
{
    private static readonly LaneSet Lane = LaneSet.Only(0);

    private readonly List<Part> parts = [];

    /// <summary>Of the loaded area's parts.</summary>
    public Circuit[] Circuits { get; private set; } = [];

    public IPowerFlow this[int part] => parts[part].Flow;

    /// <summary>Call it once all ports are made.</summary>
    public void Load(Area area, Loading loading)
    {
        Circuits = area.Circuits;
        for (int part = 0; part < Circuits.Length; part++)
        {
            if (parts.Count == part)
                parts.Add(new Part(model.CreateFlow()));
            parts[part].Flow.Load(Circuits[part], loading, Lane);
            if (Circuits[part].Ports.Length is var ports && parts[part].Injections.Length < ports)
                (parts[part].Injections, parts[part].Slopes) = (new Injection[2 * ports], new Injection[2 * ports]);
        }
    }

    /// <summary>Takes all injections away.</summary>
    public void Clear()
    {
        for (int part = 0; part < Circuits.Length; part++)
            parts[part].Injections.AsSpan(0, Circuits[part].Ports.Length).Clear();
    }

    public void Inject(AreaPort port, Injection injection) => parts[port.Part].Injections[port.Port] += injection;

    /// <summary>False if the part has no solution.</summary>
    public bool Solve(int part)
    {
        this[part].Inject(0, parts[part].Injections);
        return !this[part].Solve(Lane).IsEmpty;
    }

    /// <summary>Over all parts.</summary>
    public double Sum(Figure figure) => Enumerable.Range(0, Circuits.Length).Sum(part => this[part][figure][0]);

    /// <summary>Starts the slopes of a part again from 0.</summary>
    public void ClearSlopes(int part)
    {
        parts[part].Slopes.AsSpan(0, Circuits[part].Ports.Length).Clear();
        parts[part].Response = null;
    }

    /// <summary>Adds to a part's slopes those of one of its figures, over a scale.</summary>
    public void AddSlopes(int part, Figure figure, Point point, double scale)
    {
        ReadOnlySpan<Injection> slopes = (parts[part].Response ??= this[part].Linearise(0)).Differentiate(figure, point, scale);
        for (int port = 0; port < slopes.Length; port++)
            parts[part].Slopes[port] += slopes[port];
    }

    /// <summary>By those slopes, what a change at a port adds.</summary>
    public double SlopeOf(AreaPort port, Injection change) =>
        parts[port.Part].Response is { } response
            ? parts[port.Part].Slopes[port.Port].Dot(response.PowerOf(port.Port, change))
            : 0;

    private sealed class Part(IPowerFlow flow)
    {
        public readonly IPowerFlow Flow = flow;
        public Injection[] Injections = [], Slopes = [];
        public IFlowResponse? Response;
    }
}
