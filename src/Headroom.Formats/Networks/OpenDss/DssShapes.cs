using System.Buffers.Binary;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Networks.OpenDss;

/// <summary>The points of a load shape.</summary>
/// <param name="P">At least one.</param>
/// <param name="Q">Null where reactive power has none of its own.</param>
/// <param name="Hours">The time of each point; null where they are evenly spaced.</param>
/// <param name="IntervalH">Between those that are.</param>
internal sealed record DssShape(double[] P, double[]? Q, double[]? Hours, double IntervalH)
{
    public double LengthH => Hours?[^1] ?? (P.Length * IntervalH);

    /// <summary>The least time between two points.</summary>
    public double StepH => Hours?.Zip(Hours.Skip(1), (a, b) => b - a).Where(gap => gap > 0).DefaultIfEmpty(1).Min() ?? IntervalH;

    /// <summary>
    /// For a step of time. An even point holds through its interval, and uneven ones are interpolated at the step's end.
    /// </summary>
    public double At(double[] values, double startH, double endH)
    {
        if (Hours is null || values.Length == 1)
            return values[values.Length == 1 ? 0 : (long)((startH / IntervalH) + 1e-6) % values.Length];
        double hour = endH - (Math.Ceiling((endH / LengthH) - 1 - 1e-9) * LengthH);
        int found = Array.BinarySearch(Hours, hour), next = Math.Min(found < 0 ? ~found : found, values.Length - 1);
        return next == 0 || Hours[next] <= Hours[next - 1] ? values[next]
            : values[next - 1] + ((hour - Hours[next - 1]) / (Hours[next] - Hours[next - 1]) * (values[next] - values[next - 1]));
    }
}

/// <summary>Parses load shapes, and opens their files, only when their points are asked for.</summary>
internal sealed class DssShapes(DssFiles files)
{
    private const int MaxPoints = 40_000_000;

    private readonly Dictionary<DssElement, (double, double)> peaks = [];

    /// <summary>Whether its points are kW and kvar, and not multipliers.</summary>
    public static bool IsActual(DssElement shape) =>
        shape.Settings.LastOrDefault(each => each.Name == "useactual" || Normalises(each)) is { Name: "useactual", IsYes: true };

    public static bool HasReactive(DssElement shape) => shape.Last("qmult", "pqcsvfile") is not null;

    public static bool HasPoints(DssElement shape) =>
        shape.Last("mult", "pmult", "csvfile", "pqcsvfile", "sngfile", "dblfile") is not null;

    /// <summary>
    /// Naming a shape of actual powers gives an element the power at that shape's peak. Null for any other setting.
    /// </summary>
    public (double Kw, double Kvar)? ActualPeak(DssSetting setting)
    {
        if (setting.Code is not { Kind: "loadshape" } named || !IsActual(named) || !HasPoints(named))
            return null;
        if (!peaks.TryGetValue(named, out (double, double) peak))
        {
            DssShape shape = Read(named);
            int at = shape.P.Index().MaxBy(point => Math.Abs(point.Item)).Index;
            peaks[named] = peak = (shape.P[at], named.Last("qmax")?.Number() ?? shape.Q?[at] ?? 0);
        }
        return peak;
    }

