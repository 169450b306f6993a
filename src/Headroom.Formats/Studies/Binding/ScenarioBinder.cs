using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Studies.Binding;

/// <summary>Finds a column for each profile that something follows, and keeps only those: no other sways a reduction.</summary>
internal sealed class ScenarioBinder(Setting root, NamedFiles named, Findings findings)
{
    /// <summary>A meter shows a plant's own use at night as a little below 0: up to this share of its peak.</summary>
    private const double StandbyShare = 0.02;

    private static readonly string[] FileKeys = ["sheet", "time_column", "date_order", "profiles"];

    private readonly Setting given = root["scenarios"];
    private readonly Setting[] generatorProfiles =
        [.. root["generators"].Items.Select(group => group["profile"]).Where(name => name.Text is not null)];

    public ScenarioSettings Bind(Network? network)
    {
        (Setting sample, Setting reduce) = (given["sample"], given["reduce"]);

        return new ScenarioSettings(Table(network) ?? ScenarioTable.Nominal)
        {
            Sample = sample["count"].Whole is { } draws
                ? new Sampling(draws, sample["load_spread"].Number ?? 0, sample["seed"].Whole ?? 1)
                : null,
            LoadScale = given["load_scale"].Number ?? 1,
            Reduce = reduce["count"].Count is { } kept
                ? new Reduction(reduce["method"].Choice<ReductionMethod>() ?? ReductionMethod.Backward, kept)
                : null,
        };
    }

    private ScenarioTable? Table(Network? network)
    {
        (Setting series, Setting table) = (given["series"], given["table"]);
        Setting source = series.Given ? series : table;
        if (series.Given && table.Given)
            findings.Fault(table, "and scenarios.series are both given", "Keep one");
        if (!source.Given && !given.Faulty)
        {
            foreach (Setting key in FileKeys.Select(key => given[key]).Where(key => key.Given))
                findings.Fault(key, "describes a file, and none is given", "Give scenarios.series or scenarios.table");
            foreach (Setting profile in generatorProfiles)
                findings.Warn(profile, $"is '{profile.Text}', which is 1 throughout, as there is no series or table", "");
        }
        SeriesLayout layout = new(
            series.Given ? ScenarioFileKind.Series : ScenarioFileKind.Table,
            given["sheet"].Text,
            given["time_column"].Text,
            given["date_order"].Choice<DateOrder>());
        if (source.Text is null || findings.Faults.Collect(() => named.Scenarios(source, layout)) is not { } file)
            return null;
        findings.Warnings.AddRange(file.Warnings);
        Profile[] profiles = [.. Profiles(file, source, network)];
        double[][] columns = [.. profiles.Select(profile => findings.Faults.Collect(() => Values(file, profile)) ?? [])];
        if (findings.Faults.Count > 0)
            return null;
        return named.Once(
            (file, string.Join('\n', profiles.AsEnumerable())),
            () => file.ToTable([.. profiles.Select(profile => profile.Name)], columns));
    }

