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

/// <summary>
/// Numbers as people write them: either decimal mark, and thousands grouped by the other, a space or an apostrophe.
/// </summary>
internal static class NumberText
{
    private const int MaxLength = 400;

    /// <summary>The decimal marks under which the text is a finite number: both for 12 and for 1,234, one for 1,5.</summary>
    public static DecimalMarks Readings(string text) =>
        (TryParse(text, DecimalMarks.Point, out _) ? DecimalMarks.Point : DecimalMarks.None)
        | (TryParse(text, DecimalMarks.Comma, out _) ? DecimalMarks.Comma : DecimalMarks.None);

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
