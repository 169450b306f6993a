using System.Text;
using System.Text.RegularExpressions;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies.Binding;
using Headroom.Formats.Studies.Keys;
using Headroom.Formats.Studies.Networks;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Studies;

/// <summary>Reads a study file with all that it names, and checks every study of a campaign before any can run.</summary>
internal static partial class StudyReader
{
    public const int MaxBytes = 4 << 20;

    /// <summary>Tells a study from a network or a table, for a command that takes either.</summary>
    public static bool Recognises(string path, byte[] content) =>
        Path.GetExtension(path).ToLowerInvariant() is ".yaml" or ".yml"
        || (content.Length <= MaxBytes && RequiredKey().IsMatch(Encoding.Latin1.GetString(content).Replace("\0", "")));

    /// <exception cref="InputException">With every fault that was found, in this file and in those that it names.</exception>
    public static StudyFile Read(IInputFiles files, string path, bool needsObjectives = true, bool isForExact = false)
    {
        Findings findings = new(path);
        YamlValue document = YamlReader.Read(Text(files, path, findings), findings);
        Campaign campaign = Campaign.Of(document, findings);
        NamedFiles named = new(files, path);
        string fileName = Path.GetFileNameWithoutExtension(InputPath.Split(path).Name);
        List<(Variant Variant, Study? Study, Findings Findings)> read = [];
        foreach (Variant variant in campaign.Variants())
        {
            Findings own = new(path);
            Study? study = own.Faults.Collect(() =>
            {
                Setting root = StudyKeys.Root.Check(variant.Apply(own), "", own);
                if (needsObjectives)
                    StudyKeys.RequireObjectives(root, own);
                return StudyBinder.Bind(root, fileName, named, own, isForExact)!;
            });
            string[] warnings = [.. findings.Warnings.Concat(own.Warnings).Distinct().Select(warning => warning.ToString())];
            read.Add((variant, study is null ? null : study with { Warnings = warnings }, own));
        }
        findings.Faults.AddRange(FaultCollection.Merged([.. read.Select(each => (each.Variant.Label, each.Findings.Faults))]));
        findings.ThrowIfFaulty();
        return new StudyFile(
            read[0].Study!.Name,
            campaign.Keys,
            [.. read.Select(each => Case(each.Study!, each.Variant))],
            [
                .. findings.Warnings,
                .. FaultCollection.Merged([.. read.Select(each => (each.Variant.Label, each.Findings.Warnings))]),
            ]);
    }

    /// <summary>A bare network as a study: its own limits, one scenario at its given load, and nothing to build.</summary>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static StudyFile ReadNetwork(IInputFiles files, string nameOrPath, Controls controls)
    {
        (Network network, IReadOnlyList<Fault> warnings) = BareNetwork.Read(files, nameOrPath, controls);
        Study study = new(network.Name, network, []) { Warnings = [.. warnings.Select(warning => warning.ToString())] };
        return new StudyFile(study.Name, [], [new StudyCase(study, "", [])], warnings);
    }

    private static string Text(IInputFiles files, string path, Findings findings)
    {
        byte[] content = files.Read(path) ?? throw new InputException(
            path, "", files.List(path) is null
                ? "there is no such file"
                : "this is a folder, not a study file", "Check the path, or run 'headroom init'");
        return content.Length > MaxBytes
            ? throw new InputException(
                path, "", $"a study file may have at most {MaxBytes >> 20} MB", "Check that it is the right file")
            : TextFile.Decode(content, path, findings.Warnings);
    }

    private static StudyCase Case(Study study, Variant variant)
    {
        Study named = variant.Values.Count == 0 ? study : study with { Name = $"{study.Name} ({variant.Label})" };
        return new StudyCase(named, variant.Folder, variant.Values) { Label = variant.Label };
    }

    [GeneratedRegex("""^[ \t{]*"?objectives"?[ \t]*:|^network[ \t]*:""", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex RequiredKey();
}
