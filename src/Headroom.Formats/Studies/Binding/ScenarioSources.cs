using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Series;
using Headroom.Formats.Studies.Keys;

namespace Headroom.Formats.Studies.Binding;

/// <summary>A file from which a study takes profiles.</summary>
/// <param name="File">As it was read.</param>
/// <param name="Named">The key that names it.</param>
/// <param name="Profiles">Its own <c>profiles</c>, which may be left out.</param>
/// <param name="IsStored">Whether it came with the network.</param>
internal sealed record ScenarioSource(ScenarioFile File, Setting Named, Setting Profiles, bool IsStored = false);

/// <summary>Reads the files that the keys under <c>scenarios</c> name, each by its own keys or the shared ones.</summary>
internal sealed class ScenarioSources(Setting given, NamedFiles named, Findings findings)
{
    private readonly Setting series = given["series"], table = given["table"], fromNetwork = given["from_network"];

    /// <summary>The network's series, if the study asks for them, and its own files. Null where one is faulty.</summary>
    /// <param name="stored">Null where the network could not be read.</param>
    public List<ScenarioSource>? Read(IReadOnlyList<StoredSeries>? stored)
    {
        int faults = findings.Faults.Count;
        CheckKeys(stored);
        Setting[] entries = series.Items.Count > 0 ? [.. series.Items] : series.Given ? [series] : table.Given ? [table] : [];
        IReadOnlyList<StoredSeries> taken = fromNetwork.Flag == true ? stored ?? [] : [];
        Clock? shared = ClockOf(given["clock"]);
        List<ScenarioSource> sources = [];
        // The tables of one network are on one clock, though they seldom say which.
        SeriesLayout ofNetwork = new(ScenarioFileKind.Series)
        {
            UsualClock = shared ?? (entries.Length == 0 ? Clock.Parse("local") : null),
            Year = given["year"].Count,
            Missing = MissingCodes(given["missing"]),
        };
        foreach (StoredSeries each in taken)
        {
            if (findings.Faults.Collect(() => named.Scenarios(each, ofNetwork)) is { } file)
                sources.Add(new ScenarioSource(file, fromNetwork, fromNetwork["profiles"], IsStored: true));
        }
        foreach (Setting entry in entries)
        {
            Setting path = entry.Text is null ? entry["file"] : entry;
            SeriesLayout layout = Layout(entry, shared, isAlone: entries.Length + taken.Count == 1);
            if (path.Text is not null && findings.Faults.Collect(() => named.Scenarios(path, layout)) is { } file)
                sources.Add(new ScenarioSource(file, path, entry["profiles"]));
        }
        bool whole = sources.Count == entries.Length + taken.Count && !(fromNetwork.Flag == true && stored is null);
        return whole && !given.Faulty && findings.Faults.Count == faults ? sources : null;
    }

    private static MissingCodes? MissingCodes(Setting codes) =>
        codes.Given ? new([.. codes.Items.Select(code => code.Text).OfType<string>()]) : null;

    private void CheckKeys(IReadOnlyList<StoredSeries>? stored)
    {
        if (series.Given && table.Given)
            findings.Fault(table, "and scenarios.series are both given", "Keep one");
        if (fromNetwork.Flag == true && table.Given)
            findings.Fault(table, "has no times on which to join it to the network's series", "Keep it or from_network");
        if (fromNetwork.Flag == true && stored is [])
            findings.Fault(
                fromNetwork,
                "asks for the network's own series, and its file holds none",
                "Name a file under scenarios.series instead");
        if (!fromNetwork.Given && stored is [_, ..])
            findings.Warn(
                fromNetwork,
                $"is not set, so the series that the network holds ({Words.List(stored.Select(each => each.Name))}) are not used",
                "Set it to true to use them, or to false");
        if (series.Given || table.Given || fromNetwork.Flag == true || fromNetwork.Faulty)
            return;
        foreach (Setting key in ScenarioKeys.OfFile.Select(key => given[key.Name]).Append(given["step"]).Where(key => key.Given))
            findings.Fault(key, "describes a file, and none is given", "Give scenarios.series or scenarios.table");
    }

    private SeriesLayout Layout(Setting entry, Clock? shared, bool isAlone)
    {
        Setting Key(string name) => entry[name].Given ? entry[name] : given[name];
        return new SeriesLayout(
            series.Given ? ScenarioFileKind.Series : ScenarioFileKind.Table,
            Key("sheet").Text,
            Key("time_column").Text,
            Key("date_order").Choice<DateOrder>())
        {
            DecimalMark = Key("decimal_mark").Choice<DecimalMark>(),
            Stamps = Key("stamps").Choice<Stamps>(),
            Clock = ClockOf(entry["clock"]) ?? (isAlone ? shared : null),
            UsualClock = shared,
            Year = Key("year").Count,
            Missing = MissingCodes(Key("missing")),
        };
    }

    private Clock? ClockOf(Setting key)
    {
        Clock? clock = key.Text is null ? null : Clock.Parse(key.Text);
        if (key.Text is not null && clock is null)
            findings.Fault(
                key,
                $"is '{Wording.Short(key.Text)}', which is no offset, and no time zone that this machine knows",
                "Give utc, an offset such as UTC+1, a zone such as Europe/Berlin, or local");
        return clock;
    }
}
