using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Google.Protobuf;
using Headroom.Cluster.Resources;
using Headroom.Cluster.Wire;
using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Formats.Studies.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Studies;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;

namespace Headroom.Cluster.Submissions;

/// <summary>A checked study or campaign, with the bytes it was read from and what is asked. Its id is their hash.</summary>
internal sealed class Submission
{
    /// <summary>Plans are stored without their file's name, which must not change the id.</summary>
    private const string PlanName = "plan.json";

    private readonly long? seed;
    private readonly long inputBytes;
    private readonly PlanFile[]? plans;

    /// <param name="bundle">All that was read.</param>
    /// <param name="file">What it holds.</param>
    /// <param name="asked">All of the inputs but their files.</param>
    /// <param name="plan">For an evaluation.</param>
    private Submission(InputBundle bundle, StudyFile file, Inputs asked, (string Path, byte[] Content)? plan)
    {
        (File, seed, Warnings) = (file, asked.HasSeed ? asked.Seed : null, file.Warnings);
        Inputs = new Inputs(asked) { Entry = bundle.Entry };
        Inputs.Files.Clear();
        Inputs.Files.Add(bundle.Files.Select(each => Stored(each.Key, each.Value)));
        QuestionCheck.Run(Inputs, file, hasPlan: plan is not null);
        if (plan is ({ } path, { } content))
        {
            plans = PlanReader.Read(new InputBundle(path, [new(path, content)]), path, file.Cases);
            Inputs.Plan = Stored(PlanName, content);
            Warnings =
                [.. Warnings, .. FaultCollection.Merged([.. file.Cases.Zip(plans, (each, read) => (each.Label, read.Warnings))])];
        }
        Warnings = [.. Warnings,
            .. FaultCollection.Merged([.. file.Cases.Select(each => (each.Label, Unused(AsAsked(each.Study)).ToArray()))])];
        inputBytes = Footprint.OfInputs(Inputs.CalculateSize());
        using var hash = SHA256.Create();
        Id = (file.IsCampaign ? "c" : "s") + Convert.ToHexStringLower(Checksums.Digest(Inputs, hash, Stream.Null), 0, 12);
    }

    public string Id { get; }

    public Inputs Inputs { get; }

    public StudyFile File { get; }

    public bool IsEvaluation => plans is not null;

    public IReadOnlyList<Fault> Warnings { get; }

    public int Count => File.Cases.Count;

