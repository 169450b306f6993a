using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The regulator controls of a circuit. Their settings are in the volts and amperes of their instruments.</summary>
internal sealed class DssRegulators(DssCircuit circuit, DssBuses buses)
{
    private readonly ILookup<string, DssElement> controls =
        circuit.All("regcontrol").ToLookup(control => control.Word("transformer"));

    /// <summary>Which phases a control reads.</summary>
    public static PhaseChoice ChoiceOf(DssSetting? setting) => setting?.Word switch
    {
        null => PhaseChoice.First,
        ['m', 'i', ..] => PhaseChoice.Lowest,
        ['m', 'a', ..] => PhaseChoice.Highest,
        ['a', ..] => PhaseChoice.Mean,
        _ => (PhaseChoice)setting.Whole(1, DssElement.MaxPhases),
    };

    /// <summary>Those that name a transformer, enabled or not.</summary>
    public IEnumerable<DssElement> Of(DssElement transformer) => controls[transformer.Name.ToLowerInvariant()];

    /// <param name="control">A regcontrol.</param>
    /// <param name="wiring">Of the branch whose tap it moves.</param>
    /// <param name="watched">An index into that wiring's windings.</param>
    /// <param name="isDelta">Whether that winding is.</param>
    public Regulator Read(DssElement control, TransformerWiring wiring, int watched, bool isDelta)
    {
        Winding winding = wiring.Windings[watched];
        double turns = control.Number("ptratio", 60), puPerVolt = turns / (1000 * winding.CoilKv);
        double Ohm(string property) => control.Number(property, 0) * turns / control.Number("ctprim", 300);
        Regulator Band(string prefix)
        {
            (double volts, double width) = (control.Number($"{prefix}vreg", 120), control.Number($"{prefix}band", 3));
            return new((volts - (width / 2)) * puPerVolt, (volts + (width / 2)) * puPerVolt)
            {
                WatchesFrom = !winding.IsAtTo,
                CompensationROhm = Ohm($"{prefix}r"),
                CompensationXOhm = Ohm($"{prefix}x"),
            };
        }

        // In reverse, OpenDSS compensates only if it does forward, and in the same way.
        bool compensates = Ohm("r") != 0 || Ohm("x") != 0 || Ohm("ldc_z") > 0, bySize = Ohm("ldc_z") != 0;
        Regulator reverse =
            compensates && !bySize ? Band("rev") : Band("rev") with { CompensationROhm = 0, CompensationXOhm = 0 };

        // Of a remote bus it reads one leg, whatever the limb.
        DssTerminal remote = DssTerminal.Of(control, "bus");
        Leg remoteLeg = isDelta ? remote.Legs(1, isDelta)[0] : new(remote.Nodes(1, 1)[0]);
        double remoteTurns = control.Last("remoteptratio", "ptratio")?.Number() ?? turns;
        PhaseChoice phase = ChoiceOf(control.Last("ptphase"));
        bool reverses = control.Says("reversible") || control.Says("cogen");
        bool Holds(Regulator band) => Regulators.IsPlausible(band) && band.MinPu <= band.MaxPu;
        if (!(Holds(Band("")) && (!reverses || Holds(reverse)) && double.IsFinite(Ohm("r")) && remoteTurns > 0))
            control.Settings[^1].Refuse(
                $"ends {control.FullName}, whose band or ratios cannot be", "Check vreg, band, ptratio and ctprim");
        return Band("") with
        {
            Acts = circuit.ControlsAct,
            Relay = new(control.Name, watched)
            {
                Phase = (int)phase > wiring.Limbs ? PhaseChoice.First : phase,
                DelayS = control.Number("delay", 15),
                IsInverseTime = control.Says("inversetime"),
                MostSteps = control.Whole("maxtapchange", 16, 0, int.MaxValue),
                CeilingPu = control.Number("vlimit", 0) is > 0 and var volts ? volts * puPerVolt : null,
                CompensationZOhm = Ohm("ldc_z"),
                Remote = remote.Bus.Length == 0 ? null : new(
                    buses.At(control, remote.Bus), [.. Enumerable.Repeat(remoteLeg, wiring.Limbs)],
                    winding.CoilKv * remoteTurns / turns),
                Reverse = !reverses ? null : new(control.Number("revthreshold", 100), reverse)
                {
                    CompensationZOhm = bySize ? Ohm("rev_z") : 0,
                    DelayS = control.Number("revdelay", 60),
                    IsCogeneration = control.Says("cogen"),
                    NeutralDelayS = control.Says("revneutral") ? control.Number("tapdelay", 2) : null,
                },
            },
        };
    }
}
