using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Cluster.Storage;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Runs;

public sealed partial class SampledTests
{
    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Evaluate_AHundredMillionScenarios_NeedsNoMoreMemoryAndSurvivesAKill()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Peak memory is read from /proc.");
        using Scratch scratch = new();
        scratch.Write("bare.json", StudyTexts.BarePlan);
        scratch.Write("small.yaml", StudyTexts.Sampled(10_000_000));
        scratch.Write("large.yaml", StudyTexts.Sampled(100_000_000));
        Tool Evaluate(string name) => Tool.Start(scratch.Folder, ["evaluate", $"{name}.yaml", "bare.json", "--out", name]);

        using Tool small = Evaluate("small");
        long smallKb = await PeakKbAsync(small);
        using Tool killed = Evaluate("large");
        Task<long> beforeKill = PeakKbAsync(killed);
        for (double done = 0.1; done < 0.75; done += 0.1)
            await JournalPeek.UntilAsync(killed, scratch["large"], status => status.Fraction > done);
        killed.Kill();
        using Tool resumed = Evaluate("large");
        Task<long> afterKill = PeakKbAsync(resumed);
        StudyStatus first = await JournalPeek.UntilAsync(resumed, scratch["large"], status => status.Resumed);
        long largeKb = Math.Max(await beforeKill, await afterKill);

        TestContext.Current.TestOutputHelper?.WriteLine(
            $"Peak memory: {smallKb >> 10} MB, then {largeKb >> 10} MB. Resumed at {first.Fraction:P0}.");
        (await small.EndAsync()).Expect();
        (await resumed.EndAsync()).Expect();
        Assert.InRange(first.Fraction, 0.5, 1);
        Assert.InRange(largeKb, 1, 1.2 * smallKb);
        // The first tenth of a sample is the smaller sample, so their means differ only by chance.
        Assert.Equal(Loss("small"), Loss("large"), tolerance: 0.05);

        double Loss(string folder) => Engine.Result.Read(scratch[folder]).Recommended.Metrics["loss_kw"];
    }

    /// <summary>The kernel's high-water mark, as last seen before the process ends.</summary>
    private static async Task<long> PeakKbAsync(Tool tool)
    {
        for (long peak = 0; ; await Task.Delay(50))
        {
            try
            {
                if (HighWater().Match(await File.ReadAllTextAsync($"/proc/{tool.Id}/status")) is { Success: true } line)
                    peak = long.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture);
            }
            catch (IOException)
            {
                return peak;
            }
        }
    }

    [GeneratedRegex(@"VmHWM:\s*(\d+) kB")]
    private static partial Regex HighWater();
}
