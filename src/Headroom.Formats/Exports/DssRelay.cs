using Headroom.Grid.Networks;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>A regulator's settings as OpenDSS has them: in volts behind its measuring transformers.</summary>
/// <param name="RatedKv">The voltage that it watches at 1 pu.</param>
internal readonly record struct DssRelay(double RatedKv)
{
    /// <summary>What it sees then, and the current at which its compensation is given.</summary>
    public const double Volts = 120, Amperes = 100;

    public double Turns => 1000 * RatedKv / Volts;

    public string Forward(Regulator regulator) => $"ptratio={Number(Turns)} ctprim={Amperes} {Settings(regulator, "")}";

    public string Settings(Regulator regulator, string prefix) =>
        $"{prefix}vreg={Number(Volts * (regulator.MinPu + regulator.MaxPu) / 2)} "
        + $"{prefix}band={Number(Volts * (regulator.MaxPu - regulator.MinPu))} "
        + $"{prefix}r={Drop(regulator.CompensationROhm)} {prefix}x={Drop(regulator.CompensationXOhm)}";

    public string Drop(double ohm) => Number(ohm * Amperes / Turns);
}
