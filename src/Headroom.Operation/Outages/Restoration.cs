namespace Headroom.Operation.Outages;

/// <summary>An arrangement in one scenario. Where its lost load or its bounds rule it out, its cost is only a bound.</summary>
/// <param name="Case">What it restores.</param>
/// <param name="Arrangement">Of the switches.</param>
/// <param name="Parts">What it falls into.</param>
internal sealed record Restoration(OutageCase Case, Arrangement Arrangement, (Area Area, Correction Correction)[] Parts)
{
    /// <summary>A correction's violation is good to this factor.</summary>
    public const double ViolationError = 1.02;

    public double Violation { get; } = Parts.Aggregate(0d, (worst, part) => Math.Max(worst, part.Correction.Violation));

    /// <summary>In kW of unserved load.</summary>
    public double Cost { get; } = Case.LostKw(Arrangement.DeEnergised) + Parts.Sum(part => part.Correction.Cost);

    /// <summary>Whether only fewer operations could do better.</summary>
    public bool IsAtFloor => Violation == 0 && !OutageCase.IsDearer(Cost, Case.FloorKw);

    public double Sum(Func<Correction, double> figure) => Parts.Sum(part => figure(part.Correction));

    /// <summary>What it leaves out of all that a secure plan must keep up.</summary>
    public double ShortfallKw()
    {
        HashSet<int> excused = Case.Outage.BeyondSwitching;
        return Case.LostKw(Array.FindAll(Arrangement.DeEnergised, bus => !excused.Contains(bus)))
            + Sum(correction => correction.Dropped.Where(drop => !excused.Contains(drop.Bus)).Sum(drop => drop.Kw));
    }
}
