using System.Diagnostics;
using System.Globalization;
using Headroom.Testing;

namespace Headroom.Benchmarks.Clusters;

/// <summary>
/// Where a whole `headroom run` spends its processor time, by the kernel's count for each thread, with two workers and with
/// one. Actors, serialisation and the journal run on the pool and on the coordinator's threads. Those also compile that code,
/// and breed and sort the population, so their share is an upper bound.
/// </summary>
internal static class OverheadBenchmark
{
    private const double TicksPerSecond = 100;
    private const string Actors = "actors and journal";

    private static readonly (string Prefix, string Part)[] Parts =
    [
        ("worker", "workers"), ("load or report", "reading and results"), ("dotnet", "reading and results"),
        (".NET Tiered", "compiler and collector"), (".NET BGC", "compiler and collector"), ("", Actors),
    ];

    public static async Task RunAsync(string study)
    {
        double two = await MeasureAsync(study, 2);
        double one = await MeasureAsync(study, 1);
        Console.WriteLine($"Two workers are {one / two:0.00} times as fast as one.");
    }

    private static async Task<double> MeasureAsync(string study, int workers)
    {
        using Scratch scratch = new();
        Dictionary<string, (string Part, double Seconds)> threads = [];
        Stopwatch clock = Stopwatch.StartNew();
        using Process run = Process.Start(new ProcessStartInfo(
            Checkout.Tool[0],
            [Checkout.Tool[1], "run", study, "--out", scratch.Folder, "--workers", $"{workers}", "--quiet"])
        { RedirectStandardOutput = true })!;
        Task ended = Task.WhenAll(run.StandardOutput.ReadToEndAsync(), run.WaitForExitAsync());
        while (await Task.WhenAny(ended, Task.Delay(100)) != ended)
            Count(run.Id, threads);
        if (run.ExitCode != 0)
            throw new InvalidOperationException($"The run ended with exit code {run.ExitCode}.");

        double total = threads.Values.Sum(thread => thread.Seconds);
        Console.WriteLine($"{workers} worker(s): {clock.Elapsed.TotalSeconds:0.0} s, with {total:0.0} s of processor time");
        foreach (IGrouping<string, double> part in threads.Values.GroupBy(thread => thread.Part, thread => thread.Seconds)
            .OrderBy(part => -part.Sum()))
            Console.WriteLine($"  {part.Key,-24}{part.Sum(),7:0.0} s{100 * part.Sum() / total,6:0.0} %");
        return clock.Elapsed.TotalSeconds;
    }

    private static void Count(int process, Dictionary<string, (string, double)> threads)
    {
        try
        {
            foreach (string thread in Directory.GetDirectories($"/proc/{process}/task"))
            {
                // The line reads "id (name) state ...", with user and system time as the 12th and 13th fields after the name.
                string[] line = File.ReadAllText(Path.Combine(thread, "stat")).Split('(', ')');
                double ticks = line[^1].Trim().Split(' ')[11..13].Sum(field => double.Parse(field, CultureInfo.InvariantCulture));
                threads[thread] =
                    (Parts.First(part => line[1].StartsWith(part.Prefix, StringComparison.Ordinal)).Part, ticks / TicksPerSecond);
            }
        }
        catch (IOException)
        {
            // A thread has just ended, and keeps its last count.
        }
    }
}
