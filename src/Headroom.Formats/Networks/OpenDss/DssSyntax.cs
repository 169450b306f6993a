using System.Globalization;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The words of OpenDSS's command language.</summary>
internal static class DssSyntax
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

    /// <summary>The entries of an array, or of a matrix row by row.</summary>
    public static string[] Entries(string value) =>
        [.. value.Split([' ', '\t', ',', '|'], StringSplitOptions.RemoveEmptyEntries).Select(entry => entry.Trim('"', '\''))];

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
        Stack<double> stack = [];
        foreach (string word in Entries(value.ToLowerInvariant()))
        {
            if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            {
                stack.Push(number);
                continue;
            }
            double Pop() => stack.TryPop(out double top) ? top : double.NaN;
            double b = word == "pi" ? Math.PI : Pop();
            stack.Push(word switch
            {
                "pi" => b,
                "+" => Pop() + b,
                "-" => Pop() - b,
                "*" => Pop() * b,
                "/" => Pop() / b,
                "^" => LibraryMath.Power(Pop(), b),
                "sqr" => b * b,
                "sqrt" => Math.Sqrt(b),
                "inv" => 1 / b,
                _ => double.NaN,
            });
        }
        return stack.Count == 1 && double.IsFinite(stack.Peek()) ? stack.Peek() : null;
    }
}
