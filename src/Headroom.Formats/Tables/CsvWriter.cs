using System.Buffers;
using System.Globalization;
using System.Text;

namespace Headroom.Formats.Tables;

/// <summary>Writes UTF-8 CSV with the same bytes everywhere, in which text stays text when a spreadsheet opens it.</summary>
/// <param name="stream">Left open.</param>
internal sealed class CsvWriter(Stream stream) : IDisposable
{
    // Semicolons and tabs are quoted as well, since a spreadsheet in another locale splits at them.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter writer = new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
    private bool inRow;

    /// <summary>A whole row of text, such as the header.</summary>
    public void Row(params IEnumerable<string?> cells)
    {
        foreach (string? cell in cells)
            Text(cell);
        EndRow();
    }

    public CsvWriter Text(string? text)
    {
        string cell = FormulaEscape.Apply(text ?? "");
        return Cell(cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell);
    }

    /// <summary>By default with the fewest digits that read back exactly. Null, NaN and infinity give an empty cell.</summary>
    public CsvWriter Number(double? value, string? format = null)
    {
        if (value is not { } number || !double.IsFinite(number))
            return Cell("");
        Span<char> digits = stackalloc char[384];
        number.TryFormat(digits, out int length, format, CultureInfo.InvariantCulture);
        bool negativeZero = digits[0] == '-' && !digits[1..length].ContainsAnyExcept('0', '.');
        return Cell(digits[(negativeZero ? 1 : 0)..length]);
    }

    public CsvWriter Flag(bool value) => Cell(value ? "true" : "false");

    public void EndRow()
    {
        writer.Write('\n');
        inRow = false;
    }

    public void Dispose() => writer.Dispose();

    private CsvWriter Cell(ReadOnlySpan<char> cell)
    {
        if (inRow)
            writer.Write(',');
        writer.Write(cell);
        inRow = true;
        return this;
    }
}