    /// <summary>Released clients know no other kind, so a question that is no search counts as an evaluation.</summary>
    private Kind KindOfStudies => IsEvaluation || Inputs.Question != Question.Plans ? Kind.Evaluation : Kind.Study;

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
        return new Submission(files.ToBundle(entry), file, seed is { } chosen ? new() { Seed = chosen } : new(), plan);
    }

    /// <summary>A question about a study, a campaign or a bare network. Only the last takes controls.</summary>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static Submission Load(Question question, string path, Controls? controls = null, CapacityOptions? capacity = null)
    {
        (DiskFiles files, string entry) = DiskFiles.Around(path);
        Inputs asked = new() { Question = question, Capacity = capacity };
        if (question == Question.Capacity && !StudyReader.Recognises(path, files.Read(entry) ?? []))
        {
            // A folder of tables gives the network its name, so the path is kept whole.
            (files, entry) = (new DiskFiles(""), InputPath.Normalize(path));
            asked.BareNetwork = new NetworkOptions { Controls = (int)(controls ?? Controls.Auto) };
        }
        else if (controls is { } chosen)
        {
            throw new InputException(
                "--controls", "", "this flag is for a bare network", $"Write 'controls: {chosen.Word()}' in the study");
        }
        StudyFile file = ReadEntry(files, entry, asked);
        return new Submission(files.ToBundle(entry), file, asked, plan: null);
    }

    /// <summary>Null for the usual question, so that it has one id however it is asked.</summary>
    public static CapacityOptions? CapacityOptionsOf(CapacityOf? of, SpreadBy? spread) =>
        spread is { } by
            ? new() { Of = (int)(of ?? default), Spread = (int)by }
            : of == CapacityOf.Load ? new() { Of = (int)of } : null;

    /// <summary>Reads from the given bytes alone: no path in them reaches a disk.</summary>
    /// <exception cref="InputException">With every fault that was found.</exception>
    public static Submission Read(Inputs inputs)
    {
        InputBundle bundle = Bundle(inputs);
        (string, byte[])? plan = inputs.Plan is null ? null : (PlanName, inputs.Plan.Content.ToByteArray());
        return new Submission(bundle, ReadEntry(bundle, bundle.Entry, inputs), inputs, plan);
    }

    public Study Study(int member)
    {
        Study study = AsAsked(File.Cases[member].Study);
        study = Inputs.Question == Question.Plans
            ? plans?[member].In(study) ?? study
            : study.AsItStands(study.Network.OpenBranches());
        Fault[] own = [.. (plans?[member].Warnings ?? []).Select(each => each with { File = PlanName }), .. Unused(study)];
        study = study with { Warnings = [.. study.Warnings, .. own.Select(each => $"{each}")] };
        return seed is { } chosen ? study with { Search = study.Search with { Seed = chosen } } : study;
    }

    public int Buses(int member) => Footprint.BusesOf(File.Cases[member].Study.Network);

    /// <summary>The workflow of one study, from a checkpoint or, where that is empty, from its beginning.</summary>
    public StudyWorkflow Workflow(int member, ByteString checkpoint, CancellationToken token) => checkpoint.IsEmpty
        ? StudyWorkflow.Begin(Study(member), plans?[member].Plan, token)
        : StudyWorkflow.Resume(Study(member), Checkpoint.Parser.ParseFrom(checkpoint));

    public Submitted Describe(long atUnixMs) => new()
    {
        Inputs = Id,
        Release = Release.Name,
        HeldBytes = Footprint.OfCoordinator(Buses(0)) + (File.IsCampaign ? 0 : PlansBytes(0)),
        InputBytes = inputBytes,
        Name = File.Name,
        Kind = File.IsCampaign ? Kind.Campaign : KindOfStudies,
        Question = Inputs.Question,
        AtUnixMs = atUnixMs,
        Objectives = { File.IsCampaign ? [] : Objectives(0) },
        Warnings = { Warnings.Take(100).Select(warning => Brief($"{warning}")) },
    };

    /// <summary>One study of a campaign.</summary>
    public Submitted Describe(int member, long atUnixMs) => new()
    {
        Inputs = Id,
        Release = Release.Name,
        HeldBytes = Footprint.OfCoordinator(Buses(member)) + PlansBytes(member),
        InputBytes = inputBytes,
        Member = member,
        Name = File.Cases[member].Study.Name,
        Kind = KindOfStudies,
        Question = Inputs.Question,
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
        if (!Equals(earlier.BareNetwork, Inputs.BareNetwork) && earlier.Entry == Inputs.Entry)
            yield return "--controls has changed";
        if (!Equals(earlier.Capacity, Inputs.Capacity) && earlier.Question == Inputs.Question)
            yield return "--of or --spread has changed";
        if (Asked(earlier) != Asked(Inputs))
            yield return $"it was {Asked(earlier)}";
        else if (!Equals(earlier.Plan, Inputs.Plan))
            yield return "the plan has changed";
    }

    private static string Asked(Inputs inputs) =>
        inputs.Question != Question.Plans ? $"a question of {inputs.Question.Word()}"
        : inputs.Plan is null ? "a search"
        : "an evaluation";

    private static StudyFile ReadEntry(IInputFiles files, string entry, Inputs asked) => asked.BareNetwork is { } options
        ? StudyReader.ReadNetwork(files, entry.Length > 0 ? entry : ".", (Controls)options.Controls)
        : StudyReader.Read(files, entry, needsObjectives: asked.Question == Question.Plans);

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
        .Where(_ => Inputs.Question == Question.Plans)
        .Select(objective => string.Join(" + ", objective.Terms.Select(term => term.Metric.Key())));

    private long PlansBytes(int member) => Inputs.Question == Question.Plans && File.Cases[member].Study is var study
        ? Footprint.OfResultParts(study.Scenarios.Count) + (IsEvaluation ? 0 : Footprint.OfIslands(study.Search))
        : 0;

    private Study AsAsked(Study study) => Inputs.Capacity is not { } asked ? study : study with
    {
        Capacity = study.Capacity with { Of = (CapacityOf)asked.Of, Spread = asked.HasSpread ? (SpreadBy)asked.Spread : null },
    };

    private IEnumerable<Fault> Unused(Study study) => Inputs.Question switch
    {
        Question.Capacity => UnusedKeys.ByCapacity(study),
        Question.Connect => UnusedKeys.ByConnect(study),
        _ => UnusedKeys.ByPlans(study),
    };
}
