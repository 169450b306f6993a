using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Studies.Binding;

/// <summary>Finds the file and the column of each profile that something follows.</summary>
/// <param name="given">The section <c>scenarios</c>.</param>
/// <param name="sources">At least one.</param>
/// <param name="findings">Takes what is not found, or is found twice.</param>
internal sealed class ProfileFinder(Setting given, IReadOnlyList<ScenarioSource> sources, Findings findings)
{
    /// <summary>SimBench's endings for the two columns of a load's profile.</summary>
    private const string OfP = "_pload", OfQ = "_qload";

    private readonly OrderedDictionary<string, ProfileColumn> found = [];
    private readonly Dictionary<string, string> reactive = [];
    private readonly List<string> lacking = [], foundTwice = [], withoutQ = [], unusedQ = [];

    public IReadOnlyList<ProfileColumn> Profiles => found.Values;

    /// <summary>For a profile of loads, the one that their reactive power follows, where that is another.</summary>
    public IReadOnlyDictionary<string, string> Reactive => reactive;

    /// <summary>The key to which a fault about all files is put down.</summary>
    private Setting Source => sources.Count == 1 || sources[^1].IsStored ? sources[0].Named : given["series"];

    private string FileNames => Words.List(sources.Select(source => source.File.Name).Distinct());

    private IEnumerable<string> ColumnNames =>
        sources.SelectMany(source => source.File.Columns.Select(column => source.File.Header[column]));

    /// <param name="network">Null where it could not be read.</param>
    /// <param name="ofNewGenerators">The keys that name a profile for a new generator.</param>
    public void Find(Network? network, IReadOnlyList<Setting> ofNewGenerators)
    {
        IReadOnlyList<Load> loads = network?.Loads ?? [new Load(0, 0, 0)];
        IReadOnlyList<ExistingGenerator> generators = network?.Generators ?? [];
        HashSet<string> ofLoads = [.. loads.Select(load => load.Profile)];
        HashSet<string> givingQ = [.. loads.Where(load => load.QProfile is null).Select(load => load.Profile)];
        string[] followed =
        [
            .. loads.Select(load => load.Profile)
                .Concat(generators.Where(unit => unit.HasPower).Select(unit => unit.Profile))
                .Concat(ofNewGenerators.Select(name => name.Text))
                .Concat(loads.Select(load => load.QProfile)).OfType<string>().Distinct(),
        ];
        foreach (string name in followed)
        {
            Setting? user = ofNewGenerators.FirstOrDefault(profile => profile.Text == name);
            bool isSplit = ofLoads.Contains(name) && !IsMapped(name) && !IsColumn(name) && Has(name + OfP);
            if (Locate(isSplit ? name + OfP : name) is { } column)
                found[name] = column with { Name = name, OfNewGenerators = user is not null };
            else if (user is not null && !IsMapped(name))
                NoColumn(user, name, sources.Select(source => source.File));
            else if (!IsMapped(name))
                lacking.Add(name);
            if (givingQ.Contains(name) && found.ContainsKey(name))
                FindReactive(name, isSplit);
        }
        if (lacking.Remove(Load.DefaultProfile) && network is not null)
            LacksLoad();
        Report();
        string[] known = [.. followed, .. ofLoads.SelectMany(name => new[] { name + OfP, name + OfQ })];
        foreach ((string name, Setting mapping) in sources.Select(source => source.Profiles).Prepend(given["profiles"])
            .SelectMany(profiles => profiles.Entries).ExceptBy(known, entry => entry.Key, StringComparer.OrdinalIgnoreCase))
            findings.Warn(mapping, "is a profile that nothing follows", Nearest.Remedy(name, followed));
    }

    private static string Quoted(IEnumerable<string> names) => Words.List(names.Select(name => $"'{Wording.Short(name)}'"));

    private bool IsMapped(string name) => given["profiles"][name].Given || sources.Any(source => source.Profiles[name].Given);

    private bool IsColumn(string name) => sources.Any(source => source.File.Column(name) >= 0);

    private bool Has(string name) => IsMapped(name) || IsColumn(name);

