using System.IO.Compression;
using Headroom.Engine;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Promises;

/// <summary>Output folders of format 1 that hold no journal. Stored/README.md says how they were made.</summary>
public sealed class StoredFolderTests : IDisposable
{
    private readonly Scratch scratch = new();

    public StoredFolderTests() => ZipFile.ExtractToDirectory(
        Checkout.Path("tests/Headroom.Cli.Tests/Promises/Stored/folders-format-1.zip"), scratch.Folder);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task ResultJson_IsReadByTheLibrary_AndEvaluatedAsAPlan()
    {
        Result stored = Result.Read(scratch["finished"]);
        Outcome outcome = await Study.LoadEvaluation(scratch["finished.yaml"], scratch["finished/result.json"])
            .RunAsync(scratch["evaluated"], null, Token);

        (Plan old, Plan now) = (stored.Recommended, outcome.Result!.Recommended);
        Assert.Equal(("finished", 8), (stored.Study, stored.Scenarios));
        Assert.Equal(ResultValues.Read(scratch["finished/front.csv"]).AsArray().Count, stored.Plans.Count);
        Assert.True(old is { Feasible: true, Open.Count: 5, Generators.Count: > 0, Sops.Count: 1, Capacitors.Count: > 0 });
        Assert.Equal(old.Open, now.Open);
        Assert.Equal(old.Generators, now.Generators);
        Assert.Equal(old.Sops, now.Sops);
        Assert.Equal(old.Capacitors, now.Capacitors);
        Assert.Equal(old.Metrics["loss_kw"], now.Metrics["loss_kw"], 0.01 * old.Metrics["loss_kw"]);
    }

    [Fact]
    public async Task RunJson_KeepsItsFolderForItsOwnStudy()
    {
        InvalidInputException refusal = await Assert.ThrowsAsync<InvalidInputException>(
            () => Study.Load(scratch["campaign.yaml"]).RunAsync(scratch["finished"], null, Token));
        Outcome outcome = await Study.Load(scratch["campaign.yaml"]).RunAsync(scratch["campaign"], null, Token);

        Assert.Contains("holds a different study", refusal.Message);
        Assert.Equal([scratch["campaign/001-1"], scratch["campaign/002-2"]], outcome.Studies.Select(study => study.Folder));
    }

    [Fact]
    public async Task RunJson_TellsFreshWhichFoldersToClear()
    {
        string other = scratch.Write("other.yaml", StudyTexts.Search(generations: 1, population: 4));

        await Study.Load(other).RunAsync(scratch["campaign"], new RunOptions { Fresh = true }, Token);

        Assert.Empty(Directory.GetDirectories(scratch["campaign"]));
    }

    /// <summary>Only users' programs read these, so what they find there must stay.</summary>
    [Fact]
    public async Task CapacityFiles_HoldWhatIsWrittenToday()
    {
        (await Tool.RunAsync(scratch.Folder, "capacity", "capacity.yaml", "--out", "today")).Expect();

        Assert.All((string[])["capacity.json", "capacity.csv"], name =>
            Assert.Empty(ResultValues.Differences(scratch[$"capacity/{name}"], scratch[$"today/{name}"], 1e-3)));
    }
}
