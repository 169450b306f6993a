using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Tables;

internal sealed record Sheet(string Name, IReadOnlyList<TableRow> Rows);

/// <summary>The values in an Excel workbook (.xlsx, .xlsm, .xlsb or .xls). Formulas give their saved results.</summary>
internal static class Workbook
{
    private const long MaxUnpackedBytes = 1L << 30;
    private const long MaxCells = 100_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Recognises(byte[] content) => content is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The sheets that are not empty.</summary>
    public static IReadOnlyList<Sheet> Read(byte[] content, string file)
    {
        TextFile.RefuseOversize(content, file);
        try
        {
            if (content[0] == 0x50)
                RefuseOversizeArchive(content, file);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(content));
            List<Sheet> sheets = [];
            long cells = 0;
            do
            {
                cells += (long)reader.RowCount * Math.Max(1, reader.FieldCount);
                if (cells > MaxCells)
                    throw new InputException(
                        file,
                        $"sheet {reader.Name}",
                        $"the sheets span more than {MaxCells} cells",
                        "Delete unused rows and columns");
                sheets.Add(new Sheet(reader.Name ?? "", [.. Rows(reader)]));
            }
            while (reader.NextResult());
            return [.. sheets.Where(sheet => sheet.Rows.Count > 0)];
        }
        // The library reports a damaged file through whatever exception its decoding happens to meet.
        catch (Exception exception) when (exception is not InputException)
        {
            throw new InputException(
                file, "", $"this is not a workbook that can be read ({exception.Message.TrimEnd('.')})",
                "Save it as .xlsx, with no password");
        }
    }

    private static void RefuseOversizeArchive(byte[] content, string file)
    {
        using ZipArchive archive = new(new MemoryStream(content));
        if (archive.Entries.Sum(entry => entry.Length) > MaxUnpackedBytes)
            throw new InputException(
                file, "", $"the workbook unpacks to more than {MaxUnpackedBytes >> 20} MB", "Leave out what is not needed");
    }

    private static IEnumerable<TableRow> Rows(IExcelDataReader reader)
    {
        for (int number = 1; reader.Read(); number++)
        {
            int width = reader.FieldCount;
            while (width > 0 && ValueAt(reader, width - 1) is null)
                width--;
            object?[] values = [.. Enumerable.Range(0, width).Select(column => ValueAt(reader, column))];
            string[] cells = [.. values.Select(Text)];
            if (cells.Any(cell => cell.Length > 0))
                yield return new TableRow(number, cells, [.. values.Select(Number)]);
        }
    }

    /// <summary>The library gives nothing for a formula that failed, which would pass for a blank cell.</summary>
    private static object? ValueAt(IExcelDataReader reader, int column) => reader.GetCellError(column) switch
    {
        null => reader.GetValue(column),
        CellError.NA => "#N/A",
        CellError.DIV0 => "#DIV/0!",
        CellError.NAME => "#NAME?",
        CellError error => $"#{error}!",
    };

    private static double? Number(object? value) => value switch
    {
        double number when double.IsFinite(number) => number,
        int number => number,
        _ => null,
    };

    private static string Text(object? value) => value switch
    {
        // A sheet keeps time as a fraction of a day, which can fall just short of the second that was typed.
        DateTime time => time.AddMilliseconds(500).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        _ => FormulaEscape.Undo((Convert.ToString(value, CultureInfo.InvariantCulture) ?? "").Trim()),
    };
}
