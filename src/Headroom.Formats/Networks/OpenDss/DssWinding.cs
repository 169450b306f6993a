using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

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

    private double StepSize => (MaxTap - MinTap) / Steps;

    /// <summary>As a regcontrol's tapnum does, which counts from the middle of the range.</summary>
    public void MoveTo(double step) => Tap = Math.Max(MinTap, Math.Min(MaxTap, ((MinTap + MaxTap) / 2) + (step * StepSize)));

    /// <summary>Gives a branch the positions of this tap, by its nameplate on each. Steps count from a tap of 1.</summary>
    public Branch Tabulate(Branch branch, Func<double, Nameplate> onTap, NetworkDraft draft)
    {
        double Step(double pu) => Math.Round((pu - 1) / StepSize, 9);
        return Steps <= 0 || MaxTap <= MinTap ? branch : new TapRange(Step(MinTap), Step(MaxTap), Step(Tap))
            .Tabulate(branch, step => onTap(Tap + ((step - Step(Tap)) * StepSize)), draft);
    }
}
