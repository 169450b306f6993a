using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>The time series that lie beside a network's tables: network_series.csv, network_series_2.csv and so on.</summary>
internal static partial class NetworkSeries
{
    public static string FileName(int index) => index == 0 ? "network_series.csv" : $"network_series_{index + 1}.csv";

    public static bool IsFile(string fileName) => Name().Match(fileName).Groups["extension"].Success;

    public static bool IsSheet(Sheet sheet) => Name().IsMatch(sheet.Name);

    /// <summary>The file is opened at once: a study's record of its files must show that the network has these series.</summary>
    public static StoredSeries InFile(IInputFiles files, string path)
    {
        byte[] content = files.Read(path) ?? [];
        return new StoredSeries(path, () => content);
    }

    /// <summary>A sheet as a CSV file, from one of its columns on.</summary>
    public static byte[] Csv(Sheet sheet, int firstColumn = 0)
    {
        int width = sheet.Rows.Max(row => row.Cells.Length);
        using MemoryStream content = new();
        using (CsvWriter csv = new(content))
        {
            foreach (TableRow row in sheet.Rows)
            {
                for (int column = firstColumn; column < width; column++)
                    _ = row.StoredNumber(column) is { } number ? csv.Number(number) : csv.Text(row[column]);
                csv.EndRow();
            }
        }
        return content.ToArray();
    }

    [GeneratedRegex(@"^network[_ ]series([_ ]\w+)?(?<extension>\.csv)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Name();
}
