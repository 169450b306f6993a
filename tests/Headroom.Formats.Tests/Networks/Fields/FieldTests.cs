using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>
/// Holds a reader to its table of fields: each is used, or changes nothing, or is named in a warning or a refusal.
/// A line of the table is a kind of element, an effect and some changes to the first such element of a sample. A change is
/// "field" (set to 7) or "field=value". Before it may stand what it needs, as in "model=2&amp;kv=10", and after it "~word",
/// which the message must have in the place of the field's name. One that acts "by-phase" changes the flow of a second sample,
/// which has three phases.
/// </summary>
public abstract class FieldTests
{
    private protected abstract string SampleText { get; }

    private protected virtual string PhasedText => SampleText;

    private protected abstract string Table { get; }

    /// <summary>As "table.field", all that the reader claims to know.</summary>
    private protected abstract IEnumerable<string> KnownFields { get; }

    private IEnumerable<(string Table, string Effect, string Change)> Cases =>
        from line in Table.Replace("\n ", " ").Split('\n')
        let words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        from change in words[2..]
        select (words[0], words[1], change);

    [Fact]
    public void Table_HasEveryFieldThatTheReaderKnows() => Assert.Equal(
        "", string.Join(' ', KnownFields.Except(Cases.Select(each => $"{each.Table}.{FieldOf(each.Change)}"))));

    [Fact]
    public void Read_EachFieldHasItsEffect()
    {
        string[] flaws = [.. from each in Cases let flaw = Flaw(each) where flaw is not null select $"{each}: {flaw}"];

        Assert.True(flaws.Length == 0, string.Join('\n', flaws));
    }

    private protected abstract NetworkFile Read(Elements elements);

    private static string FieldOf(string change) => change.Split('~')[0].Split('&')[^1].Split('=')[0];

    private string? Flaw((string Table, string Effect, string Change) each)
    {
        string[] parts = each.Change.Split('~'), settings = parts[0].Split('&');
        string word = parts.Length > 1 ? parts[1].Replace('+', ' ') : FieldOf(each.Change);
        Elements elements = settings[..^1]
            .Aggregate(new Elements(each.Effect == "by-phase" ? PhasedText : SampleText), (sample, setting) =>
                sample.Set(each.Table, setting));
        NetworkFile? before = null, after;
        try
        {
            before = Read(elements);
            after = Read(elements.Set(each.Table, settings[^1]));
        }
        catch (InputException refusal)
        {
            return each.Effect == "refused" && before is not null && refusal.Message.Contains(word) ? null : refusal.Message;
        }
        bool same = before.Parts().SequenceEqual(after.Parts());
        bool holds = each.Effect switch
        {
            "used" => !same && after.Parts().SequenceEqual(after.Converted().Parts()),
            "by-phase" => after.Network.HasPhases && Math.Abs(before.Solve()?.LossKw - after.Solve()?.LossKw ?? 0) > 0,
            "inert" => same && before.Assumed() == after.Assumed(),
            "always-warned" => same && after.Assumed().Contains(word),
            "phased" => after.Network.HasPhases && !before.Network.HasPhases,
            "warned" => after.Assumed().Contains(word) && before.Assumed() != after.Assumed(),
            _ => false,
        };
        return holds ? null : $"the network is {(same ? "the same" : "another")}, with the warnings: {after.Assumed()}";
    }
}
