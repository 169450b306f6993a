using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Promises;

/// <summary>
/// What programs may rely on, one fact a line, compared with a file of the folder Approved. Facts may come but never go.
/// A <see cref="Demand"/> on the caller is the other way round: it may go or loosen, and comes only with a new fact.
/// </summary>
internal static partial class Listing
{
    private const string ApproveVariable = "APPROVE_LISTINGS";
    private const string Requires = " | requires ";

    /// <param name="fact">A line of the same listing.</param>
    /// <param name="what">Such as a key that must be given, or a bound: "at least 0", "above 0" or "at most 8".</param>
    public static string Demand(string fact, string what) => fact + Requires + what;

    /// <summary>Fails the test unless the lines are those of Approved/NAME.txt.</summary>
    public static void Check(string name, IEnumerable<string> lines) => Check(
        Checkout.Path($"tests/Headroom.Cli.Tests/Promises/Approved/{name}.txt"), lines,
        approve: Environment.GetEnvironmentVariable(ApproveVariable) == "1");

    /// <summary>To approve is to rewrite the file. A break of the promise is never approved.</summary>
    public static void Check(string path, IEnumerable<string> lines, bool approve)
    {
        string[] approved = File.ReadAllLines(path), present = [.. lines.Distinct().Order(StringComparer.Ordinal)];
        string[] gone = [.. approved.Except(present)], added = [.. present.Except(approved)];
        string[] breaks =
        [
            .. gone.Where(line => !line.Contains(Requires)).Select(line => $"- {line}"),
            .. added.Where(line => line.Split(Requires) is [string fact, _] && approved.Contains(fact)
                && !gone.Any(old => Loosens(old, line))).Select(line => $"+ {line}"),
        ];
        if (breaks.Length > 0)
        {
            Assert.Fail(
                "This breaks the promise that a program written against a release keeps working. Keep what is gone (-) from "
                + $"{path}, and demand nothing more (+) of what it lists:\n{string.Join('\n', breaks)}");
        }
        string[] changes = [.. added.Select(line => $"+ {line}"), .. gone.Select(line => $"- {line}")];
        if (changes.Length > 0 && !approve)
        {
            Assert.Fail(
                $"These changes to {path} are not approved. Once released, they hold for good. To approve them, run\n"
                + $"{ApproveVariable}=1 dotnet test tests/Headroom.Cli.Tests -c Release --filter Promises\n"
                + $"and commit the file:\n{string.Join('\n', changes)}");
        }
        if (changes.Length > 0)
            File.WriteAllText(path, string.Concat(present.Select(line => line + "\n")));
    }

    private static bool Loosens(string oldDemand, string newDemand) =>
        Bound(oldDemand) is { } old && Bound(newDemand) is { } now && (old.Fact, old.IsUpper) == (now.Fact, now.IsUpper)
        && (now.IsUpper ? now.Value > old.Value : now.Value < old.Value);

    private static (string Fact, bool IsUpper, double Value)? Bound(string demand)
    {
        if (BoundPattern().Match(demand) is not { Success: true, Groups: var parts })
            return null;
        (string kind, double value) = (parts[2].Value, double.Parse(parts[3].Value, CultureInfo.InvariantCulture));
        return (parts[1].Value, kind == "at most", kind == "above" ? Math.BitIncrement(value) : value);
    }

    [GeneratedRegex(@"^(.*) (at least|above|at most) (\S+)$")]
    private static partial Regex BoundPattern();
}
