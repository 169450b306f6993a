using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Headroom.Testing;

namespace Headroom.Engine.Tests;

public sealed class ExampleTests
{
    [Fact]
    public async Task Example_OfTheManual_IsTheOneBelowAndRuns()
    {
        string manual = File.ReadAllText(Path.Combine(Path.GetDirectoryName(ThisFile())!, "../../docs/library.md"));
        string example = manual.Split("using Headroom.Engine;")[1].Split("```")[0];
        Assert.Contains(Regex.Replace(example, @"\s", ""), Regex.Replace(File.ReadAllText(ThisFile()), @"\s", ""));
        using Scratch scratch = new();

        await ExampleAsync([scratch.Write("study.yaml", StudyTexts.Search(generations: 1)), scratch["out"]]);

        Assert.NotEmpty(Result.Read(scratch["out"]).Recommended.Generators);
    }

    private static string ThisFile([CallerFilePath] string path = "") => path;

    private static async Task ExampleAsync(string[] args)
    {
        Study study = Study.Load(args[0]);
        RunOptions options = new() { OnProgress = progress => Console.Error.WriteLine($"{progress.Fraction:P0} {progress.Stage}") };
        Outcome outcome = await study.RunAsync(args[1], options);

        Plan plan = outcome.Result!.Recommended;
        Console.WriteLine($"Hosts {plan.Metrics["hosting_kw"]:0} kW, with a loss of {plan.Metrics["loss_kw"]:0.0} kW.");
        foreach (Generator unit in plan.Generators)
            Console.WriteLine($"Build {unit.Kw:0} kW at bus {unit.Bus}.");
    }
}
