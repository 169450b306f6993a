using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;
using Headroom.Formats.Series;
using Headroom.Formats.Studies.Keys;

namespace Headroom.Formats.Studies.Binding;

/// <summary>The files that a study names. Each is read once, however many studies of a campaign use it.</summary>
internal sealed class NamedFiles(IInputFiles files, string studyPath)
{
    private static readonly InputBundle NoFiles = new("", []);

    private readonly Dictionary<object, Lazy<object>> known = [];

    public NetworkFile Network(Setting named) => Once(("network", named.Text), () =>
    {
        string path = InputPath.Beside(studyPath, named.Text!);
        bool beside = files.Read(path) is not null || files.List(path) is not null;
        try
        {
            return beside ? NetworkReader.Read(files, path) : NetworkReader.Read(NoFiles, named.Text!);
        }
        catch (InputException exception) when (!beside)
        {
            throw Missing(named, "file, folder or built-in network", exception.Faults[0].Remedy);
        }
    });

    public ScenarioFile Scenarios(Setting named, SeriesLayout layout) => Once((named.Text, layout), () =>
    {
        string path = InputPath.Beside(studyPath, named.Text!);
        if (files.Read(path) is not null)
            return ScenarioFile.Read(files, path, layout);
        (string folder, string name) = InputPath.Split(path);
        string[] alike = [.. (files.List(folder) ?? []).Where(other => Nearest.Edits(name, other) <= name.Length / 3)];
        throw Missing(
            named, "file", alike.Length > 0 ? Nearest.Remedy(name, alike) : "A path starts from the study file's folder");
    });

    public ScenarioFile Scenarios(StoredSeries stored, SeriesLayout layout) =>
        Once((stored, layout), () => new ScenarioFile(stored.Csv(), stored.Name, layout));

    public Provenance Provenance(Setting root)
    {
        static string[] Names(params IEnumerable<string?> paths) =>
            [.. paths.OfType<string>().Select(path => InputPath.Split(path).Name)];
        Setting given = root["scenarios"];
        Setting[] entries = [given["series"], .. given["series"].Items, given["table"]];
        string[] scenarios = Names(entries.Select(entry => entry.Text ?? entry["file"].Text));
        return new Provenance(
            [.. Names(studyPath, root["network"].Text), .. scenarios],
            given["synthetic"].Flag ?? scenarios.Any(name => name.Contains("synthetic", StringComparison.OrdinalIgnoreCase)))
        {
            Keys = [.. root.Entries.Values.SelectMany(key => key.Entries.Values.Prepend(key)).Select(key => key.Path)],
        };
    }

    /// <summary>What <paramref name="make"/> gave, or threw, the first time that it had this key.</summary>
    public T Once<T>(object key, Func<T> make)
        where T : class
    {
        if (!known.TryGetValue(key, out Lazy<object>? made))
            known[key] = made = new Lazy<object>(make);
        return (T)made.Value;
    }

    private InputException Missing(Setting named, string what, string remedy) =>
        new(studyPath, $"line {named.Line}", $"{named.Path} is '{named.Text}', and there is no such {what}", remedy);
}
