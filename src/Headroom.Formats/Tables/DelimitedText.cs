using CsvHelper;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Tables;

/// <summary>Splits UTF-8 text into rows of cells.</summary>
internal static class DelimitedText
{
    /// <summary>In order of preference: a comma comes last because it may be a decimal mark.</summary>
    public const string Separators = "\t;|,";

    /// <summary>The separators that stand outside quotes in the first lines.</summary>
    public static IEnumerable<char> SeparatorsIn(ReadOnlySpan<byte> text, int lines)
    {
        HashSet<char> found = [];
        bool quoted = false;
        for (int at = 0; at < text.Length && lines > 0; at++)
        {
            char c = (char)text[at];
            if (c is '\n' or '\r')
                (quoted, lines) = (false, at > 0 && text[at - 1] > ' ' ? lines - 1 : lines);
            else if (c == '"')
                quoted = !quoted;
            else if (!quoted && Separators.Contains(c))
                found.Add(c);
        }
        return Separators.Where(found.Contains);
    }

    /// <summary>The rows that are not empty. An unclosed quote, or a row of too many cells, adds a fault and ends them.</summary>
    public static IEnumerable<TableRow> Rows(ReadOnlyMemory<byte> text, char separator, string file, ICollection<Fault> faults)
    {
        bool runaway = false;
        using CsvReader reader = CsvReader.Create(text, new CsvReaderOptions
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
            TableRow row = reader.RawRecord.Contains((byte)'"') ? Unquoted(reader) : InPlace(reader, text);
            if (row.IsFilledFrom(0))
                yield return row;
        }
    }

    private static TableRow InPlace(CsvReader reader, ReadOnlyMemory<byte> text)
    {
        int[] ends = new int[reader.FieldCount];
        for (int column = 0, end = -1; column < ends.Length; column++)
            ends[column] = end += 1 + reader.GetRawSpan(column).Length;
        return new TableRow((int)reader.LineNumber, text.Slice((int)reader.ByteOffset, reader.RawRecord.Length), ends);
    }

    private static TableRow Unquoted(CsvReader reader)
    {
        (byte[] cells, int[] ends) = (new byte[reader.RawRecord.Length], new int[reader.FieldCount]);
        for (int column = 0, end = -1; column < ends.Length; column++)
        {
            ReadOnlySpan<byte> cell = reader.GetSpan(column);
            cell.CopyTo(cells.AsSpan(end + 1));
            ends[column] = end += 1 + cell.Length;
        }
        return new TableRow((int)reader.LineNumber, cells, ends);
    }
}
