using System.Numerics;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;
using Headroom.Numerics;
using static Headroom.Formats.Exports.DssText;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>The capacitors and reactors of a three-phase network in OpenDSS, and their controls.</summary>
internal sealed class WiredShunts(Network network, string[] buses, GroupedWarnings warnings)
{
    /// <summary>What a bus or a device injects at 1 pu in equal steps, across the bus's own legs.</summary>
    public Shunt Across(string name, int bus, (int Count, int In, Injection Each) steps)
    {
        Leg[] legs = network.Buses[bus].Phases!.Legs;
        double kv = legs.Length > 0 ? network.RatedKv(bus, legs[0]) : 1;
        Complex siemens = new Complex(-steps.Each.Kw, steps.Each.Kvar) / (1000 * legs.Length * kv * kv);
        return new(name, bus, legs, [.. Enumerable.Repeat(siemens, steps.Count)], steps.In);
    }

    /// <summary>None for a reactor that is off.</summary>
    public IEnumerable<string> Commands(Shunt shunt, string name)
    {
        (Leg[] legs, Complex[] steps) = (shunt.Legs, shunt.StepSiemens);
        string near = $"phases={legs.Length} bus1={Terminal(buses[shunt.Bus], legs.Select(leg => leg.From))}";
        string ends = legs.All(leg => leg.To == 0)
            ? near
            : $"{near} bus2={Terminal(buses[shunt.Bus], legs.Select(leg => leg.To))}";
        if (!IsCapacitor(shunt))
            return shunt.SiemensAt(shunt.StepsIn) is var siemens && siemens == 0
                ? []
                : [$"New Reactor.{name} {ends} z={Pair(siemens.Inverse())}"];

        bool isDelta = steps.All(step => step.Real == 0) && (IsRing(legs) || legs.Length == 1)
            && (shunt.Control is { IsBetweenPhases: true } || (steps.Length == 1 && IsRing(legs)));
        // In a delta, OpenDSS adds to each step all that come before it.
        steps = isDelta ? [.. steps.Zip(steps.Prepend(0), (step, before) => step - before)] : steps;
        double kv = network.RatedKv(shunt.Bus, legs[0]);
        string size = legs.Length <= 3
            && steps.All(step => (step - new Complex(0, steps[0].Imaginary)).Size() < 1e-9 * step.Size())
            ? $"kvar={Number(KvarOf(shunt with { StepSiemens = steps }))} numsteps={steps.Length}"
            : $"numsteps={steps.Length} "
                + $"cuf={List(steps.Select(step => 1e6 * InSeries(step).Siemens / (2 * Math.PI * FrequencyHz)))} "
                + $"r={List(steps.Select(step => InSeries(step).Ohm))}";
        string connection = !isDelta ? $"{ends} kv={Number(StarKv(legs.Length, kv))}"
            : $"{near}{(legs.Length == 1 ? $".{legs[0].To}" : "")} conn=delta kv={Number(kv)}";
        string states = List(steps.Select((_, step) => step < shunt.StepsIn ? 1.0 : 0));
        return [$"New Capacitor.{name} {connection} {size} states={states}"];
    }

    /// <param name="shunt">Which may have no control.</param>
    /// <param name="name">Its own.</param>
    /// <param name="terminalOf">The element and the terminal at an end of a branch; null where there is none.</param>
    public IEnumerable<string> Control(Shunt shunt, string name, Func<string, bool, (string Element, int Terminal)?> terminalOf)
    {
        if (shunt.Control is not { } control)
            yield break;
        if (!IsCapacitor(shunt) || (control.Branch is null ? ($"Capacitor.{name}", 1) : terminalOf(
            control.Branch, control.IsAtTo)) is not var (element, terminal))
        {
            warnings.Add(
                shunt.Id, "the controls of reactors, and those that sense a branch which is out of service, are left out");
            yield break;
        }
        string Setting(double value) => Number(control.Senses == Sensed.PowerFactor && value > 1 ? value - 2 : value);
        string overriding = control.OverrideV is not var (min, max) ? ""
            : $" voltoverride=yes vmin={Number(min)} vmax={Number(max)}"
                + (control.OverrideBus is { } bus ? $" vbus={buses[bus]}" : "");
        yield return $"New CapControl.{name} capacitor={name} element={element} terminal={terminal} "
            + $"type={(control.Senses == Sensed.PowerFactor ? "pf" : control.Senses.Word())} ptratio=1 ctratio=1 "
            + $"onsetting={Setting(control.On)} offsetting={Setting(control.Off)} ptphase={Of(control.VoltagePhase)} "
            + $"ctphase={Of(control.CurrentPhase)} pctminkvar={Number(100 * control.LeastKvar / KvarOf(shunt))} "
            + $"delay={Number(control.OnDelayS)} delayoff={Number(control.OffDelayS)} deadtime={Number(control.DeadTimeS)}"
            + $"{overriding}{(control.Acts ? "" : " enabled=no")}";
    }

    private static bool IsCapacitor(Shunt shunt) => shunt.StepSiemens.All(step => step is { Real: >= 0, Imaginary: > 0 });

    /// <summary>The susceptance and the resistance that give a step, one behind the other.</summary>
    private static (double Siemens, double Ohm) InSeries(Complex step) =>
        step.Real == 0 ? (step.Imaginary, 0) : (-1 / step.Inverse().Imaginary, step.Inverse().Real);

    private double KvarOf(Shunt shunt) => network.RatedKv(shunt.Bus, shunt.Legs[0]) is var kv
        ? 1000 * kv * kv * shunt.Legs.Length * shunt.SiemensAt(shunt.StepSiemens.Length).Imaginary
        : 0;
}
