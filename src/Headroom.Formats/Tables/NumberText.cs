using System.Globalization;

namespace Headroom.Formats.Tables;

[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,
    Both = Point | Comma,
}

/// <summary>What a text is as a number.</summary>
/// <param name="Marks">The decimal marks under which it is one.</param>
/// <param name="ByPoint">Its value with a decimal point.</param>
/// <param name="ByComma">Its value with a decimal comma.</param>
internal readonly record struct NumberReading(DecimalMarks Marks, double ByPoint, double ByComma)
{
    public bool IsAmbiguous => Marks == DecimalMarks.Both && ByPoint != ByComma;

    /// <summary>Null where it is no number, or ambiguous.</summary>
    public double? Value => Under(Marks == DecimalMarks.Both && ByPoint == ByComma ? DecimalMarks.Point : Marks);

    /// <summary>Null unless the mark is a single one, under which it is a number.</summary>
    public double? Under(DecimalMarks mark) =>
        mark == DecimalMarks.Both || (Marks & mark) == 0 ? null : mark == DecimalMarks.Point ? ByPoint : ByComma;
}

/// <summary>
/// Numbers as people write them: either decimal mark, and thousands grouped by the other, a space or an apostrophe.
/// </summary>
internal static class NumberText
{
    private const int MaxLength = 400;

    /// <summary>So many digits, and as high a power of ten, are exact in a double: their quotient is rounded right.</summary>
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>The decimal marks under which the text is a finite number: both for 12 and for 1,234, one for 1,5.</summary>
    public static DecimalMarks Readings(string text) => Read(text).Marks;

    public static NumberReading Read(string text) => new(
        (TryParse(text, DecimalMarks.Point, out double byPoint) ? DecimalMarks.Point : DecimalMarks.None)
        | (TryParse(text, DecimalMarks.Comma, out double byComma) ? DecimalMarks.Comma : DecimalMarks.None),
        byPoint,
        byComma);

    /// <summary>What <see cref="Read"/> gives, but quickly, for digits with at most a minus and one mark; else null.</summary>
    public static NumberReading? ReadPlain(ReadOnlySpan<byte> utf8)
    {
        (double sign, int first) = utf8 is [(byte)'-', ..] ? (-1, 1) : (1, 0);
        (long digits, int markAt) = (0, -1);
        for (int at = first; at < utf8.Length; at++)
        {
            if (char.IsAsciiDigit((char)utf8[at]))
                digits = unchecked((10 * digits) + (utf8[at] - '0'));
            else if (markAt < 0 && at > first && utf8[at] is (byte)'.' or (byte)',')
                markAt = at;
            else
                return null;
        }
        (int whole, int decimals) = markAt < 0 ? (utf8.Length - first, 0) : (markAt - first, utf8.Length - markAt - 1);
        if (whole == 0 || utf8.Length > MaxLength)
            return null;
        bool byComma = markAt >= 0 && utf8[markAt] == ',';
        double value;
        if (whole + decimals <= ExactDigits)
            value = sign * digits / PowersOfTen[decimals];
        else if (byComma || !double.TryParse(utf8, CultureInfo.InvariantCulture, out value) || !double.IsFinite(value))
            return null;
        if (markAt >= 0 && (decimals != 3 || whole > 3 || utf8[first] == '0'))
            return byComma ? new(DecimalMarks.Comma, 0, value) : new(DecimalMarks.Point, value, 0);
        double grouped = markAt < 0 ? value : sign * digits;
        return byComma ? new(DecimalMarks.Both, grouped, value) : new(DecimalMarks.Both, value, grouped);
    }

    public static bool TryParse(string text, DecimalMarks decimalMark, out double value)
    {
        value = 0;
        if (text.Length is 0 or > MaxLength)
            return false;
        char mark = decimalMark == DecimalMarks.Comma ? ',' : '.';
        Span<char> plain = stackalloc char[text.Length];
        int length = 0;
        int digits = 0;
        char grouping = '\0';
        bool whole = true;
        foreach (char c in text)
        {
            if (char.IsAsciiDigit(c))
            {
                digits++;
                plain[length++] = c;
            }
            else if (c != mark && c is '.' or ',' or ' ' or '\'' or '\u2019' or '\u00A0' or '\u202F' or '\u2009')
            {
                bool fits = grouping == '\0'
                    ? digits is >= 1 and <= 3 && plain[length - digits] != '0'
                    : c == grouping && digits == 3;
                if (!whole || !fits)
                    return false;
                grouping = c;
                digits = 0;
            }
            else
            {
                if (whole && grouping != '\0' && (digits != 3 || c != mark))
                    return false;
                whole &= length == 0 && c != mark;
                plain[length++] = c == mark ? '.' : c is '\u2212' or '\u2013' ? '-' : c;
            }
        }
        return !(whole && grouping != '\0' && digits != 3)
            && double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }
}
