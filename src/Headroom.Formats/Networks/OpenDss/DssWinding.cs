using Headroom.Formats.Networks.Checking;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>One winding's settings, starting from OpenDSS's defaults.</summary>
internal sealed class DssWinding
{
    public bool IsDelta { get; set; }

    public double Kv { get; set; } = 12.47;

    public double Kva { get; set; } = 1000;

    public double Tap { get; set; } = 1;

    public double RPercent { get; set; } = 0.2;

    /// <summary>Below 0, nothing lies between its neutral and the earth.</summary>
    public double NeutralROhm { get; set; } = -1;

    public double NeutralXOhm { get; set; }

    public double MinTap { get; set; } = 0.9;

    public double MaxTap { get; set; } = 1.1;

    public double Steps { get; set; } = 32;

    /// <summary>Steps count from a tap of 1. Null where it has none.</summary>
    public TapRange? Range => Steps <= 0 || MaxTap <= MinTap ? null : new(StepOf(MinTap), StepOf(MaxTap), StepOf(Tap));

    private double StepSize => (MaxTap - MinTap) / Steps;

    /// <summary>As a regcontrol's tapnum does, which counts from the middle of the range.</summary>
    public void MoveTo(double step) => Tap = Math.Max(MinTap, Math.Min(MaxTap, ((MinTap + MaxTap) / 2) + (step * StepSize)));

    public double TapOn(double step) => Tap + ((step - StepOf(Tap)) * StepSize);

    private double StepOf(double tap) => Math.Round((tap - 1) / StepSize, 9);
}
