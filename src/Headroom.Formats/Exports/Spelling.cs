using System.Globalization;
using Headroom.Formats.Networks;

namespace Headroom.Formats.Exports;

/// <summary>Numbers, ids and free text as other tools' files take them.</summary>
internal static class Spelling
{
    /// <summary>pandapower and MATPOWER each make an array as long as the highest bus number.</summary>
    private const int HighestNumber = 9_999_999;

    /// <summary>Without the last digits, which a change of units leaves untidy, and without the sign of a zero.</summary>
    public static double Tidy(double value) => LibraryMath.Steady(value) + 0;

    public static string Number(double value) => Tidy(value).ToString(CultureInfo.InvariantCulture);

    /// <summary>Without what could end a comment or a quoted string of a script.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) || char.IsSeparator(c) ? ' ' : c));

    /// <summary>Each id's own number, after any prefix. Those that have none get the numbers after the highest.</summary>
    public static int[] Numbers(IEnumerable<string> ids, int lowest, string prefix = "")
    {
        HashSet<int> taken = [];
        int?[] own = [.. ids.Select(id => id.StartsWith(prefix, StringComparison.Ordinal) ? id[prefix.Length..] : id)
            .Select(id => int.TryParse(id, CultureInfo.InvariantCulture, out int number) && $"{number}" == id
                && number >= lowest && number <= HighestNumber && taken.Add(number) ? number : (int?)null)];
        int last = own.Max() ?? (lowest - 1);
        return [.. own.Select(number => number ?? ++last)];
    }
}
