using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Series;
using Headroom.Formats.Studies.Assets;
using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Studies.Binding;

/// <summary>Makes a study's scenarios of the profiles that something follows, and of no other: none sways a reduction.</summary>
internal sealed class ScenarioBinder(Setting root, NamedFiles named, Findings findings)
{
    private readonly Setting given = root["scenarios"];

    /// <summary>The keys that name a profile for a new generator, a new load or a connection.</summary>
    private readonly Setting[] generatorProfiles =
        [.. AssetSections.All.SelectMany(section => section.Profiles(root[section.Kind.Key]))
            .Append(root["capacity"]["load_profile"]).Where(name => name.Text is not null)];

    /// <param name="network">Null where it could not be read.</param>
    /// <param name="stored">The series that its file holds.</param>
    public ScenarioSettings Bind(Network? network, IReadOnlyList<StoredSeries> stored)
    {
        (Setting sample, Setting reduce) = (given["sample"], given["reduce"]);

        return new ScenarioSettings(Table(network, stored) ?? ScenarioTable.Nominal)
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

    private ScenarioTable? Table(Network? network, IReadOnlyList<StoredSeries> stored)
    {
        if (new ScenarioSources(given, named, findings).Read(network is null ? null : stored) is not { } sources)
            return null;
        if (sources.Count == 0)
        {
            foreach (Setting profile in generatorProfiles)
                findings.Warn(profile, $"is '{profile.Text}', which is 1 throughout, as there is no series or table", "");
            return null;
        }
        int faults = findings.Faults.Count;
        ProfileFinder finder = new(given, sources, findings);
        finder.Find(network, generatorProfiles);
        // Of several files, one that gives no profile should not cut the others short.
        ScenarioSource[] used = [.. sources.Where(source => finder.Profiles.Any(profile => profile.File == source.File))];
        if (sources.Count > 1 && network is not null && findings.Faults.Count == faults)
        {
            foreach (ScenarioSource idle in sources.Except(used).Where(source => !source.IsStored))
                findings.Warn(idle.Named, $"is {idle.File.Name}, and nothing follows any of its columns", "");
        }
        ScenarioFile[] files = [.. used.DefaultIfEmpty(sources[0]).Select(source => source.File).Distinct()];
        findings.Warnings.AddRange(files.SelectMany(file => file.Warnings));
        var request = new ProfileTable.Request(files, finder.Profiles, finder.Reactive, given["step"].Choice<JoinStep>());
        ProfileTable? made = findings.Faults.Collect(() => named.Once(request, () => ProfileTable.Of(request)));
        findings.Warnings.AddRange(made?.Warnings ?? []);
        return made?.Table;
    }
}
