namespace Headroom.Planning.Capacities;

/// <summary>What an attempt to keep the limits ran into.</summary>
[Flags]
internal enum Trouble
{
    None = 0,
    HighVoltage = 1,

    /// <summary>Or no solution.</summary>
    LowVoltage = 2,

    /// <summary>An overload that less reactive power from the unit would ease.</summary>
    CurrentWantsLess = 4,
    CurrentWantsMore = 8,
    Export = 16,
}

/// <summary>
/// Looks for a tap step and a reactive power that keep the limits in one scenario. Every voltage rises with both,
/// so what goes wrong says which way to go: it bisects the steps, and on each step the reactive power.
/// </summary>
internal struct ControlSearch(int steps, int firstStep, double minKvar, double maxKvar)
{
    /// <summary>Leaves about a ten-thousandth of the range of reactive power.</summary>
    private const int Bisections = 14;

    private int lowestStep, highestStep = steps - 1, attempts;
    private double? tooLittle, tooMuch;
    private (int Lowest, int Highest)? tried;
    private Trouble seen;

    public int Step { get; private set; } = firstStep;

    public double Kvar { get; private set; }

    /// <summary>Moves to the next attempt; false where none is left.</summary>
    public bool Next(Trouble trouble)
    {
        seen |= trouble;
        bool high = (trouble & Trouble.HighVoltage) != 0;
        bool less = high || (trouble & (Trouble.LowVoltage | Trouble.CurrentWantsLess)) == Trouble.CurrentWantsLess;
        (less ? ref tooMuch : ref tooLittle) = Kvar;
        double next = (tooLittle + tooMuch) / 2 ?? (less ? minKvar : maxKvar);
        bool torn = high && (trouble & (Trouble.LowVoltage | Trouble.CurrentWantsMore)) != 0;
        if (next != Kvar && !torn && trouble != Trouble.Export && attempts++ < Bisections)
        {
            Kvar = next;
            return true;
        }
        return NextStep(high);
    }

    private bool NextStep(bool high)
    {
        bool onlyLower = (high && Kvar == minKvar) || seen == Trouble.Export;
        bool onlyHigher = !onlyLower && (seen & Trouble.HighVoltage) == 0;
        (lowestStep, highestStep) = (onlyHigher ? Step + 1 : lowestStep, onlyLower ? Step - 1 : highestStep);
        // Where reactive power only trades one limit for another, either way may help, so the steps around are tried in turn.
        if (tried is not null || !(onlyLower || onlyHigher))
            tried = (Math.Min(Step, tried?.Lowest ?? Step), Math.Max(Step, tried?.Highest ?? Step));
        Step = tried is not var (lowest, highest) ? (lowestStep + highestStep) / 2
            : lowest > lowestStep ? lowest - 1
            : highest + 1;
        (Kvar, tooLittle, tooMuch, seen, attempts) = (0, null, null, Trouble.None, 0);
        return lowestStep <= Step && Step <= highestStep;
    }
}
