namespace Headroom.Report.Pages;

/// <summary>
/// Many numbers in little space: each is rounded to 1 / <paramref name="Scale"/> and stored as its step from the one before.
/// Null stands for a missing value.
/// </summary>
internal sealed record PackedNumbers(int Scale, IReadOnlyList<long?> Steps)
{
    public static PackedNumbers Of(IEnumerable<double?> values, int scale)
    {
        List<long?> steps = [];
        long last = 0;
        foreach (double? value in values)
        {
            long? rounded = value is { } number && double.IsFinite(number) ? (long)Math.Round(number * scale) : null;
            steps.Add(rounded - last);
            last = rounded ?? last;
        }
        return new PackedNumbers(scale, steps);
    }
}
