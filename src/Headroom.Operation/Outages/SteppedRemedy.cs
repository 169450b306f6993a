using Headroom.Model.Studies;
using Headroom.Numerics;
using Headroom.Operation.Zones;

namespace Headroom.Operation.Outages;

/// <summary>A device with whole positions, from 0 up. Unless it is pinned to one, its variable slides between them.</summary>
internal abstract class SteppedRemedy : Remedy
{
    /// <summary>A step counts as this many kW, which keeps the program's variables on one scale.</summary>
    protected const double UnitsPerStep = 100;

    private readonly double before;

    protected SteppedRemedy(LinearProgram program, double before, int top, double? pinned)
    {
        this.before = pinned ?? Math.Clamp(Math.Round(before), 0, top);
        Variable = program.AddVariable(
            UnitsPerStep * this.before, UnitsPerStep * (pinned ?? 0), UnitsPerStep * (pinned ?? top), MovePrice);
    }

    protected int Variable { get; }

    public double Position(ReadOnlySpan<double> values) => values[Variable] / UnitsPerStep;

    /// <summary>
    /// A whole position near its own: one that is further from where it stood before if its fraction is above
    /// <paramref name="from"/>.
    /// </summary>
    public double Rounded(ReadOnlySpan<double> values, double from)
    {
        double moved = Position(values) - before;
        return before + Math.CopySign(Math.Floor(Math.Abs(moved) + 1 - from), moved);
    }

    public override void Retreat(Span<double> values) => values[Variable] = UnitsPerStep * before;
}

/// <summary>A capacitor bank. What it does in an outage is no switching of the day.</summary>
internal sealed class BankRemedy(
    LinearProgram program, Port place, (double Kvar, int Count) steps, double beforeKvar,
    double? pinned) : SteppedRemedy(program, beforeKvar / steps.Kvar, steps.Count, pinned)
{
    public override void Apply(AreaFlow flow, ReadOnlySpan<double> values) =>
        flow[place.Feeder].SwitchedShuntKvar(place.Node)[0] = Position(values) * steps.Kvar;

    public override void Differentiate(AreaFlow flow, ReadOnlySpan<double> values, Span<double> slopes) =>
        slopes[Variable] =
            flow.ByInjection(place, isShunt: true).Kvar * flow[place.Feeder].Voltage2(place.Node)[0] * steps.Kvar / UnitsPerStep;
}

internal sealed class TapRemedy(LinearProgram program, int[] feeders, TapChanger rules, double beforePu, double? pinned)
    : SteppedRemedy(
        program, (beforePu - rules.MinPu) / rules.StepPu, (int)(((rules.MaxPu - rules.MinPu) / rules.StepPu) + 1e-9), pinned)
{
    public override void Apply(AreaFlow flow, ReadOnlySpan<double> values)
    {
        foreach (int feeder in feeders)
            flow[feeder].SourceVoltage2[0] = VoltagePu(values) * VoltagePu(values);
    }

    public override void Differentiate(AreaFlow flow, ReadOnlySpan<double> values, Span<double> slopes) =>
        slopes[Variable] = feeders.Sum(flow.BySourceVoltage2) * 2 * VoltagePu(values) * rules.StepPu / UnitsPerStep;

    private double VoltagePu(ReadOnlySpan<double> values) => rules.MinPu + (Position(values) * rules.StepPu);
}
