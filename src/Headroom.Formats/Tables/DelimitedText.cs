using CsvHelper;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Tables;

/// <summary>Splits text into rows of cells.</summary>
internal static class DelimitedText
{
    /// <summary>In order of preference: a comma comes last because it may be a decimal mark.</summary>
    public const string Separators = "\t;|,";

    /// <summary>The rows that are not empty. An unclosed quote, or a row of too many cells, adds a fault and ends them.</summary>
    public static IEnumerable<TableRow> Rows(string text, char separator, string file, ICollection<Fault> faults)
    {
        bool runaway = false;
        using CsvReader reader = CsvReader.FromText(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            // A stray quote within a line, as in 5" pipe, is only text. One that swallows the next lines would hide rows.
            OnMalformedRecord = bad =>
                runaway |= bad.Reason == CsvMalformedReason.UnterminatedQuote || bad.RawRecord.AsSpan().ContainsAny('\r', '\n'),
        });
        while (reader.Read())
        {
            int line = (int)reader.LineNumber;
            if (runaway || reader.FieldCount > TableReader.MaxColumns)
            {
                faults.Add(runaway
                    ? new Fault(file, $"row {line}", "a quote opens here and is not closed", "Close it, or remove it")
                    : new Fault(
                        file, $"row {line}", $"the row has more than {TableReader.MaxColumns} cells", "Check its separators"));
                yield break;
            }
            string[] cells = new string[reader.FieldCount];
            for (int column = 0; column < cells.Length; column++)
                cells[column] = FormulaEscape.Undo(reader.GetString(column).Trim());
            if (cells.Any(cell => cell.Length > 0))
                yield return new TableRow(line, cells);
        }
    }
}