    /// <exception cref="InputException">A file is missing, or a point is no number.</exception>
    public DssShape Read(DssElement shape)
    {
        (double[] p, double[]? q, double[]? hours, double intervalH, int count) = ([], null, null, 1, MaxPoints);
        foreach (DssSetting setting in shape.Settings)
        {
            switch (setting.Name)
            {
                case "npts":
                    count = Number(setting.Value, setting) is >= 1 and < MaxPoints and var points ? (int)points : MaxPoints;
                    break;
                case "interval" or "minterval" or "sinterval":
                    intervalH = Number(setting.Value, setting) / setting.Name[0] switch { 'm' => 60, 's' => 3600, _ => 1 };
                    break;
                case "mult" or "pmult":
                    p = Array(setting, count);
                    break;
                case "qmult":
                    q = Array(setting, count);
                    break;
                case "hour":
                    hours = Array(setting, count);
                    break;
                case "csvfile" or "pqcsvfile" or "sngfile" or "dblfile":
                    int first = intervalH == 0 ? 1 : 0;
                    double[] Column(int at) =>
                        setting.Name is "csvfile" or "pqcsvfile" ? Text(setting.Value, at, 0, count, setting)
                        : [.. Binary(setting.Name, setting.Value, setting).Chunk(1 + first).Take(count)
                            .Select(row => row.ElementAtOrDefault(at))];
                    (hours, p, q) =
                        (first > 0 ? Column(0) : hours, Column(first), setting.Name == "pqcsvfile" ? Column(first + 1) : q);
                    break;
                case "action" when Normalises(setting):
                    (p, q) = (Normalised(p, shape.Last("pbase")), q is null ? null : Normalised(q, shape.Last("qbase")));
                    break;
            }
        }
        hours = intervalH > 0 ? null : hours ?? [];
        if (p.Length == 0 || (q?.Length ?? p.Length) != p.Length
            || (hours is not null && (hours.Length != p.Length || hours[^1] <= 0)))
            throw new InputException(
                [shape.Origin.Fault(
                    $"{shape.FullName} has no points, or not as many of each kind", "Check its npts, interval and files")]);
        return new(p, q, hours, intervalH);
    }

    private static bool Normalises(DssSetting setting) => setting is { Name: "action", Word: ['n', ..] };

    private static double Number(string text, DssSetting setting) => DssSyntax.Number(text) ?? throw new InputException(
        [setting.Origin.Fault(
            $"{setting.Name} has '{Wording.Short(text)}', which is not a number", "Correct it, or its column or header")]);

    private static double[] Normalised(double[] values, DssSetting? given)
    {
        double unit = given is not null && Number(given.Value, given) is > 0 and var own
            ? own
            : values.Select(Math.Abs).DefaultIfEmpty().Max();
        return unit > 0 ? [.. values.Select(value => value / unit)] : values;
    }

    /// <summary>In the script itself, or as in (file=shape.csv col=2 header=yes).</summary>
    private double[] Array(DssSetting setting, int count)
    {
        if (!setting.Value.Contains('=') || DssSyntax.Parameters(setting.Value) is not [({ } kind, string name), .. var options])
            return [.. DssSyntax.Entries(setting.Value).Take(count).Select(entry => Number(entry, setting))];
        string? Option(string option) =>
            options.Find(each => each.Name is not null && DssSyntax.Match(each.Name, [option]) == 0).Value;
        int column = (int)Math.Clamp(Number(Option("column") ?? "1", setting), 1, MaxPoints) - 1;
        return kind.Equals("file", StringComparison.OrdinalIgnoreCase)
            ? Text(name, column, (setting with { Value = Option("header") ?? "" }).IsYes ? 1 : 0, count, setting)
            : [.. Binary(kind, name, setting).Take(count)];
    }

    private string Locate(string name, DssSetting setting) =>
        files.Locate(name, setting.Origin) ?? throw DssFiles.Missing(name, setting.Origin);

    private double[] Text(string name, int column, int skipped, int count, DssSetting setting) =>
    [
        .. files.Text(Locate(name, setting)).TrimEnd().Split('\n').Skip(skipped).Take(count)
            .Select(line => Number(DssSyntax.Parameters(line).ElementAtOrDefault(column).Value ?? "", setting)),
    ];

    private IEnumerable<double> Binary(string kind, string name, DssSetting setting)
    {
        (byte[] content, int size) =
            (files.Bytes(Locate(name, setting)), kind is ['s' or 'S', ..] ? sizeof(float) : sizeof(double));
        return Enumerable.Range(0, content.Length / size).Select(at => size == sizeof(float)
            ? BinaryPrimitives.ReadSingleLittleEndian(content.AsSpan(at * size))
            : BinaryPrimitives.ReadDoubleLittleEndian(content.AsSpan(at * size)));
    }
}
