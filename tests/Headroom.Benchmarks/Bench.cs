using System.Diagnostics;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Grid.Networks;

namespace Headroom.Benchmarks;

/// <summary>
/// What the benchmarks were given: the folder of public data and the peer's library, if any, and a part of the names to run.
/// </summary>
internal sealed record Bench(string? PublicData, string? Peer, string Only)
{
    private const double TurnSeconds = 0.05;

    /// <summary>The two large networks are not ours to ship, so they come with the public data.</summary>
    public string[] Networks => ["ieee33", "taiwan83", .. PublicData is null ? [] : (string[])["reds880", "reds10560"]];

    /// <summary>
    /// The shortest time of each task, over rounds in which they take turns, so that a busy machine slows all alike. A quick task
    /// repeats to fill its turn: timed once, it would mostly show the cold caches that the task before it left.
    /// </summary>
    public static double[] BestSeconds(int rounds, params Action[] tasks)
    {
        double[] best = [.. tasks.Select(_ => double.PositiveInfinity)];
        for (int round = 0; round < rounds; round++)
        {
            for (int task = 0; task < tasks.Length; task++)
            {
                long start = Stopwatch.GetTimestamp();
                int calls = 0;
                for (; Stopwatch.GetElapsedTime(start).TotalSeconds < TurnSeconds; calls++)
                    tasks[task]();
                best[task] = Math.Min(best[task], Stopwatch.GetElapsedTime(start).TotalSeconds / calls);
            }
        }
        return best;
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Header(params string[] names)
    {
        Console.WriteLine();
        Row(names);
        Row([.. names.Select(_ => "---")]);
    }

    public bool Wants(string name) => name.Contains(Only, StringComparison.OrdinalIgnoreCase);

    /// <summary>What a study file says to name a network.</summary>
    public string PathOf(string network) =>
        network.StartsWith("reds", StringComparison.Ordinal) ? Path.Combine(PublicData!, "large", network) : network;

    public Network Read(string network) =>
        NetworkReader.Read(new DiskFiles(Environment.CurrentDirectory), PathOf(network)).Network;
}
