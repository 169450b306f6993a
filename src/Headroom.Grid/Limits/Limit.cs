using System.Numerics;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Limits;

/// <summary>
/// A bound on one figure of the power flow. Its violation is positive past the bound and negative within it, on a scale that
/// all limits share: 0.01 is about 1 % too much.
/// </summary>
/// <param name="Kind">What it is called.</param>
/// <param name="Figure">What it reads.</param>
/// <param name="Sign">1 for an upper bound, and -1 for a lower one.</param>
/// <param name="Bound">The reading at which the violation is 0.</param>
/// <param name="Aim">How far inside, as a violation, a solver aims so that it lands within the limit.</param>
internal abstract record Limit(LimitKind Kind, Figure Figure, double Sign, double Bound, double Aim)
{
    /// <summary>The aim of voltages and currents, which only a power flow can tell.</summary>
    public const double FlowAim = 1e-6;

    /// <summary>The bound as the study gives it; where places differ, the tightest.</summary>
    public required double Allowed { get; init; }

    /// <summary>Whether it bounds a sum over the whole network, and so has no place.</summary>
    public bool IsOnTotal => Figure.IsSum();

    public double Violation(double reading) => Violations(new(reading))[0];

    /// <summary>Near a reading, the change of it that adds 1 to the violation.</summary>
    public abstract double Scale(double reading);

    /// <summary>A reading at a bus or branch of a rated network, and what is allowed there, as people state them.</summary>
    public abstract (double Value, double Allowed) State(Network rated, int place, double reading);

    /// <summary>The bus or branch at which it holds in a node.</summary>
    public int PlaceOf(in FeederNode node) => Kind.Words().Subject == LimitSubject.Branch ? node.Branch : node.Bus;

    /// <summary>Has the violation's sign and ranks readings alike, but takes no root: for scans over every bus.</summary>
    public double Overshoot(double reading) => Sign * (reading - Bound);

    /// <summary>Raises each lane's worst violation to this limit's. Other lanes may be spoilt.</summary>
    public void Judge(ReadOnlySpan<double> readings, LaneSet lanes, Span<double> worst)
    {
        for (int first = 0; lanes.Bits >> first != 0; first += Vector<double>.Count)
        {
            if ((lanes.Bits >> first & ((1u << Vector<double>.Count) - 1)) != 0)
                Vector.MaxNative(new Vector<double>(worst[first..]), Violations(new(readings[first..]))).CopyTo(worst[first..]);
        }
    }

    protected abstract Vector<double> Violations(Vector<double> readings);
}

/// <summary>On a bus's levelled voltage in pu. Its violation is relative to <paramref name="Pu"/>.</summary>
internal sealed record VoltageLimit(LimitKind Kind, Figure Figure, double Sign, double Pu)
    : Limit(Kind, Figure, Sign, Pu * Pu, FlowAim)
{
    /// <summary>With no bus to read, the lowest voltage is infinite. It counts as this.</summary>
    private const double HighestReading = 4;

    protected override Vector<double> Violations(Vector<double> readings) =>
        Sign > 0 ? (Vector.SquareRoot(readings) / Pu) - Vector<double>.One
        : Pu > 0 ? Vector<double>.One - (Vector.SquareRoot(Vector.MinNative(readings, new(HighestReading))) / Pu)
        : -Vector<double>.One;

    public override double Scale(double reading) => 2 * Sign * Pu * Math.Sqrt(reading);

    public override (double Value, double Allowed) State(Network rated, int place, double reading)
    {
        VoltageBand band = rated.Buses[place].Band;
        (double floor2, double ceiling2) = Level.Of(band, new(Allowed, Allowed));
        return Sign > 0 ? (Math.Sqrt(reading / ceiling2), band.MaxPu) : (Math.Sqrt(reading / floor2), band.MinPu);
    }
}

/// <summary>On a branch's loading: its current or apparent power, as a share of its rating.</summary>
internal sealed record CurrentLimit(double Share) : Limit(LimitKind.Current, Figure.HighestLoading2, 1, Share * Share, FlowAim)
{
    /// <summary>The root has no slope at 0.</summary>
    private const double LowestReading = 1e-6;

    protected override Vector<double> Violations(Vector<double> readings) =>
        Vector.SquareRoot(readings) - new Vector<double>(Share);

    public override double Scale(double reading) => 2 * Math.Sqrt(Math.Max(LowestReading, reading));

    public override (double Value, double Allowed) State(Network rated, int place, double reading) =>
        rated.RatingA(rated.Tightest(rated.Branches[place]).Line) is { } ratingA
            ? (Math.Sqrt(reading) * ratingA, ratingA)
            : default;
}

/// <summary>
/// On power that flows backwards, in kW or kvar; its violation is relative to <paramref name="ScaleKw"/>. It may be passed by
/// <paramref name="SlackKw"/>, a few watts, since a limit of 0 is often met exactly.
/// </summary>
internal sealed record ReversePowerLimit(LimitKind Kind, Figure Figure, double MostKw, double SlackKw, double ScaleKw)
    : Limit(Kind, Figure, -1, -MostKw - SlackKw, SlackKw / ScaleKw)
{
    protected override Vector<double> Violations(Vector<double> readings) =>
        (-readings - new Vector<double>(MostKw) - new Vector<double>(SlackKw)) / ScaleKw;

    public override double Scale(double reading) => -ScaleKw;

    public override (double Value, double Allowed) State(Network rated, int place, double reading) => (0 - reading, Allowed);
}

/// <summary>On a figure that is read as people state it. Its violation is relative to <paramref name="Unit"/>.</summary>
internal sealed record PlainLimit(LimitKind Kind, Figure Figure, double Most, double Unit) : Limit(Kind, Figure, 1, Most, FlowAim)
{
    protected override Vector<double> Violations(Vector<double> readings) => (readings - new Vector<double>(Most)) / Unit;

    public override double Scale(double reading) => Unit;

    public override (double Value, double Allowed) State(Network rated, int place, double reading) => (reading, Allowed);
}
