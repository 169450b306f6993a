using System.Globalization;
using System.Text;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Networks.Matpower;

/// <summary>A cursor in MATLAB source, which also bounds the work that the source may ask for.</summary>
/// <param name="text">With '\n' for every line ending.</param>
/// <param name="file">The name for faults.</param>
internal sealed class MatlabText(string text, string file)
{
    public const char End = '\0';

    private int at;
    private long cellsLeft = 1_000_000 + (50L * text.Length);

    public int Line { get; private set; } = 1;

    /// <summary>Whether white space came just before the cursor, which between brackets can part two elements.</summary>
    public bool AfterSpace => at > 0 && char.IsWhiteSpace(text[at - 1]);

    public char Ahead(int offset) => at + offset < text.Length ? text[at + offset] : End;

    /// <summary>The next character that is not a space, a comment or a continuation. The end of a line counts.</summary>
    public char Peek()
    {
        while (true)
        {
            char next = Ahead(0);
            if (next != '\n' && char.IsWhiteSpace(next))
            {
                at++;
            }
            else if (next is '%' or '#')
            {
                SkipComment();
            }
            else if (next == '.' && Ahead(1) == '.' && Ahead(2) == '.')
            {
                at = LineEnd();
                Advance();
            }
            else
            {
                return next;
            }
        }
    }

    public void Advance()
    {
        Line += Ahead(0) == '\n' ? 1 : 0;
        at = Math.Min(at + 1, text.Length);
    }

    public bool Take(char expected)
    {
        if (Peek() != expected)
            return false;
        Advance();
        return true;
    }

    public void Expect(char expected)
    {
        if (!Take(expected))
            throw NotUnderstood($"'{expected}' is expected");
    }

    /// <summary>A name with its fields, such as mpc.bus.</summary>
    public string Name()
    {
        if (!char.IsAsciiLetter(Peek()))
            throw NotUnderstood(Peek() == End ? "the file ends too soon" : "a name or a number is expected");
        int start = at;
        while (char.IsAsciiLetterOrDigit(Ahead(0)) || Ahead(0) == '_' || (Ahead(0) == '.' && char.IsAsciiLetter(Ahead(1))))
            at++;
        return text[start..at];
    }

    public double Number()
    {
        int start = at;
        while (char.IsAsciiDigit(Ahead(0)) || (Ahead(0) == '.' && Ahead(1) is not ('*' or '/' or '^' or '.')))
            at++;
        if (Ahead(0) is 'e' or 'E' or 'd' or 'D')
        {
            at += Ahead(1) is '+' or '-' ? 2 : 1;
            while (char.IsAsciiDigit(Ahead(0)))
                at++;
        }
        string digits = text[start..at].Replace('d', 'e').Replace('D', 'e');
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && !char.IsLetter(Ahead(0))
            ? value
            : throw NotUnderstood("a number is malformed");
    }

    public string Quoted()
    {
        char quote = text[at++];
        StringBuilder value = new();
        for (; Ahead(0) != quote || Ahead(1) == quote; at += Ahead(0) == quote ? 2 : 1)
            value.Append(Ahead(0) is '\n' or End ? throw NotUnderstood("a quote is not closed") : Ahead(0));
        at++;
        return value.ToString();
    }

    /// <summary>A matrix of zeros, if the file has not yet asked for far more than a case of its size needs.</summary>
    public Matrix Allocate(double rows, double columns)
    {
        if (!(rows >= 0 && columns >= 0))
            throw NotUnderstood("a size is negative or not a number");
        if (Math.Max(1, rows) * Math.Max(1, columns) > Math.Min(cellsLeft, 1 << 27))
            throw new InputException(
                file,
                $"line {Line}",
                "the statements compute far more numbers than the file holds",
                "Save the case with savecase");
        cellsLeft -= Math.Max(1, (long)rows) * Math.Max(1, (long)columns);
        return new Matrix((int)rows, (int)columns, new double[(int)rows * (int)columns]);
    }

    public InputException NotUnderstood(string why)
    {
        int start = at == 0 ? 0 : text.LastIndexOf('\n', at - 1) + 1;
        string line = string.Join(
            ' ', text[start..Math.Min(LineEnd(), start + 100)].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return new InputException(
            file, $"line {Line}", $"'{line}' is not understood: {why}",
            "Correct it, or load the case in MATPOWER and write it out with savecase");
    }

    public InputException Misshapen(int line, string cause) =>
        new(file, $"line {line}", cause, "Give every row as many, with a point for the decimal mark");

    private int LineEnd() => text.IndexOf('\n', at) is >= 0 and int end ? end : text.Length;

    /// <summary>To the end of the line; or, where %{ stands alone on it, to the end of the line that closes the block.</summary>
    private void SkipComment()
    {
        int depth = 0;
        for (at = text.LastIndexOf('\n', at) + 1; ; Advance())
        {
            depth += text.AsSpan(at..LineEnd()).Trim() switch { "%{" or "#{" => 1, "%}" or "#}" => -1, _ => 0 };
            at = LineEnd();
            if (depth <= 0 || at == text.Length)
                return;
        }
    }
}
