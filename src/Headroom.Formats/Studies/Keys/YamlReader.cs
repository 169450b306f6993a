using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Headroom.Formats.Studies.Keys;

/// <summary>
/// Builds values from YamlDotNet's events. Its own document model would stop at the first repeated key, and has no
/// bound on what aliases expand to. Tags are ignored, so nothing is ever made by a type's name.
/// </summary>
internal sealed partial class YamlReader
{
    public const int MaxDepth = 32;
    public const int MaxValues = 1_000_000;

    private const string MergeKey = "<<";

    private readonly Dictionary<string, YamlValue> anchors = [];
    private readonly Parser parser;
    private readonly Findings findings;
    private long merged;

    private YamlReader(string text, Findings findings) =>
        (parser, this.findings) = (new Parser(new StringReader(text)), findings);

    /// <summary>A repeated key is a finding, and its first value counts. JSON is read as the YAML that it also is.</summary>
    /// <exception cref="InputException">The text is not YAML, or is past a limit.</exception>
    public static YamlValue Read(string text, Findings findings, string language = "YAML")
    {
        YamlReader reader = new(Spacing().Replace(text, spacing => spacing.Value.Replace('\u00A0', ' ')), findings);
        try
        {
            return reader.Document();
        }
        // The scanner reports some broken texts by the exception of the step that they trip.
        catch (Exception exception) when (exception is YamlException or InvalidOperationException or ArgumentException)
        {
            int line = (int)((exception as YamlException)?.Start.Line ?? reader.parser.Current?.End.Line ?? 1);
            string cause = exception is YamlException ? $": {exception.Message.TrimEnd('.')}" : " from here on";
            bool tabs = text.ReplaceLineEndings("\n").Split('\n').Any(row => row.TrimStart(' ').StartsWith('\t'));
            throw findings.Refusal(
                line, $"this is not valid {language}{cause}", tabs && language == "YAML"
                    ? "Indent with spaces, not tabs"
                    : "Check the indentation, brackets, quotes and colons");
        }
    }

    /// <summary>Text that is pasted from a web page or a document has no-break spaces where YAML needs plain ones.</summary>
    [GeneratedRegex(@"(?:^|[:,-])[ \u00A0]+", RegexOptions.Multiline)]
    private static partial Regex Spacing();

    private YamlValue Document()
    {
        parser.Consume<StreamStart>();
        YamlValue? document = null;
        while (parser.TryConsume<DocumentStart>(out _))
        {
            YamlValue value = Value(0);
            parser.Consume<DocumentEnd>();
            if (value is not YamlScalar { Text: null })
                document = document is null
                    ? value
                    : throw findings.Refusal(value.Line, "a second document starts here", "Keep one in a file");
        }
        return document ?? throw findings.Refusal(1, "the file is empty", "Check that it was saved");
    }

    private YamlValue Value(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return anchors.GetValueOrDefault(alias.Value.Value) ?? throw findings.Refusal(
                (int)alias.Start.Line,
                $"the alias *{Wording.Short(alias.Value.Value)} has no finished anchor above it",
                "Define it first, or quote the text");
        }
        NodeEvent start = parser.Consume<NodeEvent>();
        int line = (int)start.Start.Line;
        YamlValue? value = depth > MaxDepth ? null : start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new YamlScalar(line, null),
            Scalar scalar => new YamlScalar(line, scalar.Value.Trim()),
            SequenceStart => List(line, depth),
            _ => Map(line, depth),
        };
        if (value is null || depth + value.Depth > MaxDepth)
            throw findings.Refusal(line, $"values are nested more than {MaxDepth} deep", "Check the brackets and aliases");
        if (value.Size > MaxValues)
            throw TooLarge(line);
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor.Value] = value;
        return value;
    }

    private YamlList List(int line, int depth)
    {
        List<YamlValue> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(Value(depth + 1));
        return new YamlList(line, items);
    }

    private YamlMap Map(int line, int depth)
    {
        OrderedDictionary<string, YamlEntry> entries = new(StringComparer.OrdinalIgnoreCase);
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            (YamlValue key, YamlValue value) = (Value(depth + 1), Value(depth + 1));
            if (key is not YamlScalar { Text: { } name })
                findings.Fault(key.Line, "a key must be a word", "Check the brackets and colons");
            else if (!entries.TryAdd(name, new YamlEntry(key.Line, name, value)))
                findings.Fault(
                    key.Line, $"the key '{Wording.Short(name)}' is a duplicate of that on line {entries[name].Line}", "Keep one");
        }
        if (entries.Remove(MergeKey, out YamlEntry? merge))
            Merge(merge, entries);
        return new YamlMap(line, [.. entries.Values]);
    }

    private void Merge(YamlEntry merge, OrderedDictionary<string, YamlEntry> entries)
    {
        if ((merged += merge.Value.Size) > MaxValues)
            throw TooLarge(merge.Line);
        foreach (YamlValue source in (merge.Value as YamlList)?.Items ?? [merge.Value])
        {
            if (source is not YamlMap)
                findings.Fault(merge.Line, $"{MergeKey} merges only sets of keys", "Give it an alias of one");
            foreach (YamlEntry entry in (source as YamlMap)?.Entries ?? [])
                entries.TryAdd(entry.Key, entry);
        }
    }

    private InputException TooLarge(int line) =>
        findings.Refusal(line, $"this holds more than {MaxValues} values once its aliases are expanded", "Use fewer aliases");
}
