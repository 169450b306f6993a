using System.Globalization;
using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Formats.Tests.Studies;
using Headroom.Model.Scenarios;

namespace Headroom.Formats.Tests.Series;

public sealed class ScenarioFileTests
{
    [Theory]
    [InlineData("yyyy-MM-ddTHH:mm:ss")]
    [InlineData("yyyy-MM-dd HH:mm")]
    [InlineData("yyyy-MM-ddTHH:mm:ss.fff'Z'")]
    [InlineData("yyyy-MM-dd HH:mm:ss'+01:00'")]
    [InlineData("yyyy/M/d H:mm")]
    [InlineData("yyyyMMddHHmm")]
    [InlineData("yyyyMMdd:HHmm")]
    [InlineData("dd.MM.yyyy HH:mm")]
    [InlineData("d.M.yy H:mm")]
    [InlineData("dd/MM/yyyy HH:mm")]
    [InlineData("M/d/yyyy h:mm tt")]
    [InlineData("dd-MMM-yyyy HH:mm")]
    [InlineData("ddd, MMMM d, yyyy h:mm:ss tt")]
    [InlineData("dd.MM.yyyy HH:mm' - 01.01.2030 00:00 (CET)'")]
    [InlineData("dd.MM.yyyy;HH:mm")]
    public void Read_QuarterHoursAcrossALeapDayInAnySpelling(string spelling)
    {
        DateTime[] times = [.. Enumerable.Range(0, 3 * 96).Select(step => new DateTime(2024, 2, 28).AddMinutes(15 * step))];
        string header = spelling.Contains(';') ? "Datum;Uhrzeit;load" : "Zeitpunkt;load";

        ScenarioFile file = Read(
            $"Export of feeder 7\n\n{header}\n"
                + string.Concat(times.Select(time => $"{time.ToString(spelling, CultureInfo.InvariantCulture)};0,5\n")));
        ScenarioTable table = file.ToTable([]);

        Assert.Equal(times, table.Times);
        Assert.Equal(["load"], table.Profiles);
        Assert.All(table.Weights, weight => Assert.Equal(1.0 / times.Length, weight, 1e-15));
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("2025-03-30", "00:00 01:00 03:00 04:00", "clocks change")]
    [InlineData("2025-10-26", "01:00 02:00 02:00 03:00", "clocks change")]
    [InlineData("2025-10-26", "01:30 02:00 02:30 02:00 02:30 03:00", "clocks change")]
    [InlineData("2025-10-26", "01:00+02:00 02:00+02:00 02:00+01:00 03:00+01:00", null)]
    [InlineData("2025-03-30", "00:00+01:00 01:00+01:00 03:00+02:00", null)]
    [InlineData("2025-06-01", "00:00 01:00 02:00 09:00 10:00", "gap of 6 h")]
    [InlineData("2025-06-01", "03:00 02:00 01:00 00:00", null)]
    [InlineData("2025-06-01", "22:00 23:00 24:00", null)]
    public void Read_EveryRowCountsForItsStep(string date, string clocks, string? warning)
    {
        ScenarioFile file = Read(Series(date, clocks));

        Assert.All(file.ToTable([]).Weights, weight => Assert.Equal(1.0 / clocks.Split(' ').Length, weight, 1e-15));
        if (warning is null)
            Assert.Empty(file.Warnings);
        else
            Assert.Contains(warning, Assert.Single(file.Warnings).Cause);
    }

    [Fact]
    public void Read_AStepThatChangesChangesTheWeights()
    {
        ScenarioFile file = Read(Series("2025-06-01", "00:00 01:00 02:00 03:00 03:15 03:30 03:45"));

        Assert.Equal([4, 4, 4, 1, 1, 1, 1], file.ToTable([]).Weights.Select(weight => Math.Round(16 * weight, 9)));
        Assert.Contains("from 1 h to 15 min", Assert.Single(file.Warnings).Cause);
    }

    [Theory]
    [InlineData("Year,Month,Day,Hour,Minute,load\n2004,2,29,23,0,1\n2004,3,1,0,0,1\n")]
    [InlineData("Month,Day,Hour,load\n2,29,24,1\n3,1,1,1\n")]
    [InlineData("Date,Hour Ending,load\n02/29/2004,24,1\n03/01/2004,1,1\n")]
    public void Read_TimesInSeveralColumnsAreNoProfiles(string text)
    {
        ScenarioTable table = Read(text).ToTable([]);

        Assert.Equal([new DateTime(2004, 2, 29, 23, 0, 0), new DateTime(2004, 3, 1)], table.Times);
        Assert.Equal(["load"], table.Profiles);
    }

    [Fact]
    public void ToTable_NamesAColumnThatItLeavesOut()
    {
        ScenarioFile file = Read("id,time,load,pv\n1,2025-06-01,1,\n");

        Assert.Equal(["load"], file.ToTable([]).Profiles);
        Assert.EndsWith("left out: 'pv'", Assert.Single(file.Warnings).Cause);
    }

    [Fact]
    public void Read_AnAmbiguousOrderIsNamedUntilItIsGiven()
    {
        const string Text = "time,load\n01/02/2025 23:00,1\n01/03/2025 00:00,1\n";

        Assert.Contains("date_order", Assert.Throws<InputException>(() => Read(Text)).Message);
        Assert.Equal(new DateTime(2025, 1, 3), Read(Text, DateOrder.MonthFirst).ToTable([]).Times![1]);
    }

    [Theory]
    [InlineData("1748736000", "1748739600")]
    [InlineData("45809", "45809.041666667")]
    public void Read_PlainNumbersAsTimesAreExplained(string first, string second)
    {
        ScenarioFile file = Read($"time,load\n{first},1\n{second},1\n");

        Assert.Equal([new DateTime(2025, 6, 1), new DateTime(2025, 6, 1, 1, 0, 0)], file.ToTable([]).Times);
        Assert.Contains("were read as", Assert.Single(file.Warnings).Cause);
    }

    [Theory]
    [InlineData("2025-02-28 00:00,1\n2025-02-30 00:00,1", "row 3, column time")]
    [InlineData("2025-02-28 00:00,1\nTotal,2\n2025-02-28 01:00,1", "row 3, column time")]
    [InlineData("2025-02-28 00:00,1\n2025-02-28 01:00,1\n2025-02-28 0x:00,2", "row 4, column time")]
    [InlineData("2025-02-28 00:00,1\n2025-02-28 01:00,12 kW", "row 3, column load")]
    [InlineData("2025-02-28 00:00,1\n2025-02-28 00:00,2", "row 3, column time")]
    public void Read_AFaultyRowIsNamed(string rows, string place) =>
        Assert.Equal(
            place, Assert.Single(Assert.Throws<InputException>(() => Read("time,load\n" + rows).ToTable([])).Faults).Place);

    private static string Series(string date, string clocks) =>
        "time,load\n" + string.Concat(clocks.Split(' ').Select(clock => $"{date} {clock},1\n"));

    private static ScenarioFile Read(string text, DateOrder? order = null) =>
        ScenarioFile.Read(StudyText.Files(("y.csv", text)), "y.csv", new SeriesLayout(ScenarioFileKind.Series, DateOrder: order));
}
