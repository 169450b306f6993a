using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Numerics;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>Values as an OpenDSS script spells them.</summary>
internal static class DssText
{
    /// <summary>Only the product of it and a capacitance counts.</summary>
    public const double FrequencyHz = 60;

    public static string Terminal(string bus, IEnumerable<int> nodes) => $"{bus}.{string.Join('.', nodes)}";

    public static string List(IEnumerable<double> values) => $"[{string.Join(' ', values.Select(Number))}]";

    /// <summary>OpenDSS takes a transformer's reactance of 0 for its default.</summary>
    public static double XPercent(double given) => given == 0 ? 1e-9 : given;

    public static string Pair(Complex value) => List([value.Real, value.Imaginary]);

    /// <summary>The lower triangle of a matrix's symmetric part.</summary>
    public static string Triangle(ComplexMatrix matrix, Func<Complex, double> part) => "[" + string.Join(
        " | ",
        Enumerable.Range(0, matrix.Size).Select(row => string.Join(
            ' ', Enumerable.Range(0, row + 1)
                .Select(column => Number(part(matrix[row, column] + matrix[column, row]) / 2))))) + "]";

    public static string Of(PhaseChoice choice) => choice switch
    {
        PhaseChoice.Lowest => "min",
        PhaseChoice.Highest => "max",
        PhaseChoice.Mean => "avg",
        _ => $"{(int)choice}",
    };

    /// <summary>The rated kV of an element with a star of so many legs, which from two up is that between phases.</summary>
    public static double StarKv(int legs, double legKv) => legs == 1 ? legKv : Math.Sqrt(3) * legKv;

    /// <summary>Whether up to three legs all end at one node.</summary>
    public static bool IsStar(Leg[] legs) => legs.Length <= 3 && legs.All(leg => leg.To == legs[0].To);

    /// <summary>Whether each of three legs ends where the one so many places on starts.</summary>
    public static bool IsRing(Leg[] legs, int step = 1) =>
        legs.Length == 3 && legs.Index().All(leg => leg.Item.To == legs[(leg.Index + step) % 3].From);
}
