using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>
/// A capacitor that its <see cref="CapacitorControl"/> switches. One whose branch is open or elsewhere stays as it is.
/// </summary>
internal sealed class CapacitorSwitch : Control
{
    private readonly Shunt shunt;
    private readonly CapacitorControl control;
    private readonly int firstDraw;

    /// <summary>By the number of steps closed, the kW and kvar that each leg draws at 1 pu.</summary>
    private readonly Complex[] powers;

    /// <summary>At the terminal that it senses: all, and those that are phases.</summary>
    private readonly int[] conductors = [], phases = [];

    /// <summary>The phases whose voltages it senses and is overridden by, and the volts of 1 pu there.</summary>
    private readonly (int[] At, double Volts) sensed = ([], 0), overriding = ([], 0);
    private readonly List<int> buses = [];

    public CapacitorSwitch(NodalModel model, Shunt shunt, int firstDraw)
        : base(shunt.Id, shunt.StepsIn)
    {
        (this.shunt, control, this.firstDraw, Numbering numbering) = (shunt, shunt.Control!, firstDraw, model.Numbering);
        double kv = numbering.BaseKv(shunt.Bus);
        powers = [.. Enumerable.Range(0, shunt.StepSiemens.Length + 1)
            .Select(steps => 1000 * kv * kv * Complex.Conjugate(shunt.SiemensAt(steps)))];
        (int[] At, double Volts) Sense(int bus, IEnumerable<int> nodes)
        {
            buses.Add(bus);
            return ([.. nodes.Select(node => numbering.At(bus, node))], 1000 * numbering.BaseKv(bus));
        }

        if (control.Branch is null)
        {
            sensed = Sense(shunt.Bus, shunt.Legs.Select(leg => leg.From));
        }
        else if (model.Elements.Lines.Find(line => line.Line.Id == control.Branch) is (var line, _, var first, var primitive))
        {
            (int bus, int[] nodes) = control.IsAtTo ? (line.To, primitive.ToNodes) : (line.From, primitive.FromNodes);
            bool IsPhase(int node) => numbering.PhasesOf(bus).PhasorOf(node) != 0;
            conductors = [.. Enumerable.Range(first + (control.IsAtTo ? primitive.FromNodes.Length : 0), nodes.Length)];
            phases = [.. conductors.Where((_, at) => IsPhase(nodes[at]))];
            sensed = Sense(bus, nodes.Where(IsPhase));
            buses.Add(line.From + line.To - bus);
        }
        overriding = control.OverrideBus is { } other && numbering.Has(other)
            ? Sense(other, numbering.PhasesOf(other).Phases.Select(phase => phase.Node))
            : sensed;
    }

    public override IEnumerable<int> Buses => buses;

    public override void Apply(NodalState state, Draws draws, int lane, int position)
    {
        for (int leg = 0; leg < shunt.Legs.Length; leg++)
            draws.Set(firstDraw + leg, lane, powers[position]);
    }

    public override Wish? Sample(NodalState state, int lane, Setting now)
    {
        if (sensed.At.Length == 0)
            return null;
        (bool closes, bool opens) = Overridden(state, lane, now) ?? Wanted(state, lane, now);
        return opens && now.Position > 0 ? new(new(now.Position - 1, now.HasTurned || powers.Length == 2), control.OffDelayS)
            : closes && now.Position < powers.Length - 1
                ? new(now with { Position = now.Position + 1 }, control.OnDelayS + (now.HasTurned ? control.DeadTimeS : 0))
            : null;
    }

    private static double Pick(PhaseChoice choice, ReadOnlySpan<double> values)
    {
        (double sum, double lowest, double highest) = (0, double.PositiveInfinity, 0);
        foreach (double value in values)
            (sum, lowest, highest) = (sum + value, Math.Min(lowest, value), Math.Max(highest, value));
        return choice switch
        {
            PhaseChoice.Lowest => lowest,
            PhaseChoice.Highest => highest,
            PhaseChoice.Mean => sum / values.Length,
            _ => values[Math.Min((int)choice, values.Length) - 1],
        };
    }

    private (bool Closes, bool Opens)? Overridden(NodalState state, int lane, Setting now) =>
        control is { OverrideV: (double min, double max), Senses: not Sensed.Voltage } && overriding.At.Length > 0
        && Volts(state, lane, overriding) is var volts && (now.Position == 0 ? volts < min : volts > max)
            ? (now.Position == 0, now.Position > 0)
            : null;

    private (bool Closes, bool Opens) Wanted(NodalState state, int lane, Setting now)
    {
        if (control.Senses == Sensed.Voltage && Volts(state, lane, sensed) is var volts)
            return (volts < control.On, volts > control.Off);
        Span<double> amperes = stackalloc double[phases.Length];
        Complex power = 0;
        for (int at = 0; at < phases.Length; at++)
            amperes[at] = 1000 * state.Current(phases[at], lane).Size() / sensed.Volts;
        foreach (int conductor in conductors)
            power += state.Power(conductor, lane);
        if (control.Senses != Sensed.PowerFactor)
        {
            double value = control.Senses == Sensed.Kvar ? power.Imaginary : Pick(control.CurrentPhase, amperes);
            return (value > control.On, value < control.Off);
        }
        double factor = power == 0 ? 1 : Math.Abs(power.Real) / power.Size();
        factor = power.Imaginary < 0 ? 2 - factor : factor;
        double leastKvar = now.Position == 0 ? control.LeastKvar : control.LeastKvar / (powers.Length - 1);
        return (factor < control.On && power.Imaginary > leastKvar, factor > control.Off);
    }

    private double Volts(NodalState state, int lane, (int[] At, double Volts) where)
    {
        Span<double> volts = stackalloc double[where.At.Length];
        bool isBetween = control is { IsBetweenPhases: true, VoltagePhase: > PhaseChoice.Mean } && volts.Length > 1;
        for (int at = 0; at < volts.Length; at++)
            volts[at] = where.Volts
                * (state.Voltage(where.At[at], lane) - (isBetween ? state.Voltage(where.At[(at + 1) % volts.Length], lane) : 0))
                    .Size();
        return Pick(control.VoltagePhase, volts);
    }
}
