using System.Numerics;
using System.Text.Json;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.PowerGridModel;

/// <summary>Whether a dataset is solved phase by phase, and its zero sequence as the asymmetric calculation has it.</summary>
internal static class PgmPhases
{
    /// <summary>Of a zigzag winding's leakage impedance, its zero sequence.</summary>
    private const double ZigzagShare = 0.1;

    private const int StarEarthed = 1, Delta = 2, ZigzagEarthed = 4;

    public static void Choose(PgmComponents components, NetworkDraft draft)
    {
        static bool Differs(JsonRow row, string attribute) => PhasePowers.Differ(row.Value(attribute).Items()
            .Where(phase => phase.ValueKind == JsonValueKind.Number).Select(phase => (Complex)phase.GetDouble()));
        IEnumerable<JsonRow> powers = components.Rows("asym_load").Concat(components.Rows("asym_gen"))
            .Where(row => IsOn(row) && (Differs(row, "p_specified") || Differs(row, "q_specified")));
        IEnumerable<JsonRow> lines = components.Rows("asym_line")
            .Where(row => !Sequences.AreApart(Ohm(row, row.Glance)) || !Sequences.AreApart(Farads(row, row.Glance)));
        PhasePowers.Choose(draft, [.. powers.Concat(lines).Select(row => row.Name)], Lacks(components));
    }

    /// <summary>Of an <c>asym_line</c>, whose neutral counts as earthed at both ends.</summary>
    public static ComplexMatrix Ohm(JsonRow row, Func<string, double> read)
    {
        int size = (row.Value("r_na") ?? row.Value("x_na")) is null ? 3 : 4;
        return (Triangle(size, "r", read) + (Complex.ImaginaryOne * Triangle(size, "x", read))).ReducedTo(3);
    }

    public static ComplexMatrix Farads(JsonRow row, Func<string, double> read) =>
        row.Value("c0") is null || row.Value("c1") is null
            ? Triangle(3, "c", read)
            : new(3, (i, j) => i == j ? ((2 * read("c1")) + read("c0")) / 3 : (read("c0") - read("c1")) / 3);

    /// <summary>A winding's connection and the impedance that earths it, by the ending of their attributes.</summary>
    public static (int Kind, Complex Ohm) Winding(JsonRow row, string side)
    {
        double kind = row.Number($"winding_{side}");
        if (kind is not (0 or 1 or 2 or 3 or 4 or double.NaN))
            row.Refuse($"winding_{side}", $"{kind} is no type of winding", "Give 0, 1, 2, 3 or 4");
        return ((int)kind, new(row.Optional($"r_grounding_{side}") ?? 0, row.Optional($"x_grounding_{side}") ?? 0));
    }

    /// <summary>The same of either end of a three-winding transformer's first leg.</summary>
    public static (int Kind, Complex Ohm) EarthedStar(Complex ohm) => (StarEarthed, ohm);

    /// <param name="line">With its figures and its shift.</param>
    /// <param name="zeroPlate">Its nameplate, with the no-load figures of the zero sequence.</param>
    /// <param name="from">Its winding at that end.</param>
    /// <param name="to">The other.</param>
    public static Branch Wired(Branch line, Nameplate zeroPlate, (int Kind, Complex Ohm) from, (int Kind, Complex Ohm) to)
    {
        (double turns, Complex leakage) = (zeroPlate.Turns, new(line.ROhm, line.XOhm));
        (Complex core, Complex fromOhm, Complex toOhm) =
            (zeroPlate.CorePu / zeroPlate.BaseOhm, 3 * from.Ohm / (turns * turns), 3 * to.Ohm);
        Complex Alone(int own, int other, Complex earthing) =>
            own == ZigzagEarthed ? Sequences.Siemens((ZigzagShare * leakage) + earthing)
            : own == StarEarthed && core + (other == Delta ? Sequences.Siemens(leakage) : 0) is var inner
                ? inner * (1 + (inner * earthing)).Inverse()
            : 0;

        bool isReversed = Math.Abs(line.ShiftDegrees % 120) == 60;
        TwoPort zero = (from.Kind, to.Kind) == (StarEarthed, StarEarthed)
            ? TwoPort.Pi(Sequences.Siemens(leakage + fromOhm + toOhm), core / 2, core / 2, isReversed ? -turns : turns)
            : TwoPort.Pi(0, Alone(from.Kind, to.Kind, fromOhm), Alone(to.Kind, from.Kind, toOhm), turns);
        return line with { Wiring = Sequences.Transformer(line, turns, zero) };
    }

    /// <summary>An earthed star has the zero sequence, and a delta what the positive one has beyond that.</summary>
    public static IEnumerable<Shunt> Shunts(JsonRow row, int bus)
    {
        (Complex positive, Complex zero) = (new(row.Number("g1"), row.Number("b1")), new(row.Number("g0"), row.Number("b0")));
        if (zero != 0)
            yield return new(row.Id, bus, [new(1), new(2), new(3)], [zero], 1);
        if (positive != zero)
            yield return new($"{row.Id}:delta", bus, [new(1, 2), new(2, 3), new(3, 1)], [(positive - zero) / 3], 1);
    }

    private static bool IsOn(JsonRow row) => $"{row.Value("status")}" is not ("0" or "False");

    private static ComplexMatrix Triangle(int size, string figure, Func<string, double> read)
    {
        ComplexMatrix lower = new(size, (i, j) => i < j ? 0 : read($"{figure}_{"abcn"[i]}{"abcn"[j]}"));
        return new(size, (i, j) => lower[Math.Max(i, j), Math.Min(i, j)]);
    }

    private static IEnumerable<string> Lacks(PgmComponents components)
    {
        IEnumerable<string>[] all =
        [
            JsonRow.Lacking(components.Rows("line"), "r0", "x0", "c0"),
            JsonRow.Lacking(components.Rows("shunt").Where(IsOn), "g0", "b0"),
            JsonRow.Lacking(components.Rows("transformer"), "winding_from", "winding_to"),
            JsonRow.Lacking(components.Rows("three_winding_transformer"), "winding_1", "winding_2", "winding_3"),
            components.Rows("generic_branch").Select(row => $"something else in the place of {row.Name}"),
        ];
        return all.SelectMany(each => each.Take(1));
    }
}
