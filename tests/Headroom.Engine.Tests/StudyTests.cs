using Headroom.Testing;
using Microsoft.Data.Sqlite;

namespace Headroom.Engine.Tests;

public sealed class StudyTests : IDisposable
{
    private const string Levels = "network: ieee33\nobjectives: [loss_kw]\nscenarios: {table: levels.csv}\n";

    private readonly Scratch scratch = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private string Folder => scratch["out"];

    private string Journal => scratch["out/journal.db"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Load_FaultyStudy_ListsEveryFault()
    {
        string path = scratch.Write("study.yaml", "network: ieee33\nobjectives: [los_kw]\nswiching: none\n");

        Assert.Equal(2, Assert.Throws<InvalidInputException>(() => Study.Load(path)).Faults.Count);
    }

    [Fact]
    public async Task RunAsync_Evaluation_NeedsItsFilesOnlyOnceAndGivesThePublishedLoss()
    {
        Study study = Evaluation(plan: """{"open": ["7", "9", "14", "32", "37"]}""");
        File.Delete(scratch["levels.csv"]);

        Result result = (await study.RunAsync(Folder, token: Token)).Result!;

        Assert.Equal(202.68, result.Baseline.Metrics["loss_kw"], 0.01);
        Assert.Equal(139.55, result.Recommended.Metrics["loss_kw"], 0.01);
        Assert.Equal(["7", "9", "14", "32", "37"], Result.Read(Folder).Recommended.Open);
        Assert.Equal(["33", "34", "35", "36"], result.SwitchingOrder!.Select(step => step.Close).Order());
        Assert.Equal(["14", "32", "7", "9"], result.SwitchingOrder!.SelectMany(step => step.Open).Order());
        Assert.Equal(202.68 - 139.55, result.SwitchingOrder!.Sum(step => step.SavedKw), 0.01);
    }

    [Fact]
    public async Task RunAsync_OutageThatTakesSeveralExchanges_MakesNoneThatItCanSpare()
    {
        // Nine rows leave each search the least patience. Closing one tie is not enough at the peak, nor is one exchange more.
        scratch.Write("levels.csv", "weight,load\n1,1\n" + string.Concat(Enumerable.Repeat("0,0.1\n", 8)));
        string path = scratch.Write(
            "study.yaml", Levels + "limits: {voltage_pu: [0.91, 1.05]}\ncontingencies: {}\ncosts: {unserved_per_kwh: 10}");

        await Study.LoadEvaluation(path, scratch.Write("plan.json", "{}")).RunAsync(Folder, token: Token);

        string[][] rows = [.. File.ReadLines(scratch["out/contingencies.csv"]).Select(line => line.Split(','))];
        Dictionary<string, string> outage = rows[0].Zip(rows.Single(row => row[0] == "23")).ToDictionary();
        Assert.Equal(("0.0000", "5.0000"), (outage["unserved_kw"], outage["switch_operations"]));
    }

    [Fact]
    public async Task RunAsync_FolderOfAnEditedStudy_IsRefusedUntilFresh()
    {
        await Evaluation().RunAsync(Folder, token: Token);
        string notes = scratch.Write("out/notes.txt", "mine");
        byte[] before = File.ReadAllBytes(scratch["out/result.json"]);
        Study edited = Evaluation(load: "0.5");

        string refusal = await RefusalAsync(edited);

        Assert.Contains("levels.csv has changed", refusal);
        Assert.Contains("--fresh", refusal);
        Assert.Equal(before, File.ReadAllBytes(scratch["out/result.json"]));
        File.Delete(Journal);
        Assert.Contains("different study", await RefusalAsync(edited));
        await edited.RunAsync(Folder, new RunOptions { Fresh = true }, Token);
        Assert.NotEqual(before, File.ReadAllBytes(scratch["out/result.json"]));
        Assert.True(File.Exists(notes));
    }

    [Fact]
    public async Task RunAsync_AfterACampaignWithFresh_LeavesNoneOfItsResults()
    {
        Outcome campaign =
            await Study.Load(scratch.Write("many.yaml", StudyTexts.Campaign(2, generations: 1))).RunAsync(Folder, token: Token);
        Assert.All(campaign.Studies, study => Assert.NotEmpty(study.Result!.Plans));

        await Evaluation().RunAsync(Folder, new RunOptions { Fresh = true }, Token);

        Assert.Empty(Directory.GetDirectories(Folder));
        Assert.False(File.Exists(scratch["out/comparison.csv"]));
    }

    [Fact]
    public async Task RunAsync_FinishedStudy_RestoresItsFilesFromTheJournal()
    {
        await Evaluation().RunAsync(Folder, token: Token);
        byte[] before = File.ReadAllBytes(scratch["out/result.json"]);
        File.Delete(scratch["out/result.json"]);
        List<string> notices = [];

        await Evaluation().RunAsync(Folder, new RunOptions { OnNotice = notices.Add }, Token);

        Assert.Contains("already finished", Assert.Single(notices));
        Assert.Equal(before, File.ReadAllBytes(scratch["out/result.json"]));
    }

    [Theory]
    [InlineData("cut short", "cannot be read")]
    [InlineData("not a database", "cannot be read")]
    [InlineData(
        "UPDATE journal SET message = zeroblob(9) WHERE persistence_id LIKE 's%'; UPDATE snapshot SET snapshot = zeroblob(9)",
        "checksum")]
    [InlineData(
        "UPDATE journal SET manifest = 'v9.Event' WHERE persistence_id LIKE 's%'; UPDATE snapshot SET manifest = 'v9.Ledger'",
        "later release")]
    [InlineData("UPDATE headroom_format SET format = 99", "later release")]
    public async Task RunAsync_DamagedJournal_IsRefusedWithTheCauseAndKept(string damage, string cause)
    {
        Study study = Study.Load(scratch.Write("long.yaml", StudyTexts.Search(generations: 100_000)));
        using CancellationTokenSource interrupt = new();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => study.RunAsync(Folder, new RunOptions { OnProgress = _ => interrupt.Cancel() }, interrupt.Token));
        byte[] sound = File.ReadAllBytes(Journal);
        if (damage.StartsWith("UPDATE", StringComparison.Ordinal))
            Query(damage);
        else
            File.WriteAllBytes(Journal, damage == "cut short" ? sound[..(sound.Length / 2)] : [.. sound.Reverse()]);
        byte[] damaged = File.ReadAllBytes(Journal);

        Assert.Contains(cause, await RefusalAsync(study));

        // Where only one study's records are bad, the shards have written beside them.
        if (!damage.StartsWith("UPDATE journal", StringComparison.Ordinal))
            Assert.Equal(damaged, File.ReadAllBytes(Journal));
    }

