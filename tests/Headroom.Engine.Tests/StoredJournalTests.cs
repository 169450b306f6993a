using System.IO.Compression;
using System.Runtime.CompilerServices;
using Headroom.Cluster.Storage;
using Headroom.Testing;

namespace Headroom.Engine.Tests;

/// <summary>
/// Each file of Journals is an output folder that some release left in mid-search. Every later release must resume it.
/// </summary>
public sealed class StoredJournalTests : IDisposable
{
    private const int InterruptedAfter = 20;

    private readonly Scratch scratch = new();

    public static TheoryData<string> Samples => [.. Directory.GetFiles(Folder()).Select(file => Path.GetFileName(file))];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Samples))]
    public async Task RunAsync_StoredJournal_ResumesWhereItStopped(string sample)
    {
        ZipFile.ExtractToDirectory(Path.Combine(Folder(), sample), scratch.Folder);
        List<int> generations = [];

        Outcome outcome = await Study
            .Load(scratch["study.yaml"])
            .RunAsync(
                scratch.Folder, new RunOptions { OnProgress = progress => generations.Add(progress.Generation) },
                TestContext.Current.CancellationToken);

        Assert.True(outcome.Resumed);
        Assert.InRange(generations.Min(), InterruptedAfter, int.MaxValue);
        Assert.True(outcome.Result!.Recommended is { Feasible: true, Generators.Count: > 0 });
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
        Study study = Study.Load(scratch.Write("study.yaml", StudyTexts.Search(generations: 45, population: 8)));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => study.RunAsync(scratch.Folder, options, interrupt.Token));

        File.Delete(scratch["journal.db.lock"]);
        await using FileStream sample = File.Create(Path.Combine(Folder(), $"format-{Schema.Format}.zip"));
        ZipFile.CreateFromDirectory(scratch.Folder, sample, CompressionLevel.SmallestSize, includeBaseDirectory: false);
    }

    private static string Folder([CallerFilePath] string source = "") => Path.Combine(Path.GetDirectoryName(source)!, "Journals");
}
