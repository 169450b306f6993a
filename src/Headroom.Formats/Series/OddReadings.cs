namespace Headroom.Formats.Series;

/// <summary>Finds the numbers in a column that are unlikely to have been measured. NaN marks a missing reading.</summary>
internal static class OddReadings
{
    /// <summary>A spike is this many times the readings beside it, and more than twice all usual ones.</summary>
    private const double AboveNeighbours = 4, AboveUsual = 2;

    /// <summary>Whatever stands beside it, a reading of this many times all usual ones is a spike.</summary>
    private const double FarAboveUsual = 5;

    /// <summary>All readings are usual but the highest eighth, or the highest so many.</summary>
    private const int MostSpikes = 24;

    /// <summary>Rows of nines, and the ends of the integers in which loggers count. None is smaller than 99.</summary>
    private static readonly HashSet<double> SureCodes =
    [
        -99, -99.9, -99.99, -999, -999.9, -999.99, -999.25, -9999, -9999.9, -9999.99, -9900, -99999, -99999.9, -999999,
        -9999999, -8888, -7777, 9999, 9999.9, 9999.99, 99999, 99999.9, 99999.99, 999999, 9999999, 99999999,
        short.MinValue, -short.MaxValue, short.MaxValue, ushort.MaxValue, int.MinValue, int.MaxValue, uint.MaxValue,
    ];

    /// <summary>These are often true readings, in kW or percent.</summary>
    private static readonly HashSet<double> PossibleCodes = [99, 99.9, 99.99, 999, 999.9, 999.99];

    /// <summary>The usual codes for a missing reading that lie well outside all other readings of the column.</summary>
    public static double[] Codes(double[] values)
    {
        HashSet<double> found = [];
        (double lowest, double highest, bool hasOthers) = (0, 0, false);
        foreach (double value in values)
        {
            if (Math.Abs(value) >= 99 && (SureCodes.Contains(value) || PossibleCodes.Contains(value)))
                found.Add(value);
            else if (!double.IsNaN(value))
                (lowest, highest, hasOthers) = (Math.Min(lowest, value), Math.Max(highest, value), true);
        }
        return [.. found.Where(code => PossibleCodes.Contains(code)
            ? hasOthers && code > 10 * Math.Max(highest, -lowest) && Math.Max(highest, -lowest) > 0
            : code < 0 ? code < 2 * lowest : code > 1.25 * highest)];
    }

    /// <summary>The rows that hold a usual code within the column's range, reached by a leap that no other row makes.</summary>
    public static int[] PossiblyCoded(double[] values)
    {
        static bool IsCode(double value) => Math.Abs(value) >= 99 && SureCodes.Contains(value);
        double usualLeap = 0;
        List<int> coded = [];
        for (int row = 0; row < values.Length; row++)
        {
            if (IsCode(values[row]))
                coded.Add(row);
            else if (row > 0 && !IsCode(values[row - 1]) && Math.Abs(values[row] - values[row - 1]) > usualLeap)
                usualLeap = Math.Abs(values[row] - values[row - 1]);
        }
        return [.. coded.Where(row => Beside(values, row).Any(other => Math.Abs(values[row] - other) > usualLeap))];
    }

    /// <summary>The rows whose reading towers over the rest, and the largest magnitude of the usual readings.</summary>
    public static (int[] Rows, double Usual) Spikes(double[] values)
    {
        PriorityQueue<int, double> highest = new();
        (int readings, double least) = (0, 0);
        for (int row = 0; row < values.Length; row++)
        {
            double size = Math.Abs(values[row]);
            readings += size > 0 ? 1 : 0;
            if (size > least)
            {
                highest.Enqueue(row, size);
                if (highest.Count > MostSpikes + 1)
                    highest.TryDequeue(out _, out least);
            }
        }
        if (readings < 4)
            return ([], 0);
        int[] top = [.. highest.UnorderedItems.OrderByDescending(item => item.Priority).ThenBy(item => item.Element)
            .Select(item => item.Element).Take(Math.Clamp(readings / 8, 1, MostSpikes) + 1)];
        double usual = Math.Abs(values[top[^1]]);
        return ([.. top.Where(IsSpike)], usual);

        bool IsSpike(int row) => Math.Abs(values[row]) is var size && (size > FarAboveUsual * usual
            || (size > AboveUsual * usual && Beside(values, row).All(other => size > AboveNeighbours * Math.Abs(other))));
    }

    private static IEnumerable<double> Beside(double[] values, int row) =>
        ((int[])[row - 1, row + 1]).Where(at => at >= 0 && at < values.Length).Select(at => values[at]).Where(double.IsFinite);
}
