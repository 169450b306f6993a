using System.Numerics;

namespace Headroom.Grid.Networks;

/// <summary>A capacitor or reactor of a three-phase network, across some legs of its bus.</summary>
/// <param name="Id">As the file names it.</param>
/// <param name="Bus">Its index.</param>
/// <param name="Legs">All alike.</param>
/// <param name="StepSiemens">What each of its steps adds across each leg, in the order in which they close.</param>
/// <param name="StepsIn">How many are closed where every scenario starts.</param>
internal sealed record Shunt(string Id, int Bus, Leg[] Legs, Complex[] StepSiemens, int StepsIn)
{
    public CapacitorControl? Control { get; init; }

    public bool IsControlled => Control is { Acts: true };

    public Complex SiemensAt(int steps) => StepSiemens.Take(steps).Aggregate(Complex.Zero, (sum, step) => sum + step);
}

internal enum Sensed
{
    /// <summary>It closes below its on setting, in V, and opens above its off setting.</summary>
    Voltage,

    /// <summary>It closes above its on setting, in A, and opens below its off setting.</summary>
    Current,

    /// <summary>The same in kvar, into the terminal, over all its conductors.</summary>
    Kvar,

    /// <summary>As a voltage, on a scale from 0 to 2 on which a leading power factor is 2 less it.</summary>
    PowerFactor,
}

/// <summary>
/// Switches a capacitor by what it senses at one terminal of a branch. Settings are in primary volts and amperes.
/// </summary>
/// <param name="Senses">The quantity.</param>
/// <param name="On">The setting past which a step closes.</param>
/// <param name="Off">The setting past which a step opens.</param>
/// <param name="Branch">The id of the line or transformer; null where it senses the voltage at the capacitor itself.</param>
internal sealed record CapacitorControl(Sensed Senses, double On, double Off, string? Branch)
{
    public bool IsAtTo { get; init; }

    public PhaseChoice VoltagePhase { get; init; } = PhaseChoice.First;

    public PhaseChoice CurrentPhase { get; init; } = PhaseChoice.First;

    /// <summary>Whether one phase's voltage is taken against the next phase, and not to earth.</summary>
    public bool IsBetweenPhases { get; init; }

    /// <summary>Outside these volts it switches, whatever else it senses.</summary>
    public (double Min, double Max)? OverrideV { get; init; }

    /// <summary>Where those volts are measured, if not at the terminal.</summary>
    public int? OverrideBus { get; init; }

    /// <summary>Under <see cref="Sensed.PowerFactor"/>, it closes only while more kvar than this flow.</summary>
    public double LeastKvar { get; init; }

    /// <summary>Of the controls that want to move, those with the least delay move first.</summary>
    public double OnDelayS { get; init; } = 15;

    public double OffDelayS { get; init; } = 15;

    /// <summary>Adds to the on delay once it has opened.</summary>
    public double DeadTimeS { get; init; } = 300;

    /// <summary>As a regulator's.</summary>
    public bool Acts { get; init; } = true;
}

/// <summary>Which phases a control reads. A positive value is one phase, counted from 1 along the element's conductors.</summary>
internal enum PhaseChoice
{
    Lowest = -2,
    Highest = -1,
    Mean = 0,
    First = 1,
}
