using System.Numerics;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Exports;

/// <summary>
/// Gives windings to transformers that are known by their admittances. Coils have the positive and the negative sequence. The
/// zero sequence is that of a star where it is near that, and the rest of it is a leak.
/// </summary>
internal sealed class SequenceWindings(Network network, GroupedWarnings warnings)
{
    /// <summary>Of a transformer's series admittance, what is too little to be written.</summary>
    private const double Slight = 1e-6;

    /// <summary>By bus, the last node that a neutral has taken.</summary>
    private readonly Dictionary<int, int> lastNodes = [];

    /// <param name="line">With its admittances.</param>
    /// <param name="matrix">Those.</param>
    /// <param name="fitOf">How the core of a transformer with these figures is fitted.</param>
    public (Branch Wound, List<Leak> Leaks) Of(Branch line, MatrixWiring matrix, Func<Branch, DssCore> fitOf)
    {
        int limbs = Math.Min(3, Math.Min(matrix.From.Length, matrix.To.Length));
        ComplexMatrix Block(int own, int other) => new(3, (row, column) => limbs < 3 && row != column ? 0
            : matrix.Admittance[(own * matrix.From.Length) + (row % limbs), (other * matrix.From.Length) + (column % limbs)]);
        ComplexMatrix[] blocks = [Block(0, 0), Block(0, 1), Block(1, 0), Block(1, 1)];
        TwoPort In(int sequence) => new(
            Sequences.Of(blocks[0], sequence), Sequences.Of(blocks[1], sequence), Sequences.Of(blocks[2], sequence),
            Sequences.Of(blocks[3], sequence));
        (TwoPort zero, TwoPort positive) = (In(0), In(1));
        double turns = line.Ratio * network.Buses[line.From].Kv / network.Buses[line.To].Kv;
        Complex series = -positive.ToFrom * turns * Phasors.At(line.ShiftDegrees), core = 2e6 * (positive.ToTo - series);
        Complex ohm = series.Inverse();
        core = core.Size() < 1e-6 * series.Size() ? 0 : core;
        line = line with
        {
            IsTransformer = true,
            ROhm = Spelling.Tidy(ohm.Real),
            XOhm = ohm.Imaginary,
            GUs = core.Real,
            BUs = core.Imaginary
        };

        bool IsSlight(Complex siemens) => siemens.Size() < Slight * series.Size();
        bool isThrough = !IsSlight(zero.ToFrom * turns);
        int clock = (int)Math.Round(line.ShiftDegrees / 30);
        clock = clock % 6 != 0 && (IsSlight((In(2).ToFrom - positive.ToFrom) * turns)
            || (isThrough && clock % 2 != 0)) ? 0 : clock;
        if (Math.Abs(line.ShiftDegrees - (30 * clock)) > 1e-6)
            warnings.Add(
                $"{line.Id} ({line.ShiftDegrees:G6} as {30 * clock} degrees)", "shifts become those that windings can have");
        if (matrix.From.Length != limbs || matrix.To.Length != limbs || !blocks.All(Sequences.AreApart)
            || core.Imaginary > 1e-3 * series.Size() || !IsSlight((positive.FromFrom * turns * turns) - positive.ToTo))
            warnings.Add(line.Id, "admittances that are not those of a transformer with like limbs are approximated");

        // On the kV of To.
        Complex through = -zero.ToFrom * turns * (clock % 4 == 0 ? 1 : -1);
        (Complex atFrom, Complex atTo) =
            ((zero.FromFrom * turns * turns) - (isThrough ? through : 0), zero.ToTo - (isThrough ? through : 0));
        bool earthsTo = !isThrough && clock % 2 != 0 && atTo.Size() > series.Size() / 2;
        bool earthsFrom = !isThrough && clock % 2 != 0 && !earthsTo && atFrom.Size() > series.Size() / 2;
        Complex neutralOhm = isThrough && !IsSlight(through - series) ? (through.Inverse() - ohm) / 3 : 0;
        int? toNeutral = earthsTo || (isThrough && neutralOhm == 0)
            ? 0
            : isThrough || (clock % 2 != 0 && !earthsFrom) ? FreeNode(line.To) : null;
        (Leg[] fromCoils, Leg[] toCoils) =
            Coils(matrix.From[..limbs], matrix.To[..limbs], isThrough || earthsFrom ? 0 : null, toNeutral, clock);

        List<Leak> leaks = neutralOhm.Real < 0 ? [new(true, [toNeutral!.Value], new(1, (_, _) => neutralOhm.Inverse()))] : [];
        Complex starCore = isThrough ? 0.5e-6 * core : 0;
        (atFrom, atTo) = (atFrom - (earthsFrom ? series : starCore), atTo - (earthsTo ? series + (1e-6 * core) : starCore));
        if (limbs == 3 && !IsSlight(atFrom))
            leaks.Add(new(false, matrix.From[..3], Sequences.Phases(atFrom / (turns * turns), 0, 0)));
        if (limbs == 3 && !IsSlight(atTo))
            leaks.Add(new(true, matrix.To[..3], Sequences.Phases(atTo, 0, 0)));

        (TransformerPlate plate, DssCore fit) = (TransformerPlate.Of(network, line, isTModel: false, warnings), fitOf(line));
        Winding Of(bool isAtTo, Leg[] coils, double kv) =>
            new(isAtTo, coils, DssText.IsRing(coils)
                || DssText.IsRing(coils, 2) ? kv : kv / Math.Sqrt(3), 50 * plate.SeriesPu.Real)
            {
                Tap = plate.TapsTo == isAtTo ? plate.Tap : 1,
                NeutralOhm = isAtTo && neutralOhm != 0 && neutralOhm.Real >= 0 ? neutralOhm : null,
            };
        Complex percent = fit.Percent(plate, line, warnings);
        TransformerWiring wiring = new(
            [Of(false, fromCoils, fit.OnRatio * network.Buses[line.From].Kv), Of(true, toCoils, plate.ToKv)],
            plate.Kva * limbs / 3,
            [100 * plate.SeriesPu.Imaginary])
        {
            NoLoadLossPercent = percent.Real,
            MagnetisingPercent = percent.Imaginary,
            TappedWinding = plate.TapsTo ? 1 : 0,
            AntiFloatPpm = 0.1,
        };
        return (line with { Wiring = wiring }, leaks);
    }

