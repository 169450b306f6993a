using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Formats.Tables;
using Headroom.Model.Scenarios;
using Headroom.Numerics;
using static Headroom.Formats.Tests.Series.SeriesText;

namespace Headroom.Formats.Tests.Series;

/// <summary>Missing readings, spikes and marks in numbers.</summary>
public sealed class ReadingTests
{
    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData("—")]
    [InlineData("NaN")]
    [InlineData("#N/A")]
    [InlineData("#NV")]
    [InlineData("n/a")]
    [InlineData("n/e")]
    [InlineData("null")]
    [InlineData("-9999")]
    [InlineData("-999.0")]
    [InlineData("-99.9")]
    [InlineData("9999")]
    [InlineData("99999")]
    [InlineData("65535")]
    public void AMissingReading_IsNamedAndLeftOut(string cell)
    {
        (ScenarioTable table, IReadOnlyList<Fault> warnings) = Read(Hourly($"510 620 {cell} 700 570"));

        Assert.Equal([510, 620, 700, 570], table.Columns[0]);
        Assert.Equal([0.25, 0.25, 0.25, 0.25], table.Weights);
        Assert.Equal([0, 1, 3, 4], table.Times!.Select(time => time.Hour));
        Assert.Equal("row 4, column load", Assert.Single(warnings).Place);
        Assert.Contains($"({(cell.Length == 0 ? "blank" : $"'{cell}'")}), so 1 of 5 rows (20 %)", warnings[0].Cause);
        Assert.DoesNotContain("0", warnings[0].Remedy);
    }

    [Theory]
    [InlineData("9200 9700 9999 10400 9900")]
    [InlineData("-1400 -1100 -999 -700 200")]
    [InlineData("700 850 999 900 800")]
    [InlineData("20 60 99 70 30")]
    public void ACodeWithinTheRange_IsAReading(string cells)
    {
        (ScenarioTable table, IReadOnlyList<Fault> warnings) = Read(Hourly(cells));

        Assert.Equal(5, table.Count);
        Assert.Empty(warnings);
    }

    [Fact]
    public void ACodeWithinTheRangeThatLeaps_IsNamedAndKept()
    {
        (ScenarioTable table, IReadOnlyList<Fault> warnings) = Read(Hourly("5000 9999 5100 7000 9000 11000"));

        Assert.Equal(6, table.Count);
        Assert.Contains("'9999' may be a code", Assert.Single(warnings).Cause);
    }

    [Fact]
    public void TheUsersCodes_ReplaceTheUsualNumbers()
    {
        SeriesLayout layout = new() { Missing = new(["-1", "Gestört", "1e20"]) };

        Assert.Equal([4, -999], Read(Hourly("4 -1 gestört -999 1e20 NaN"), layout).Table.Columns[0]);
    }

    [Theory]
    [InlineData("3 4 38 4 3 3", "row 4, column load")]
    [InlineData("-38 4 3 4 3 3", "row 2, column load")]
    [InlineData("3 3 3 30 3 5 8 9 10 9 8 9 10 9 7 5", "row 5, column load")]
    [InlineData("3 3 3 90 95 5 8 9 10 9 8 9 10 9 7 5", "row 6, column load")]
    public void ASpike_IsNamedAndKept(string cells, string place)
    {
        (ScenarioTable table, IReadOnlyList<Fault> warnings) = Read(Hourly(cells));

        Assert.Equal(cells.Split(' ').Length, table.Count);
        Assert.Equal(place, Assert.Single(warnings).Place);
        Assert.Contains("spike", warnings[0].Cause);
    }

    [Fact]
    public void ASunnyNoon_IsNoSpike() => Assert.Empty(Read(Hourly("0 0 0 0 0.1 0.5 1 0.4 0.1 0 0 0")).Warnings);

    [Theory]
    [InlineData("", "the first of 2,000 in 2 columns")]
    [InlineData("oops", "likewise 1,999 more cells")]
    public void AThousandFaultsOfAKind_AreOne(string cell, string size)
    {
        string text =
            "time,a,b\n" + Rows(Monday, 15, Enumerable.Range(0, 2000).Select(at => at % 2 == 0 ? "1,1" : $"{cell},{cell}"));

        Assert.Contains(size, (cell.Length == 0 ? Assert.Single(Read(text).Warnings) : Refusal(text)).Cause);
    }

    [Theory]
    [InlineData("weight,load\n1,0.5\n1,\n", "the cell is blank")]
    [InlineData("weight,load\n1,0.5\n1,-9999\n", "'-9999' is a code")]
    public void AScenarioWithNoValue_IsRefused(string text, string cause)
    {
        Fault fault = Refusal(text);

        Assert.Equal("row 3, column load", fault.Place);
        Assert.Contains(cause, fault.Cause);
        Assert.DoesNotContain("0", fault.Remedy);
    }

    [Theory]
    [InlineData("\t", "2.400")]
    [InlineData("|", "2.400")]
    [InlineData(";", "2.400")]
    [InlineData(",", "2.400")]
    [InlineData("\t", "2,400")]
    [InlineData(",", "\"2,400\"")]
    public void AMarkThatMayGroupThousands_IsRefusedUntilItIsGiven(string separator, string cell)
    {
        string text = $"time{separator}kW\n" + Rows(Monday, 60, ["730", cell, "980"], $"yyyy-MM-dd HH:mm'{separator}'");
        SeriesLayout layout = new() { DecimalMark = cell.Contains('.') ? DecimalMark.Comma : DecimalMark.Point };

        Assert.Contains($"'{cell.Trim('"')}' is ambiguous", Refusal(text).Cause);
        Assert.Equal([730, 2400, 980], Read(text, layout).Table.Columns[0]);
    }

    [Fact]
    public void APointThatNothingSettles_DependsOnTheFile()
    {
        string Text(string spelling) => $"time{spelling[^1]}load\n" + Rows(Monday, 60, ["1.125", "1.250"], spelling);

        Assert.Equal([1.125, 1.25], Read(Text("yyyy-MM-dd HH:mm,")).Table.Columns[0]);
        Assert.Empty(Read(Text("yyyy-MM-dd HH:mm,")).Warnings);
        Assert.Contains("taken as decimal", Assert.Single(Read(Text("yyyy-MM-dd HH:mm\t")).Warnings).Cause);
        Assert.Contains("ambiguous", Refusal(Text("dd.MM.yyyy HH:mm\t")).Cause);
    }

    [Fact]
    public void ThePlainReadingOfANumber_IsTheFullOneToTheBit()
    {
        SeededRandom random = new(7);
        string Digits(int most) => string.Concat(Enumerable.Range(0, random.Next(most)).Select(_ => random.Next(10)));
        int plain = 0;
        for (int trial = 0; trial < 20_000; trial++)
        {
            string text = (random.Chance(0.3) ? "-" : "") + Digits(6) + ".,.  "[random.Next(5)].ToString().Trim() + Digits(20);
            if (NumberText.ReadPlain(Encoding.UTF8.GetBytes(text)) is not { } quick)
                continue;
            plain++;
            foreach (DecimalMarks mark in (DecimalMarks[])[DecimalMarks.Point, DecimalMarks.Comma])
                Assert.Equal($"{text} {NumberText.Read(text).Under(mark):R}", $"{text} {quick.Under(mark):R}");
        }
        Assert.InRange(plain, 10_000, 20_000);
    }
}
