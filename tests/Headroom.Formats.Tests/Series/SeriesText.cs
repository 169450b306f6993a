using System.Globalization;
using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Model.Scenarios;

namespace Headroom.Formats.Tests.Series;

/// <summary>Series from text.</summary>
internal static class SeriesText
{
    public static readonly DateTime Monday = new(2025, 6, 2);

    /// <summary>A row for each cell, a step apart.</summary>
    public static string Rows(DateTime first, double minutes, IEnumerable<object> cells, string spelling = "yyyy-MM-dd HH:mm,") =>
        string.Concat(cells.Select((cell, at) =>
            $"{first.AddMinutes(at * minutes).ToString(spelling, CultureInfo.InvariantCulture)}{cell}\n"));

    /// <summary>Hours of <see cref="Monday"/>, with the cells of a column named load parted by spaces.</summary>
    public static string Hourly(string cells) => "time,load\n" + Rows(Monday, 60, cells.Split(' '));

    public static (ScenarioTable Table, IReadOnlyList<Fault> Warnings) Read(string text, SeriesLayout? layout = null)
    {
        ScenarioFile file = new(Encoding.UTF8.GetBytes(text), "y.csv", layout ?? new SeriesLayout());
        return (file.ToTable([]), file.Warnings);
    }

    public static Fault Refusal(string text, SeriesLayout? layout = null) =>
        Assert.Single(Assert.Throws<InputException>(() => Read(text, layout)).Faults);
}
