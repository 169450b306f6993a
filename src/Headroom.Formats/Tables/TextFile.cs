using System.Text;
using System.Text.Unicode;
using Headroom.Formats.Inputs;

namespace Headroom.Formats.Tables;

/// <summary>The one place where the bytes of an input become text.</summary>
internal static class TextFile
{
    public const int MaxBytes = 1000 << 20;

    /// <summary>Old DOS programs end a file with Ctrl-Z.</summary>
    private const char EndOfFile = '\u001A';

    /// <summary>
    /// Follows a byte-order mark; without one it recognises UTF-16 and UTF-8, and takes anything else as Windows-1252,
    /// which it adds to <paramref name="assumptions"/>.
    /// </summary>
    /// <exception cref="InputException">The file is too large, or is not text.</exception>
    public static string Decode(byte[] content, string file, ICollection<Fault>? assumptions = null)
    {
        RefuseOversize(content, file);
        Encoding? encoding = content switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 0, 0, _, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, _, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(content) ? Encoding.UTF8 : null,
        };
        if (encoding is null)
        {
            encoding = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
            content = content is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : content;
            assumptions?.Add(new Fault(
                file, "", "the text is not Unicode, and was read as Windows-1252", "If names look wrong, save it as UTF-8"));
        }
        string text = encoding.GetString(content).TrimStart('\uFEFF').TrimEnd(EndOfFile, '\0');
        return text.Contains('\0')
            ? throw new InputException(file, "", "this is not a text file", "Save it as text, in UTF-8")
            : text;
    }

    /// <summary>What <see cref="Decode"/> gives, as UTF-8. A file that is UTF-8 already is not copied.</summary>
    public static ReadOnlyMemory<byte> AsUtf8(byte[] content, string file, ICollection<Fault> assumptions)
    {
        RefuseOversize(content, file);
        if (content.Contains((byte)0) || !Utf8.IsValid(content))
            return Encoding.UTF8.GetBytes(Decode(content, file, assumptions));
        ReadOnlyMemory<byte> text = content;
        while (text.Span.StartsWith(Encoding.UTF8.Preamble))
            text = text[Encoding.UTF8.Preamble.Length..];
        return text.TrimEnd((byte)EndOfFile);
    }

    public static void RefuseOversize(byte[] content, string file)
    {
        if (content.Length > MaxBytes)
            throw new InputException(
                file, "", $"the file is larger than the limit of {MaxBytes >> 20} MB", "Leave out what is not needed");
    }
}
