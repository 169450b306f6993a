namespace Headroom.Numerics;

/// <summary>Counts work, so that a search can weigh progress against effort without reading a clock.</summary>
/// <param name="flowWeight">Multiplies the effort of each power flow.</param>
internal sealed class Meter(int flowWeight = 1)
{
    private readonly HashSet<ulong> counted = [];

    /// <summary>The receipts of the work that is being measured; null where none is.</summary>
    private List<Receipt>? used;

    private ulong books;

    /// <summary>The buses solved, once for each lane and power flow.</summary>
    public long BusesSolved { get; private set; }

    public long Spent { get; private set; }

    public void CountFlow(long buses, int lanes) =>
        (BusesSolved, Spent) = (BusesSolved + (buses * lanes), Spent + (flowWeight * Effort.Sweeping(buses, lanes)));

    public void Count(long effort) => Spent += effort;

    /// <summary>Counts a piece of work with its parts, each unless this job has counted it before.</summary>
    public void Count(Receipt receipt)
    {
        if (used is not null)
        {
            used.Add(receipt);
        }
        else if (counted.Add(receipt.Key))
        {
            Spent += receipt.Effort;
            foreach (Receipt part in receipt.Parts)
                Count(part);
        }
    }

    public void BeginJob() => counted.Clear();

    /// <summary>A number that it gives only once.</summary>
    public ulong NewBook() => ++books;

    /// <summary>Does some work without counting it, and tells what a receipt for it must say.</summary>
    public T Measure<T>(Func<T> work, out long effort, out Receipt[] parts)
    {
        (long before, List<Receipt>? outer) = (Spent, used);
        used = [];
        try
        {
            T answer = work();
            (effort, parts) = (Spent - before, used.Count > 1 ? [.. used.DistinctBy(each => each.Key)] : [.. used]);
            return answer;
        }
        finally
        {
            (Spent, used) = (before, outer);
        }
    }
}

/// <summary>What a remembered answer took.</summary>
/// <param name="Key">Equal for equal work.</param>
/// <param name="Effort">Its own.</param>
/// <param name="Parts">Those of the remembered answers that it used.</param>
internal sealed record Receipt(ulong Key, long Effort, Receipt[] Parts)
{
    private const int OwnNumbers = 8;

    /// <summary>The numbers that it keeps in memory, with its parts.</summary>
    public long Size { get; } = Parts.Aggregate((long)OwnNumbers, (sum, part) => sum + 1 + part.Size);
}

/// <summary>
/// What each kind of work is taken to cost, very roughly in nanoseconds of one core. A search's chains and its stopping
/// rule read the sum, so a change here changes results.
/// </summary>
internal static class Effort
{
    public const long ForecastError = 10_000;

    public static long Sweeping(long buses, int lanes) => 100 + (buses * (60 + (8 * lanes)));

    public static long Linearising(int nodes, int lanes) => nodes * (30 + (3 * lanes));

    public static long NodalAdjoint(int nodes, int lanes) => 10 * Sweeping(nodes, lanes);

    public static long Differentiating(int nodes) => 50 + (15 * nodes);

    public static long Hessian(int levers) => 100 + (levers * (60 + (4 * levers)));

    public static long FreeRound(int devices) => 60 * devices;

    public static long QuadraticStep(int variables, int pivots) => 1000 + (variables * (200 + (pivots * (15 + (variables / 2)))));

    public static long CuttingRound(int variables) => 200 * variables;

    public static long ReservoirStages(int stages) => 300 * stages;

    public static long Knapsack(int choices, int rows, int visits) =>
        (choices * (300 + (100 * rows))) + (visits * (20 + (4 * rows)));

    public static long Arrangement(int buses) => 1000 + (20 * buses);

    public static long Candidate(int buses) => 20_000 + (300 * buses);
}
