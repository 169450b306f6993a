using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Model.Scenarios;
using static Headroom.Formats.Tests.Series.SeriesText;

namespace Headroom.Formats.Tests.Series;

/// <summary>Made-up readings in the layouts of meter portals, markets and weather services.</summary>
public sealed class ExportTests
{
    public static TheoryData<string, string> Layouts => new()
    {
        {
            "Latitude (decimal degrees):\t50.1\nRadiation database:\tPVGIS-ERA5\n\n\nSlope: 35 deg.\ntime,P,T2m\n"
            + Three("yyyyMMdd:HHmm,", "{0},9.5") + "\nP: power (W)\nT2m: air, at 2 m, in degrees, dry\n\n2025 (c) nobody\n",
            "P"
        },
        {
            "# Solar PV (Point API) - 50.1, 8.6 - Version: 1.3\n# Units: time in UTC, electricity in kW\n"
            + "# {\"units\": {\"time\": \"UTC\", \"electricity\": \"kW\"}, \"params\": {\"lat\": \"50.1\", \"tilt\": 35}}\n"
            + "time,electricity\n" + Three("yyyy-MM-dd HH:mm,", "{0}"),
            "electricity"
        },
        {
            "Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,GHI Units\nNSRDB,1234,-,39.7,-105.2,-7,1800,w/m2\n"
            + "Year,Month,Day,Hour,Minute,GHI\n" + Three("yyyy,M,d,H,m,", "{0}"),
            "GHI"
        },
        {
            "Source,Location ID,Latitude,Longitude,Time Zone,Elevation,,\nNSRDB,1234,39.7,-105.2,-7,1800,,\n"
            + "Year,Month,Day,Hour,Minute,GHI,DNI,DHI\n" + Three("yyyy,M,d,H,m,", "{0},1,1"),
            "GHI"
        },
        { "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n" + Three("'     44;'yyyyMMddHH;", "   10;   {0};-999;eor"), "F" },
        {
            "\"MTU\",\"Load [MW] - BZN|A;B\"\n" + Three("\\\"dd.MM.yyyy HH:mm' - 02.06.2025 09:00'\\\",", "\"{0}\""),
            "Load [MW] - BZN|A;B"
        },
        { "MTU,Load BZN|A\n" + Three("dd.MM.yyyy HH:mm,", "{0}"), "Load BZN|A" },
        { "Meter;Unit\n4711;kW\nZeit;Wert\n" + Three("dd.MM.yyyy HH:mm;", "{0}") + "Summe;18\nErstellt am;05.06.2025\n", "Wert" },
        {
            "Name,A. Customer\nAccount Number,123456\nService,1\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,NOTES\n"
            + Three("'Electric usage',yyyy-MM-dd,HH:mm,HH:59,", "{0},kWh,"),
            "USAGE"
        },
        { "Start;End;kW\n" + Rows(Monday, 60, ["01:00;5", "02:00;6", "03:00;7"], "yyyy-MM-dd HH:mm;yyyy-MM-dd "), "kW" },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void AnExport_GivesItsThreeHours(string text, string column)
    {
        (ScenarioTable table, IReadOnlyList<Fault> warnings) = Read(text);

        Assert.Equal([Monday, Monday.AddHours(1), Monday.AddHours(2)], table.Times);
        Assert.Equal([5, 6, 7], table.Columns[table.IndexOf(column)]);
        Assert.All(warnings, warning => Assert.Matches("taken for notes|no numbers", warning.Cause));
    }

    [Theory]
    [InlineData("Date,Time", "{0:yyyy-MM-dd},{1:00}:{2:00}", 60)]
    [InlineData("Date,Time", "{0:yyyy-MM-dd},{1:00}:{2:00}", 15)]
    [InlineData("Stamp", "{0:MM/dd/yyyy} {1:00}:{2:00}", 30)]
    [InlineData("Datum,Uhrzeit", "{0:dd.MM.yyyy},{4:HH:mm}", 15)]
    [InlineData("Interval Ending", "{4:yyyy-MM-dd HH:mm}", 15)]
    [InlineData("Date,HE", "{0:yyyy-MM-dd},{3}", 60)]
    [InlineData("Settlement Date,Settlement Period", "{0:yyyy-MM-dd},{3}", 30)]
    [InlineData("Datum,Viertelstunde", "{0:yyyy-MM-dd},{3}", 15)]
    [InlineData("Delivery Date,Delivery Hour,Delivery Interval", "{0:yyyy-MM-dd},{5},{6}", 15)]
    public void StampsAtTheEnd_GiveWholeDaysFromMidnight(string header, string spelling, int minutes)
    {
        DateTime[] starts =
            [.. Enumerable.Range(0, 2 * 1440 / minutes).Select(at => new DateTime(2025, 6, 20).AddMinutes(at * minutes))];
        string Row(DateTime start)
        {
            int end = (int)start.TimeOfDay.TotalMinutes + minutes;
            return string.Format(
                null, spelling, start, end / 60, end % 60, end / minutes, start.AddMinutes(minutes), start.Hour + 1,
                (start.Minute / 15) + 1);
        }

        (ScenarioTable table, IReadOnlyList<Fault> warnings) =
            Read($"{header},load\n" + string.Concat(starts.Select(at => Row(at) + ",1\n")));

        Assert.Equal(starts, table.Times);
        Assert.Equal(["load"], table.Profiles);
        Assert.Empty(warnings);
    }

    [Fact]
    public void StampsThatMayBeEnds_AreNamedUntilItIsGiven()
    {
        string text = "time,load\n" + Rows(Monday.AddHours(1), 60, Enumerable.Repeat("1", 24));

        Assert.Contains("stamps", Assert.Single(Read(text).Warnings).Remedy);
        Assert.Equal(Monday, Read(text, new SeriesLayout { Stamps = Stamps.End }).Table.Times![0]);
    }

    [Theory]
    [InlineData("2025-10-26", 25, "0 1 2 2 3")]
    [InlineData("2025-11-02", 25, "0 1 1 2 3")]
    [InlineData("2025-03-30", 23, "0 1 3 4 5")]
    public void NumberedHours_StayInTheDayOnWhichClocksChange(string day, int hours, string opening)
    {
        string next = $"{DateOnly.Parse(day, null).AddDays(1):yyyy-MM-dd}";
        string Day(string date, int count) => string.Concat(Enumerable.Range(1, count).Select(hour => $"{date},{hour},1\n"));

        ScenarioTable table = Read("date,hour,load\n" + Day(day, hours) + Day(next, 24)).Table;

        Assert.Equal(opening, string.Join(' ', table.Times!.Take(5).Select(time => time.Hour)));
        Assert.Equal([hours, 24], table.Times!.CountBy(time => time.Date).Select(count => count.Value));
        Assert.All(table.Weights, weight => Assert.Equal(1.0 / (hours + 24), weight, 1e-15));
    }

    [Fact]
    public void Hour25InSummer_IsRefused() =>
        Assert.Equal("row 3, column hour", Refusal("date,hour,load\n2025-07-01,24,1\n2025-07-01,25,1\n").Place);

    [Fact]
    public void ARowForEachDay_IsUnfolded()
    {
        string Cells(Func<int, string> cell) => string.Join(';', Enumerable.Range(1, 24).Select(cell));

        ScenarioTable table = Read(
            $"Tag;{Cells(hour => $"{hour % 24:00}:00")}\n02.06.2025;{Cells(hour => $"{hour}")}\n"
            + $"03.06.2025;{Cells(hour => $"{24 + hour}")}\n").Table;

        Assert.Equal(Enumerable.Range(0, 48).Select(hour => Monday.AddHours(hour)), table.Times);
        Assert.Equal(Enumerable.Range(1, 48).Select(hour => (double)hour), Assert.Single(table.Columns));
    }

    [Theory]
    [InlineData("0 1 2 3 240 480 481 482 483", 2)]
    [InlineData("0 1 2 3 240 480 720 721 722 723", 3)]
    [InlineData("0 240 480 481 482 483 484 485", 2)]
    [InlineData("0 1 2 3 4 5 245 485", 2)]
    [InlineData("0 1 2 4 6 7 8 9", 2)]
    public void LoneReadings_CountForOneStep(string hours, int gaps)
    {
        (ScenarioTable table, IReadOnlyList<Fault> warnings) = Read("time,load\n"
            + string.Concat(hours.Split(' ').Select(hour => Rows(Monday.AddHours(int.Parse(hour, null)), 0, ["1"]))));

        Assert.All(table.Weights, weight => Assert.Equal(1.0 / table.Count, weight, 1e-15));
        Assert.Contains($"of {gaps} gaps", Assert.Single(warnings).Cause);
    }

    [Theory]
    [InlineData("2025-06-02 00:00Z,1,2025-06-02 02:00+02:00\n2025-06-02 01:00Z,1,2025-06-02 03:00+02:00", null)]
    [InlineData("2025-06-02 00:00,1,2025-06-02 00:00\n2025-06-02 01:00,1,2025-06-02 02:00", "1 of 2 rows")]
    [InlineData("2025-06-02 00:00,1,2024-06-02 00:00\n2025-06-02 01:00,1,2024-06-02 01:00", "365 days")]
    public void ASecondClock_IsNamedWhereItDisagrees(string rows, string? size)
    {
        Fault[] named = [.. Read("time,load,other\n" + rows).Warnings.Where(warning => warning.Cause.Contains("second column"))];

        Assert.Equal(size is null ? 0 : 1, named.Length);
        Assert.All(named, warning => Assert.Contains(size!, warning.Cause));
    }

    [Fact]
    public void ARowOfTotals_IsNoScenario()
    {
        (ScenarioTable table, IReadOnlyList<Fault> warnings) = Read("scenario,hours,load\nday,1,1\nnight,3,0.5\nTotal,4,1.5\n");

        Assert.Equal([0.25, 0.75], table.Weights);
        Assert.Contains("'Total'", Assert.Single(warnings).Cause);
    }

    private static string Three(string spelling, string cells) =>
        Rows(Monday, 60, Enumerable.Range(5, 3).Select(value => string.Format(null, cells, value)), spelling);
}
