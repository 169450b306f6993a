using System.Numerics;
using Headroom.Numerics;

namespace Headroom.Grid.Networks;

/// <summary>
/// The balanced equivalent of a wired element: the three-phase one that has the same drop in pu, and the same loss, for the same
/// power shared equally among its phases. Searches steer by it, and a fault level is that of it.
/// </summary>
internal static class BalancedFigures
{
    /// <summary>
    /// Gives a line the figures of its wiring, on each position of its tap too. A matrix keeps those that it has.
    /// </summary>
    public static Branch Of(Branch line, Bus from, Bus to)
    {
        if (line.Wiring is LineWiring pi)
        {
            (Complex ohm, Complex microsiemens) = (Series(pi.Ohm, pi.To, to), pi.Microsiemens.Form(PhasorsOf(pi.To, to)) / 3);
            return line with
            {
                ROhm = Math.Max(0, ohm.Real),
                XOhm = ohm.Imaginary,
                GUs = microsiemens.Real,
                BUs = microsiemens.Imaginary,
            };
        }
        if (line.Wiring is not TransformerWiring wiring)
            return line;
        TapPosition Moved(TapPosition tap) =>
            Of(line, (TransformerWiring)wiring.Tapped(tap.Ratio / line.Ratio, 1), from, to) is var own
                ? new(tap.Step, own.Ratio, own.ROhm, own.XOhm, own.GUs, own.BUs)
                : tap;
        return Of(line, wiring, from, to) with
        {
            Taps = line.Taps is { } taps ? taps with { Positions = [.. taps.Positions.Select(Moved)] } : null,
        };
    }

    public static Source Of(Source source, Bus bus) => Series(source.Wiring!.Ohm, source.Wiring.Nodes, bus) is var ohm
        ? source with { ROhm = Math.Max(0, ohm.Real), XOhm = Math.Max(0, ohm.Imaginary) }
        : source;

    private static Complex[] PhasorsOf(int[] nodes, Bus bus) => Array.ConvertAll(nodes, bus.Phases!.PhasorOf);

    /// <summary>Conductors that are no phases count as earthed at both ends.</summary>
    private static Complex Series(ComplexMatrix ohm, int[] nodes, Bus bus)
    {
        Complex[] phasors = PhasorsOf(nodes, bus);
        int[] order = [.. Enumerable.Range(0, nodes.Length).OrderBy(at => phasors[at] == 0)];
        int phases = phasors.Count(phasor => phasor != 0);
        return phases == 0 ? ohm[0, 0] : 3.0 / (phases * phases)
            * new ComplexMatrix(nodes.Length, (row, column) => ohm[order[row], order[column]]).ReducedTo(phases)
                .Form([.. order.Select(at => phasors[at])]);
    }

    private static Branch Of(Branch line, TransformerWiring wiring, Bus from, Bus to)
    {
        static double RatedPu(Winding winding, Bus bus) =>
            Math.Sqrt(3) * winding.CoilKv / bus.Kv / (bus.Phases!.NominalPu(winding.Coils[0]) is > 0 and var pu ? pu : 1);
        int[] far = [.. Enumerable.Range(0, wiring.Windings.Length).Where(at => wiring.Windings[at].IsAtTo)];
        (Winding first, Winding second) = (wiring.Windings.First(winding => !winding.IsAtTo), wiring.Windings[far[0]]);
        (double fromPu, double toPu, ComplexMatrix leakage) = (RatedPu(first, from), RatedPu(second, to), wiring.Leakage());
        double baseOhm = 1000 * (to.Kv * toPu * second.Tap) * (to.Kv * toPu * second.Tap) / wiring.Kva;
        Complex ohm = baseOhm * far.SelectMany(_ => far, (i, j) => leakage[i, j]).Aggregate((a, b) => a + b).Inverse();
        return line with
        {
            IsTransformer = true,
            ROhm = Math.Max(0, ohm.Real),
            XOhm = ohm.Imaginary,
            GUs = 1e4 * wiring.NoLoadLossPercent / baseOhm,
            BUs = -1e4 * wiring.MagnetisingPercent / baseOhm,
            Ratio = fromPu * first.Tap / (toPu * second.Tap),
            Plate = new(wiring.Kva / (toPu * toPu), fromPu / toPu, 1 / (second.Tap * second.Tap)),
        };
    }
}
