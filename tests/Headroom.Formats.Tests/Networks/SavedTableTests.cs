using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Headroom.Formats.Networks;
using static Headroom.Formats.Tests.Networks.NetworkText;

namespace Headroom.Formats.Tests.Networks;

/// <summary>A network's tables as people and spreadsheets save them.</summary>
public class SavedTableTests
{
    private static readonly string[] Clean = Folder(Samples.Buses, Samples.Branches).Parts();

    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    ];

    private static readonly Func<string, string>[] Separators =
    [
        text => text,
        text => text.Replace(',', ';'),
        text => text.Replace(',', '\t'),
        text => text.Replace(',', ';').Replace('.', ','),
        text => text.Replace(',', '\t').Replace('.', ','),
        text => Regex.Replace(text, "[^,\n]+", cell => $"\"{cell.Value.Replace('.', ',')}\""),
        text => text.Replace(",", " , "),
    ];

    private static readonly Func<string, string>[] Headers =
    [
        text => text,
        text => Regex.Replace(text, "^.*", header => header.Value.ToUpperInvariant().Replace('_', ' ')),
        text => text.Replace("p_kw", "P (kW)").Replace("r_ohm", "R [Ohm]").Replace("closed", "Closed"),
    ];

    private static readonly Func<string, string>[] Layouts =
    [
        text => text,
        text => $"Feeder 7, exported 3 May 2024\n\n{text}",
        text => text.Replace("\n", "\r\n\r\n"),
        text => text.Replace('\n', '\r').TrimEnd('\r'),
    ];

    [Fact]
    public void Read_EveryCombinationGivesTheCleanNetwork()
    {
        var ways =
            from encoding in Encodings
            from separator in Separators
            from header in Headers
            from layout in Layouts
            select (encoding, separator, header, layout);
        Assert.All(ways, way =>
        {
            byte[] Save(string text) =>
                [.. way.encoding.Preamble, .. way.encoding.GetBytes(way.layout(way.separator(way.header(text))))];
            Assert.Equal(Clean, Read(("Buses.CSV", Save(Samples.Buses)), ("branches.csv", Save(Samples.Branches))).Parts());
        });
    }

    [Theory]
    [InlineData("2;10;1,5;0;", 1.5)]
    [InlineData("2;10;1.234,5;0;", 1234.5)]
    [InlineData("2;10;1,234;0,5;", 1.234)]
    [InlineData("2;10;1 234;0;", 1234)]
    public void Read_ACommaIsNeverDropped(string row, double kw) => Assert.Equal(kw, WithRow(row).Network.NominalLoadKw);

    [Fact]
    public void Read_WhatIsTrulyAmbiguousIsNamed()
    {
        AssertRefused(() => WithRow("2;10;1,234;0;"), "row 3, column p_kw", "ambiguous");
        AssertRefused(() => Folder(Samples.Buses.With("2000.5", "2000,5"), Samples.Branches), "row 4", "decimal comma");
    }

    [Fact]
    public void Read_BusNumbersThatADataFrameGaveADecimal() =>
        Assert.Equal(Clean, Folder(Samples.Buses, Samples.Branches.With("B,3,4", "B,3.0,4.0")).Parts());

    [Fact]
    public void Read_AWorkbookIsAsTheFolder()
    {
        NetworkFile file = Read(
            ("grid.bin", Workbook(("Notes", "by Kim"), ("Buses", "Feeder 7\n\n" + Samples.Buses), ("branches", Samples.Branches)))
        );

        Assert.Equal(Clean, file.Parts());
        Assert.Contains("'Notes'", file.Assumed());
    }

    internal static byte[] Workbook(params (string Name, string Csv)[] sheets)
    {
        const string Schemas = "http://schemas.openxmlformats.org", Relations = $"{Schemas}/officeDocument/2006/relationships";
        const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        static string Cell(string text) => text.Length == 0 ? "<c/>"
            : text[0] == '#' ? $"<c t='e'><v>{text}</v></c>"
            : double.TryParse(text, CultureInfo.InvariantCulture, out _) ? $"<c><v>{text}</v></c>"
            : $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        string Each(Func<int, string> part) => string.Concat(Enumerable.Range(0, sheets.Length).Select(part));

        using MemoryStream content = new();
        using (ZipArchive zip = new(content, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using StreamWriter writer = new(entry.Open());
                writer.Write(xml);
            }

            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>"
                + Each(at => $"<sheet name='{sheets[at].Name}' sheetId='{at + 1}' r:id='r{at}'/>") + "</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
                    + Each(at => $"<Relationship Id='r{at}' Type='{Relations}/worksheet' Target='worksheets/sheet{at}.xml'/>")
                    + "</Relationships>");
            foreach ((int at, (_, string csv)) in sheets.Index())
            {
                IEnumerable<string> rows = csv.Split('\n')
                    .Select(row => $"<row>{string.Concat(row.Split(',').Select(Cell))}</row>");
                Add(
                    $"xl/worksheets/sheet{at}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(rows)}</sheetData></worksheet>");
            }
        }
        return content.ToArray();
    }

    private static NetworkFile WithRow(string row) =>
        Folder($"bus;kv;p_kw;q_kvar;source_pu\n1;10;0;0;1\n{row}", "branch,from,to,r_ohm,x_ohm,state\n1,1,2,1,0,closed");
}
