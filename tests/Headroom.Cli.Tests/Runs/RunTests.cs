using System.Text.Json.Nodes;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Runs;

public sealed class RunTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Run_KilledInterruptedAndOnOtherWorkersAndVectorWidths_GivesTheSameBytes()
    {
        scratch.Write("study.yaml", StudyTexts.Search(generations: 80));
        string[] run = ["run", "study.yaml", "--out", "broken"];
        ToolResult plain = (await Tool.RunAsync(scratch.Folder, "run", "study.yaml", "--workers", "2")).Expect();
        Assert.Matches(@"baseline +recommended\nhosting_kw +0 ", plain.Output);

        using (Tool killed = Tool.Start(scratch.Folder, [.. run, "--workers", "1"], Width(128)))
        {
            await JournalPeek.UntilAsync(killed, scratch["broken"], status => status.Generation > 0);
            killed.Signal("STOP");
            Assert.Contains(
                "another headroom process", (await Tool.RunAsync(scratch.Folder, [.. run, "--fresh"])).Expect(2).Errors);
        }
        // A shell may hand down Ctrl-C as ignored.
        using (Tool interrupted = new(scratch.Folder, ["env", "--default-signal=INT", .. Checkout.Tool, .. run, "--workers", "1"],
            Width(256)))
        {
            await JournalPeek.UntilAsync(interrupted, scratch["broken"], status => status.Resumed);
            interrupted.Signal("INT");
            Assert.Contains("same command resumes", (await interrupted.EndAsync()).Expect(130).Errors);
        }
        Assert.False(File.Exists(scratch["broken/result.json"]));
        Assert.Contains("Resuming", (await Tool.RunAsync(scratch.Folder, run, Width(512))).Expect().Errors);

        AssertSameResults("results/study", "broken");
        Assert.Equal([false, true], ((string[])["results/study", "broken"]).Select(folder => (bool)RunJson(folder)["resumed"]!));
    }

    /// <summary>Sampling takes its width from the runtime, so here the runtime itself is denied the wider vectors.</summary>
    [Theory(Explicit = true)]
    [Trait("Needs", "time")]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    public async Task Evaluate_SampledOnANarrowerProcessor_GivesTheSameBytes(string instructions)
    {
        string[] evaluate = ["evaluate", scratch.Write("study.yaml", StudyTexts.Sampled(1003)), scratch.Write("plan.json", "{}")];
        Dictionary<string, string> narrower = new() { [instructions] = "0" };

        (await Tool.RunAsync(scratch.Folder, [.. evaluate, "--out", "wide"])).Expect();
        (await Tool.RunAsync(scratch.Folder, [.. evaluate, "--out", "narrow"], narrower)).Expect();

        AssertSameResults("wide", "narrow");
    }

    [Theory(Explicit = true)]
    [Trait("Needs", "time")]
    [InlineData("nsga2")]
    [InlineData("mopso")]
    [InlineData("momvo")]
    [InlineData("dc-hss")]
    public async Task Run_KilledAtRandomMoments_GivesTheSameBytesWithEveryMethod(string method)
    {
        string study = StudyTexts.Search(generations: 120).Replace("search: {", $"search: {{method: {method}, ");
        scratch.Write("study.yaml", method == "dc-hss" ? study.Replace("hosting_kw, ", "") : study);
        System.Diagnostics.Stopwatch whole = System.Diagnostics.Stopwatch.StartNew();
        (await Tool.RunAsync(scratch.Folder, "run", "study.yaml", "--out", "plain", "--workers", "2")).Expect();
        whole.Stop();

        Random random = new(method.Sum(letter => letter));
        for (int kill = 0; kill < 6; kill++)
        {
            using Tool killed = Tool.Start(scratch.Folder,
                ["run", "study.yaml", "--out", "broken", "--workers", $"{1 + (kill % 3)}"], Width(128 << (kill % 3)));
            await Task.Delay(whole.Elapsed * random.NextDouble() * 0.7, TestContext.Current.CancellationToken);
        }
        (await Tool.RunAsync(scratch.Folder, "run", "study.yaml", "--out", "broken", "--workers", "1")).Expect();

        AssertSameResults("plain", "broken");
    }

    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Run_WithEveryKindOfAsset_KilledAndOnOtherWorkers_GivesTheSameBytes()
    {
        string[] run = ["run", Checkout.Path("tests/Headroom.Cli.Tests/Pinned/studies/every-way.yaml"), "--out"];
        (await Tool.RunAsync(scratch.Folder, [.. run, "plain", "--workers", "3"])).Expect();

        using (Tool killed = Tool.Start(scratch.Folder, [.. run, "broken", "--workers", "1"], Width(128)))
            await JournalPeek.UntilAsync(killed, scratch["broken"], status => status.Generation > 0);
        Assert.Contains("Resuming", (await Tool.RunAsync(scratch.Folder, [.. run, "broken", "--workers", "2"])).Expect().Errors);

        AssertSameResults("plain", "broken");
    }

    [Fact]
    public async Task Run_OnAFullDisk_SaysSoAndResumesOnceThereIsRoom()
    {
        using (Tool probe = new(scratch.Folder, ["sh", "-c", "unshare -rm true"]))
            Assert.SkipUnless(
                (await probe.EndAsync()).Code == 0, "A small disk needs a mount namespace, and unshare cannot make one here.");
        scratch.Write("study.yaml", StudyTexts.Search(generations: 12));
        const string Script = """
            mkdir disk && mount -t tmpfs -o size=400k none disk || exit 9
            "$@" run study.yaml --out disk/out; echo "first: $?" >&2
            test -e disk/out/result.json && exit 8
            mount -o remount,size=100m disk && "$@" run study.yaml --out disk/out
            """;

        using Tool shell = new(scratch.Folder, ["unshare", "-rm", "sh", "-c", Script, "sh", .. Checkout.Tool]);
        string errors = (await shell.EndAsync()).Expect().Errors;

        Assert.Matches(@"(?s)free space.*first: 2\nResuming", errors);
        Assert.DoesNotContain("   at ", errors);
    }

    [Fact]
    public async Task Evaluate_PlanThatBreaksALimit_WritesResultsAndExitsWith3()
    {
        scratch.Write("study.yaml", "network: ieee33\nlimits: {voltage_pu: [0.95, 1.05]}\nobjectives: [loss_kw]\n");
        scratch.Write("bare.json", StudyTexts.BarePlan);

        ToolResult result = (await Tool.RunAsync(scratch.Folder, "evaluate", "study.yaml", "bare.json")).Expect(3);

        Assert.Contains("lowest voltage at bus 18", result.Output);
        Assert.Single(RunJson("results/study-bare")["batches_by_node"]!.AsObject());
    }

    [Theory]
    [InlineData("objectives: [loss]", "--workers=1", "line 2")]
    [InlineData("objectives: [loss_kw]", "--workers=0", "--workers")]
    [InlineData("objectives: [loss_kw]", "--server=ftp://127.0.0.1", "--server")]
    public async Task Run_BadInput_IsRefusedBeforeAnyFolderIsMade(string line, string flag, string named)
    {
        scratch.Write("study.yaml", $"network: ieee33\n{line}\n");

        Assert.Contains(named, (await Tool.RunAsync(scratch.Folder, "run", "study.yaml", flag)).Expect(2).Errors);
        Assert.Empty(Directory.GetDirectories(scratch.Folder));
    }

    private static Dictionary<string, string> Width(int bits) => new() { ["HEADROOM_VECTOR_BITS"] = $"{bits}" };

    private JsonNode RunJson(string folder) => JsonNode.Parse(File.ReadAllText(scratch[$"{folder}/run.json"]))!;

    private void AssertSameResults(string expected, string actual) => Assert.All(
        ["result.json", "front.csv", "operation.csv", "voltages.csv", "loadings.csv"],
        file => Assert.Equal(File.ReadAllBytes(scratch[$"{expected}/{file}"]), File.ReadAllBytes(scratch[$"{actual}/{file}"])));
}
