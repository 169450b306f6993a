using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Keys;

namespace Headroom.Formats.Studies;

/// <summary>
/// Expands the campaign key into one document for each combination. An axis is a study key with a list of values, or a
/// name of the user's own with named sets of changes, for keys that vary together. A file with no campaign has no axes.
/// </summary>
internal sealed partial class Campaign
{
    public const int MaxStudies = 1000;

    private const string Key = "campaign";
    private const long MaxTotalValues = 20_000_000;
    private const int MaxFolderLength = 60;

    private readonly YamlValue document;
    private readonly List<(string Key, Choice[] Choices)> axes = [];

    private Campaign(YamlValue document) => this.document = document;

    public IReadOnlyList<string> Keys => [.. axes.Select(axis => axis.Key)];

    /// <summary>A faulty axis is reported and left out, so that the rest of the file is still checked.</summary>
    public static Campaign Of(YamlValue document, Findings findings)
    {
        if (document is not YamlMap root || root[Key] is null or YamlScalar { Text: null })
            return new Campaign(document);
        Campaign campaign = new(new YamlMap(root.Line, [.. root.Entries.Where(entry => !entry.Is(Key))]));
        Setting given = StudyKeys.Root.Find(Key)!.Shape.Check(WithoutNestedKeys(root[Key]!, findings), Key, findings);
        foreach ((string key, Setting axis) in given.Entries.Where(entry => !entry.Value.Faulty))
            campaign.Add(key, axis, findings);
        double studies = campaign.axes.Aggregate(1.0, (product, axis) => product * axis.Choices.Length);
        if (studies > MaxStudies)
            throw findings.Refusal(
                given.Line,
                $"the campaign has {studies} studies, and may have at most {MaxStudies}",
                "Vary fewer keys, or split it");
        return studies * document.Size > MaxTotalValues
            ? throw findings.Refusal(
                given.Line, $"the campaign's studies hold more than {MaxTotalValues} values in all", "Split it")
            : campaign;
    }

    public IEnumerable<Variant> Variants()
    {
        IEnumerable<Choice[]> combinations = [[]];
        foreach ((_, Choice[] choices) in axes)
            combinations = [.. combinations.SelectMany(earlier => choices.Select(choice => (Choice[])[.. earlier, choice]))];
        return combinations.Select((chosen, index) => new Variant(
            document,
            [.. chosen.SelectMany(choice => choice.Changes)],
            [.. chosen.Select(choice => choice.Label)],
            string.Join(", ", Keys.Zip(chosen, (key, choice) => $"{key}: {Wording.Short(choice.Label)}")),
            axes.Count == 0 ? "" : Folder(index, chosen)));
    }

    /// <summary>A set of keys under a study key is a slip: it would be taken for named sets of changes.</summary>
    private static YamlValue WithoutNestedKeys(YamlValue axes, Findings findings)
    {
        if (axes is not YamlMap map)
            return axes;
        YamlEntry[] nested =
            [.. map.Entries.Where(axis => axis.Value is YamlMap && StudyKeys.Root.Find(axis.Key.Split('.')[0]) is not null)];
        foreach (YamlEntry axis in nested)
            findings.Fault(
                axis.Line,
                $"{Key}.{axis.Key} must be a list of values",
                "Join nested keys with a point, such as search.seed: [1, 2]");
        return new YamlMap(map.Line, [.. map.Entries.Except(nested)]);
    }

    private static string Folder(int index, Choice[] chosen)
    {
        string words =
            Unsafe().Replace(string.Join('-', chosen.Select(choice => choice.Label)).ToLowerInvariant(), "-").Trim('-');
        return string.Create(CultureInfo.InvariantCulture, $"{index + 1:000}-{words[..Math.Min(words.Length, MaxFolderLength)]}")
            .TrimEnd('-', '.');
    }

    private void Add(string key, Setting axis, Findings findings)
    {
        if (axis.Items.Count > 0)
        {
            if (KeyPath.Parse(key, axis.Line, findings) is not { } path)
                return;
            foreach (Change earlier in axes.SelectMany(other => other.Choices).SelectMany(choice => choice.Changes)
                .Where(change => path.Covers(change.Path)).Take(1))
                findings.Fault(axis, $"would undo the change of {earlier.Path}", "Vary only one of them, or put this one first");
            Choice[] choices =
            [
                .. axis.Items.Select(item => (YamlValue)item.Value!)
                .Select(value => new Choice($"{value}", [new Change(path, value)])),
            ];
            foreach (string repeated in choices.CountBy(choice => choice.Label).Where(count => count.Value > 1)
                .Select(count => count.Key))
                findings.Fault(axis, $"has the value '{Wording.Short(repeated)}' twice", "Keep one");
            axes.Add((key, choices));
        }
        else
        {
            axes.Add((key, [.. axis.Entries.Select(named => new Choice(named.Key, [.. Changes(named.Value, findings)]))]));
        }
    }

    private static IEnumerable<Change> Changes(Setting named, Findings findings)
    {
        foreach ((string key, Setting value) in named.Entries)
        {
            if (KeyPath.Parse(key, value.Line, findings) is { } path)
                yield return new Change(path, (YamlValue)value.Value!);
        }
    }

    [GeneratedRegex(@"(?:[^a-z0-9_.]|\.{2,})+")]
    private static partial Regex Unsafe();

    private sealed record Choice(string Label, Change[] Changes);
}

internal sealed record Change(KeyPath Path, YamlValue Value);

/// <summary>One combination of a campaign's choices. <paramref name="Label"/> names it in messages.</summary>
internal sealed record Variant(
    YamlValue Document, IReadOnlyList<Change> Changes, IReadOnlyList<string> Values, string Label, string Folder)
{
    public YamlValue Apply(Findings findings) =>
        Changes.Aggregate(Document, (document, change) => change.Path.Set(document, change.Value, findings));
}
