using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Submissions;

/// <summary>A checked study, evaluation or campaign, with the bytes it was read from. Its id is a hash of those bytes.</summary>
internal sealed class Submission
{
    /// <summary>Plans are stored without their file's name, which must not change the id.</summary>
    private const string PlanName = "plan.json";

    private readonly long? seed;
    private readonly string[] planWarnings = [];

    private Submission(InputBundle bundle, StudyFile file, long? seed, (string Path, byte[] Content)? plan)
    {
        (File, this.seed, Warnings) = (file, seed, file.Warnings);
        Inputs = new Inputs { Entry = bundle.Entry, Files = { bundle.Files.Select(each => Stored(each.Key, each.Value)) } };
        if (seed is { } chosen)
            Inputs.Seed = chosen;
        if (plan is ({ } path, { } content))
        {
            PlanFile read = PlanReader.Read(new InputBundle(path, [new(path, content)]), path, file.Single(bundle.Entry));
            (Plan, Warnings, Inputs.Plan) = (read.Plan, [.. Warnings, .. read.Warnings], Stored(PlanName, content));
            planWarnings = [.. read.Warnings.Select(warning => (warning with { File = PlanName }).ToString())];
        }
        using var hash = SHA256.Create();
        Id = (file.IsCampaign ? "c" : "s") + Convert.ToHexStringLower(Checksums.Digest(Inputs, hash, Stream.Null), 0, 12);
    }

    public string Id { get; }

    public Inputs Inputs { get; }

    public StudyFile File { get; }

    /// <summary>Present for an evaluation.</summary>
    public Plan? Plan { get; }

    public IReadOnlyList<Fault> Warnings { get; }

    public int Count => File.Cases.Count;

    public static bool IsCampaignId(string id) => id.StartsWith('c') && !id.Contains('-');

    public static string MemberId(string campaign, int member) => $"{campaign}-{member + 1}";

    /// <exception cref="InputException">With every fault that was found.</exception>
    public static Submission Load(string studyPath, long? seed = null, string? planPath = null)
    {
        (DiskFiles files, string entry) = DiskFiles.Around(studyPath);
        StudyFile file = StudyReader.Read(files, entry);
        (string, byte[])? plan = planPath is null
            ? null
            : (
                planPath, new DiskFiles("").Read(planPath)
                    ?? throw new InputException(planPath, "", "there is no such file", "Check the path"));
        return new Submission(files.ToBundle(entry), file, seed, plan).Checked();
    }

    /// <summary>Reads from the given bytes alone: no path in them reaches a disk.</summary>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static Submission Read(Inputs inputs)
    {
        InputBundle bundle = Bundle(inputs);
        (string, byte[])? plan = inputs.Plan is null ? null : (PlanName, inputs.Plan.Content.ToByteArray());
        return new Submission(
            bundle, StudyReader.Read(bundle, bundle.Entry), inputs.HasSeed ? inputs.Seed : null, plan).Checked();
    }

    public Study Study(int member)
    {
        Study study = File.Cases[member].Study;
        study = planWarnings.Length > 0 ? study with { Warnings = [.. study.Warnings, .. planWarnings] } : study;
        return seed is { } chosen ? study with { Search = study.Search with { Seed = chosen } } : study;
    }

    public int Buses(int member) => File.Cases[member].Study.Network.Buses.Count;

    /// <summary>The workflow of one study, from a checkpoint or, where that is empty, from its beginning.</summary>
    public StudyWorkflow Workflow(int member, ByteString checkpoint, CancellationToken token) => checkpoint.IsEmpty
        ? StudyWorkflow.Begin(Study(member), Plan, token)
        : StudyWorkflow.Resume(Study(member), Checkpoint.Parser.ParseFrom(checkpoint));

    public Submitted Describe(long atUnixMs) => new()
    {
        Inputs = Id,
        Release = Release.Name,
        HeldBytes = Footprint.OfCoordinator(Buses(0), Inputs.CalculateSize()),
        Name = File.Name,
        Kind = File.IsCampaign ? Kind.Campaign : Plan is null ? Kind.Study : Kind.Evaluation,
        AtUnixMs = atUnixMs,
        Objectives = { File.IsCampaign ? [] : Objectives(0) },
        Warnings = { Warnings.Take(100).Select(warning => Brief($"{warning}")) },
    };

    /// <summary>One study of a campaign.</summary>
    public Submitted Describe(int member, long atUnixMs) => new()
    {
        Inputs = Id,
        Release = Release.Name,
        // A campaign's studies share its inputs.
        HeldBytes = Footprint.OfCoordinator(Buses(member), inputBytes: 0),
        Member = member,
        Name = File.Cases[member].Study.Name,
        AtUnixMs = atUnixMs,
        Objectives = { Objectives(member) },
        Folder = File.Cases[member].Folder,
    };

    /// <summary>What differs from earlier inputs, such as "year.csv has changed".</summary>
    public IEnumerable<string> ChangesSince(Inputs earlier)
    {
        foreach (string change in Bundle(Inputs).ChangesSince(Bundle(earlier)))
            yield return change;
        if ((earlier.HasSeed ? earlier.Seed : null) != seed)
            yield return earlier.HasSeed ? $"it was run with --seed {earlier.Seed}" : "it was run without --seed";
        if (!Equals(earlier.Plan, Inputs.Plan))
            yield return earlier.Plan is null ? "it was a search"
            : Plan is null ? "it was an evaluation"
            : "the plan has changed";
    }

    private static InputFile Stored(string path, byte[] content) =>
        new() { Path = path, Content = UnsafeByteOperations.UnsafeWrap(content) };

    private static InputBundle Bundle(Inputs inputs) =>
        new(inputs.Entry, inputs.Files.Select(file => KeyValuePair.Create(file.Path, Unwrapped(file.Content))));

    /// <summary>The array itself where it can be had, since a series may take hundreds of megabytes.</summary>
    private static byte[] Unwrapped(ByteString content) =>
        MemoryMarshal.TryGetArray(content.Memory, out ArraySegment<byte> bytes) && bytes.Array?.Length == bytes.Count
            ? bytes.Array
            : content.ToByteArray();

    /// <summary>An order must fit one frame.</summary>
    private static string Brief(string text) => text.Length <= 300 ? text : $"{text[..300]}...";

    private IEnumerable<string> Objectives(int member) => File.Cases[member].Study.Objectives
        .Select(objective => string.Join(" + ", objective.Terms.Select(term => term.Metric.Key())));

    private Submission Checked() => seed is not null && File.VariedKeys.Contains("search.seed")
        ? throw new InputException("--seed", "", "this campaign varies search.seed itself", "Leave --seed out")
        : this;
}