    private void FindReactive(string name, bool isSplit)
    {
        string ofQ = name + OfQ;
        if ((isSplit || IsMapped(ofQ)) && Locate(ofQ) is { } column)
        {
            found.TryAdd(ofQ, column);
            reactive[name] = ofQ;
        }
        else if (isSplit)
        {
            withoutQ.Add(name);
        }
        else if (IsColumn(ofQ))
        {
            unusedQ.Add(ofQ);
        }
    }

    /// <summary>A file's own mapping comes first, then the shared one, then the profile's name.</summary>
    private ProfileColumn? Locate(string name)
    {
        ScenarioSource[] mappers = [.. sources.Where(source => source.Profiles[name].Given)];
        Setting mapping = mappers.Length > 0 ? mappers[0].Profiles[name] : given["profiles"][name];
        string column = mapping.Text ?? mapping["column"].Text ?? name;
        ScenarioFile[] files = [.. (mappers.Length > 0 ? mappers.Take(1) : sources).Select(source => source.File)];
        ScenarioFile[] holders = [.. files.Where(file => file.Column(column) >= 0)];
        if (mappers.Length > 1)
            findings.Fault(mappers[1].Profiles[name], $"and {mapping.Path} both give the profile '{name}'", "Keep one");
        else if (holders.Length > 1)
            foundTwice.Add($"'{Wording.Short(column)}' in {Words.List(holders.Select(file => file.Name))}");
        else if (holders.Length == 0 && mapping.Given)
            NoColumn(mapping, column, files);
        double? factor = mapping["scale"].Text is null ? mapping["scale"].Number ?? 1 : null;
        return holders.Length == 0 ? null : new ProfileColumn(name, holders[0], holders[0].Column(column), factor, false);
    }

    private void NoColumn(Setting user, string column, IEnumerable<ScenarioFile> files) => findings.Fault(
        user,
        $"needs a column '{column}', which {Words.List(files.Select(file => file.Name))} "
        + $"{(files.Count() > 1 ? "do" : "does")} not have",
        Nearest.Remedy(column, ColumnNames));

    /// <summary>A column to spare is likely the load under another name, unless the study maps its profiles itself.</summary>
    private void LacksLoad()
    {
        string[] unused =
        [
            .. sources.Where(source => !source.IsStored).Select(source => source.File).SelectMany(file => file.Columns
                .Except(found.Values.Where(profile => profile.File == file).Select(profile => profile.Column))
                .Select(column => file.Header[column])),
        ];
        string? likely = Nearest.To(Load.DefaultProfile, unused);
        string remedy = $"If '{likely}' is the load, add 'profiles: {{load: {{column: {likely}, scale: peak}}}}' under scenarios";
        if (likely is not null && !found.Keys.Any(IsMapped))
            findings.Fault(
                Source,
                $"has no column 'load' in {FileNames}, and nothing uses its column '{likely}'",
                $"{remedy}; for constant loads, remove unused columns");
        else
            findings.Warn(
                Source,
                $"has no column 'load' in {FileNames}, so loads stay at their nominal power",
                likely is null ? "" : "If one of the other columns is the load, name it under scenarios.profiles");
    }

    private void Report()
    {
        if (lacking.Count > 0)
            findings.Fault(
                Source,
                $"has no column for the network's profile{(lacking.Count == 1 ? "" : "s")} {Quoted(lacking)} in {FileNames}",
                Nearest.Remedy(lacking[0], ColumnNames));
        if (foundTwice.Count > 0)
            findings.Fault(
                Source,
                $"has a column in more than one file: {foundTwice[0]}"
                + (foundTwice.Count > 1 ? $"; likewise {Words.Count(foundTwice.Count - 1, "more column")}" : ""),
                "Name the profile under the profiles of the file that is to give it, as in {file: ..., profiles: {load: load}}");
        if (withoutQ.Count > 0)
            findings.Warn(
                Source, $"has no column {Quoted(withoutQ.Select(name => name + OfQ))}, so reactive power follows the active", "");
        if (unusedQ.Count > 0)
            findings.Warn(
                Source,
                $"has {Quoted(unusedQ)}, which nothing uses: reactive power follows the active",
                $"To use it, add 'profiles: {{{unusedQ[0]}: {unusedQ[0]}}}' under scenarios");
    }
}
