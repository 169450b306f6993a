using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Numerics;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The words of OpenDSS's command language.</summary>
internal static partial class DssSyntax
{
    private const string Opening = "(\"'[{", Closing = ")\"']}";

    /// <summary>The parameters of a line, up to its comment. One that is known by its position has no name.</summary>
    public static List<(string? Name, string Value)> Parameters(string line)
    {
        List<(string? Name, string Value)> parameters = [];
        int at = 0;
        while (Next() != '\0')
        {
            string first = Token();
            if (Next() == '=')
            {
                at++;
                string value = Token();
                // OpenDSS would read r1=1,5 as r1=1 and x1=5. It is kept whole, and refused as no number.
                if (value is [.., >= '0' and <= '9'] && !value.Contains('.')
                    && line.AsSpan(Math.Min(at, line.Length)) is [',', >= '0' and <= '9', ..])
                    value += line[at++] + Token();
                parameters.Add((first, value));
            }
            else
            {
                parameters.Add((null, first));
            }
            at += Next() == ',' ? 1 : 0;
        }
        return parameters;

        bool AtEnd() => at >= line.Length || line[at] == '!' || line.AsSpan(at).StartsWith("//");

        char Next()
        {
            while (at < line.Length && char.IsWhiteSpace(line[at]))
                at++;
            return AtEnd() ? '\0' : line[at];
        }

        string Token()
        {
            int quote = Opening.IndexOf(Next()), start = at;
            if (quote >= 0)
            {
                int end = line.IndexOf(Closing[quote], start + 1) is >= 0 and int closed ? closed : line.Length;
                at = end + 1;
                return line[(start + 1)..end].Trim();
            }
            while (!AtEnd() && !char.IsWhiteSpace(line[at]) && line[at] is not (',' or '='))
                at++;
            return line[Math.Min(start, line.Length)..Math.Min(at, line.Length)];
        }
    }

    /// <summary>The entries of an array, or of a matrix row by row. One in quotes or brackets may hold arithmetic.</summary>
    public static string[] Entries(string value) => value.AsSpan().ContainsAny(Opening)
        ? [.. Entry().Matches(value).Select(entry => entry.Groups["own"].Value.Trim())]
        : value.Split([' ', '\t', ',', '|'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A word may be cut short, and then means the first that starts so. -1 for none.</summary>
    public static int Match(string word, string[] known)
    {
        int exact = Array.FindIndex(known, each => each.Equals(word, StringComparison.OrdinalIgnoreCase));
        return exact >= 0 || word.Length == 0
            ? exact
            : Array.FindIndex(known, each => each.StartsWith(word, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>A number, or arithmetic in reverse Polish notation; null where it is neither.</summary>
    public static double? Number(string value)
    {
        const double Degrees = 180 / Math.PI;
        Stack<double> stack = [];
        double Pop() => stack.TryPop(out double top) ? top : double.NaN;
        foreach (string word in Entries(value.ToLowerInvariant()))
        {
            if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            {
                stack.Push(number);
                continue;
            }
            double b = word == "pi" ? Math.PI : Pop();
            if (word == "swap" && Pop() is var a)
            {
                stack.Push(b);
                b = a;
            }
            stack.Push(word switch
            {
                "pi" or "swap" => b,
                "+" => Pop() + b,
                "-" => Pop() - b,
                "*" => Pop() * b,
                "/" => Pop() / b,
                "^" => LibraryMath.Power(Pop(), b),
                "sqr" => b * b,
                "sqrt" => Math.Sqrt(b),
                "inv" => 1 / b,
                "ln" => LibraryMath.Log(b),
                "log10" => LibraryMath.Steady(Math.Log10(b)),
                "exp" => LibraryMath.Power(Math.E, b),
                "sin" => Phasors.At(b).Imaginary,
                "cos" => Phasors.At(b).Real,
                "tan" => Phasors.At(b).Imaginary / Phasors.At(b).Real,
                "asin" => Degrees * LibraryMath.Angle(Math.Sqrt(1 - (b * b)), b),
                "acos" => Degrees * LibraryMath.Angle(b, Math.Sqrt(1 - (b * b))),
                "atan" => Degrees * LibraryMath.Angle(1, b),
                "atan2" => Degrees * LibraryMath.Angle(b, Pop()),
                _ => double.NaN,
            });
        }
        return stack.Count == 1 && double.IsFinite(stack.Peek()) ? stack.Peek() : null;
    }

    [GeneratedRegex("""
        \((?<own>[^)]*)\)?|\[(?<own>[^\]]*)\]?|\{(?<own>[^}]*)\}?|"(?<own>[^"]*)"?|'(?<own>[^']*)'?|(?<own>[^\s,|]+)
        """)]
    private static partial Regex Entry();
}
