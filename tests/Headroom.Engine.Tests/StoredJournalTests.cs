using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Testing;
using Microsoft.Data.Sqlite;

namespace Headroom.Engine.Tests;

/// <summary>
/// Each zip of Journals is an output folder as some release left it; the README there lists them. Every later release must
/// finish it.
/// </summary>
public sealed class StoredJournalTests : IDisposable
{
    private const int InterruptedAfter = 20;

    /// <summary>Releases may operate a plan a little differently. A misread figure differs by far more.</summary>
    private const double BetweenReleases = 0.01;

    private readonly Scratch scratch = new();

    public static TheoryData<string> Unfinished => [.. Samples(withResults: false)];

    public static TheoryData<string> Ended => [.. Samples(withResults: true)];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Unfinished))]
    public async Task RunAsync_StoredJournal_ResumesAndReportsWhatAFreshEvaluationDoes(string sample)
    {
        Study study = Extract(sample);
        int storedGeneration = StoredGeneration();
        List<int> generations = [];

        Outcome outcome = await study.RunAsync(
            scratch.Folder, new RunOptions { OnProgress = progress => generations.Add(progress.Generation) }, Token);

        Assert.True(outcome.Resumed);
        Assert.All(generations, generation => Assert.InRange(generation, storedGeneration, int.MaxValue));
        Assert.True(outcome.Result!.Recommended is { Feasible: true, Generators.Count: > 0 });

        await Study.LoadEvaluation(scratch["study.yaml"], scratch["result.json"]).RunAsync(scratch["fresh"], null, Token);
        string[] tables = ["voltages.csv", "loadings.csv", "contingencies.csv"];
        AssertNone(
        [
            .. ResultValues.Differences("result", Figures(scratch["fresh"]), Figures(scratch.Folder), BetweenReleases),
            .. tables.Where(name => File.Exists(scratch[$"fresh/{name}"]))
                .SelectMany(name => ResultValues.Differences(scratch[$"fresh/{name}"], scratch[name], BetweenReleases)),
        ]);
    }

    /// <summary>Every figure comes from the journal, but for operation.csv, which is worked out as it is written.</summary>
    [Theory]
    [MemberData(nameof(Ended))]
    public async Task RunAsync_StoredJournalWithAllItsWorkDone_GivesTheReleasedFigures(string sample)
    {
        await Extract(sample).RunAsync(scratch.Folder, null, Token);

        JsonObject released = ResultValues.Read(scratch["released/result.json"]).AsObject();
        // These are sentences, which a release may word better.
        released.Remove("notes");
        released.Remove("operating_rule");
        AssertNone(
        [
            .. ResultValues.Differences("result.json", released, ResultValues.Read(scratch["result.json"]), 1e-9),
            .. Directory.GetFiles(scratch["released"], "*.csv").Where(file => Path.GetFileName(file) != "operation.csv")
                .SelectMany(file => ResultValues.Differences(file, scratch[Path.GetFileName(file)], 1e-9)),
        ]);
    }

    [Fact]
    public async Task RunAsync_StoredReportThatSharesItsScripts_IsWrittenWhole()
    {
        await Extract("format-2-finished.zip").RunAsync(scratch.Folder, null, Token);

        Assert.Equal("<p>Its own text.</p><script>/* shared */</script>\n", File.ReadAllText(scratch["report.html"]));
    }

    /// <summary>A campaign of maps, and a queue that was stopped in the search for its second fix.</summary>
    [Theory]
    [InlineData("capacity", 3)]
    [InlineData("connect", 1)]
    public async Task RunAsync_StoredQuestion_GoesOnToTheReleasedAnswers(string question, int files)
    {
        ZipFile.ExtractToDirectory(Path.Combine(Folder(), "Questions", $"format-2-{question}.zip"), scratch.Folder);

        Outcome outcome =
            await new Study(() => Submission.Load(Enum.Parse<Question>(question, ignoreCase: true), scratch["study.yaml"]))
            .RunAsync(scratch.Folder, null, Token);

        Assert.True(outcome.Resumed);
        string[] released = Directory.GetFiles(scratch["released"], "*", SearchOption.AllDirectories);
        Assert.Equal(files, released.Length);
        AssertNone([.. released.SelectMany(file =>
            ResultValues.Differences(file, scratch[Path.GetRelativePath(scratch["released"], file)], BetweenReleases))]);
    }

    /// <summary>
    /// Not a check: it writes the sample of the present format. Run it only while that format has not been released.
    /// </summary>
    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Remake()
    {
        Assert.SkipWhen(
            Environment.GetEnvironmentVariable("REMAKE_JOURNAL") is null, "Set REMAKE_JOURNAL to overwrite the stored sample.");
        using CancellationTokenSource interrupt = new();
        RunOptions options = new()
        {
            Workers = 1,
            OnProgress = progress => interrupt.CancelAfter(progress.Generation >= InterruptedAfter ? 0 : Timeout.Infinite),
        };
        Study study = Study.Load(scratch.Write("study.yaml", StudyTexts.Islands(generations: 45)));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => study.RunAsync(scratch.Folder, options, interrupt.Token));

        File.Delete(scratch["journal.db.lock"]);
        await using FileStream sample = File.Create(Path.Combine(Folder(), $"format-{Schema.Format}.zip"));
        ZipFile.CreateFromDirectory(scratch.Folder, sample, CompressionLevel.SmallestSize, includeBaseDirectory: false);
    }

    private static string Folder([CallerFilePath] string source = "") => Path.Combine(Path.GetDirectoryName(source)!, "Journals");

    private static IEnumerable<string> Samples(bool withResults) => Directory.GetFiles(Folder(), "*.zip")
        .Where(file =>
        {
            using ZipArchive sample = ZipFile.OpenRead(file);
            return sample.GetEntry("released/result.json") is not null == withResults;
        })
        .Select(file => Path.GetFileName(file));

    private static void AssertNone(string[] differences) => Assert.True(differences.Length == 0, string.Join('\n', differences));

    /// <summary>What a result says of its baseline and its recommended plan. Limits go by kind, as near ties may swap.</summary>
    private static JsonObject Figures(string folder)
    {
        JsonNode result = ResultValues.Read(Path.Combine(folder, "result.json"));
        JsonObject ByKind(string limits) => new(result[limits]!.AsArray()
            .Select(limit => KeyValuePair.Create($"{limit!["kind"]}", limit["value"]?.DeepClone())));
        return new JsonObject
        {
            ["baseline"] = result["baseline"]!.DeepClone(),
            ["recommended"] = result["plans"]![(int)result["recommended"]!]!.DeepClone(),
            ["baseline_limits"] = ByKind("baseline_limits"),
            ["limits"] = ByKind("limits"),
        };
    }

    private Study Extract(string sample)
    {
        ZipFile.ExtractToDirectory(Path.Combine(Folder(), sample), scratch.Folder);
        return File.Exists(scratch["plan.json"])
            ? Study.LoadEvaluation(scratch["study.yaml"], scratch["plan.json"])
            : Study.Load(scratch["study.yaml"]);
    }

    private int StoredGeneration()
    {
        using SqliteConnection journal = new($"Data Source={scratch["journal.db"]};Pooling=false");
        journal.Open();
        using SqliteCommand query = new("SELECT status FROM headroom_studies", journal);
        return (int)JsonNode.Parse((string)query.ExecuteScalar()!)!["generation"]!;
    }
}