    private List<Profile> Profiles(ScenarioFile file, Setting source, Network? network)
    {
        IEnumerable<string> ofLoads = network?.Loads.Select(load => load.Profile) ?? [Load.DefaultProfile];
        IEnumerable<string> ofGenerators = network?.Generators.Select(generator => generator.Profile).OfType<string>() ?? [];
        string[] followed = [.. ofLoads.Concat(ofGenerators).Concat(generatorProfiles.Select(name => name.Text!)).Distinct()];
        string[] columns = [.. file.Columns.Select(column => file.Header[column])];
        List<Profile> profiles = [];
        bool lacksLoad = false;
        foreach (string name in followed)
        {
            Setting mapping = given["profiles"][name];
            string? mapped = mapping.Text ?? mapping["column"].Text;
            Setting? user = Array.Find(generatorProfiles, profile => profile.Text == name);
            if (file.Column(mapped ?? name) is >= 0 and int column)
                profiles.Add(
                    new Profile(
                        name, column, mapping["scale"].Text is null ? mapping["scale"].Number ?? 1 : null, user is not null));
            else if (mapping.Given || user is not null)
                findings.Fault(
                    mapping.Given ? mapping : user!,
                    $"needs a column '{mapped ?? name}', which {source.Text} does not have",
                    Nearest.Remedy(mapped ?? name, columns));
            else if (name != Load.DefaultProfile)
                findings.Fault(
                    source, $"has no column for the network's profile '{name}' in {source.Text}", Nearest.Remedy(name, columns));
            else
                lacksLoad = true;
        }

        string[] unused =
            [.. file.Columns.Except(profiles.Select(profile => profile.Column)).Select(column => file.Header[column])];
        if (lacksLoad && unused.Length > 0 && network is not null)
        {
            string likely = Nearest.To(Load.DefaultProfile, unused)!;
            findings.Fault(
                source,
                $"has no column 'load' in {source.Text}, and nothing uses its column '{likely}'",
                $"If that is the load, add 'profiles: {{load: {{column: {likely}, scale: peak}}}}' under scenarios; "
                + "for constant loads, remove unused columns");
        }
        else if (lacksLoad && network is not null)
        {
            findings.Warn(source, $"has no column 'load' in {source.Text}, so loads stay at their nominal power", "");
        }
        foreach ((string name, Setting mapping) in given["profiles"].Entries
            .ExceptBy(followed, entry => entry.Key, StringComparer.OrdinalIgnoreCase))
            findings.Warn(mapping, "is a profile that nothing follows", Nearest.Remedy(name, followed));
        return profiles;
    }

    private double[] Values(ScenarioFile file, Profile profile)
    {
        ProfileColumn column = named.Once((file, profile), () => Scaled(file, profile));
        findings.Warnings.AddRange(column.Warnings);
        return column.Values;
    }

    private static ProfileColumn Scaled(ScenarioFile file, Profile profile)
    {
        double[] measured = file.Values(profile.Column);
        double peak = measured.Max(Math.Abs);
        double[] values =
            [.. measured.Select(value => profile.Factor is { } factor ? value * factor : peak > 0 ? value / peak : 0)];
        (int lowest, int highest) = (Array.IndexOf(values, values.Min()), Array.IndexOf(values, values.MaxBy(Math.Abs)));
        List<Fault> warnings = [];
        if (Math.Abs(values[highest]) > ScenarioFile.PlausiblePeak)
        {
            warnings.Add(At(
                highest,
                $"reaches {values[highest]:G6}, and multiplies nominal power",
                $"If it is in kW, MW or percent, add "
                + $"'profiles: {{{profile.Name}: {{column: {file.Header[profile.Column]}, scale: peak}}}}' under scenarios"));
        }
        if (peak == 0)
            warnings.Add(At(0, "is 0 in every row", ""));
        if (profile.OfNewGenerators && values[lowest] < 0)
        {
            if (values[lowest] < -StandbyShare * values[highest] || highest == lowest)
                throw new InputException(
                    [
                        At(
                            lowest,
                            $"is {values[lowest]:G6}, but a generator's available power cannot be negative",
                            "If the column counts output as negative, give it a negative scale"),
                    ]);
            warnings.Add(At(lowest, $"is a little below 0 in {values.Count(value => value < 0)} rows, which count as 0", ""));
            values = [.. values.Select(value => Math.Max(0, value))];
        }
        return new ProfileColumn(values, warnings);

        Fault At(int row, string predicate, string remedy) =>
            file.Fault(row, profile.Column, $"the profile '{profile.Name}' {predicate}", remedy);
    }

    /// <summary>A null <paramref name="Factor"/> scales the column to its peak.</summary>
    private sealed record Profile(string Name, int Column, double? Factor, bool OfNewGenerators);

    private sealed record ProfileColumn(double[] Values, List<Fault> Warnings);
}