    [Fact]
    public async Task RunAsync_AboveAHundredThousandScenarios_WritesAllRowsOnlyWhenAsked()
    {
        Study study = Study.LoadEvaluation(
            scratch.Write("many.yaml", StudyTexts.Sampled(100_001)), scratch.Write("plan.json", StudyTexts.BarePlan));

        await study.RunAsync(Folder, token: Token);
        string[] worst = File.ReadAllLines(scratch["out/operation.csv"]);
        await study.RunAsync(Folder, new RunOptions { AllScenarios = true }, Token);
        string[] all = File.ReadAllLines(scratch["out/operation.csv"]);

        Assert.Equal((1 + 1000, 1 + 100_001), (worst.Length, all.Length));
        Assert.Empty(worst.Except(all));
    }

    private Study Evaluation(string load = "1", string plan = StudyTexts.BarePlan)
    {
        scratch.Write("levels.csv", $"weight,load\n1,{load}\n");
        return Study.LoadEvaluation(scratch.Write("study.yaml", Levels), scratch.Write("plan.json", plan));
    }

    private async Task<string> RefusalAsync(Study study) =>
        (
            await Assert.ThrowsAsync<InvalidInputException>(() =>
                study.RunAsync(Folder, token: Token).WaitAsync(Wait.Limit, Token))
        ).Message;

    private void Query(string sql)
    {
        using SqliteConnection connection = new($"Data Source={Journal};Pooling=false");
        connection.Open();
        using SqliteCommand command = new(sql, connection);
        command.ExecuteNonQuery();
    }
}