    /// <summary>The first connection whose limbs have their two coils in phase. With no neutral, a winding is a delta.</summary>
    private static (Leg[] From, Leg[] To) Coils(int[] fromNodes, int[] toNodes, int? fromNeutral, int? toNeutral, int clock)
    {
        static IEnumerable<(Leg[] Coils, int Degrees)> Ways(int[] nodes, int? neutral, int first)
        {
            Leg[] Each(Func<int, Leg> coil) => [.. Enumerable.Range(first, nodes.Length).Select(coil)];
            int Node(int at) => nodes[at % nodes.Length];
            return neutral is { } star
                ? [(Each(at => new(Node(at), star)), -120 * first), (Each(at => new(star, Node(at))), 180 - (120 * first))]
                : [(Each(at => new(Node(at), Node(at + 1))), 30 - (120 * first)),
                    (Each(at => new(Node(at), Node(at + 2))), -30 - (120 * first))];
        }

        return (
            from near in Ways(fromNodes, fromNeutral, 0)
            from first in Enumerable.Range(0, 3)
            from far in Ways(toNodes, toNeutral, first).Take(toNeutral is null ? 2 : 1)
            where (near.Degrees - far.Degrees + (30 * clock)) % 360 == 0
            orderby near.Coils[0].From == fromNeutral
            select (near.Coils, far.Coils)).First();
    }

    private int FreeNode(int bus) =>
        lastNodes[bus] = lastNodes.GetValueOrDefault(bus, Math.Max(3, network.Buses[bus].Phases!.Nodes.Max())) + 1;
}
