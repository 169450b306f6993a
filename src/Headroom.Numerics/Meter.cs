namespace Headroom.Numerics;

/// <summary>Counts work, so that a search can weigh progress against effort without reading a clock.</summary>
/// <param name="flowWeight">Multiplies the effort of each power flow.</param>
internal sealed class Meter(int flowWeight = 1)
{
    /// <summary>The buses solved, once for each lane and power flow.</summary>
    public long BusesSolved { get; private set; }

    public long Spent { get; private set; }

    public void CountFlow(long buses, int lanes) =>
        (BusesSolved, Spent) = (BusesSolved + (buses * lanes), Spent + (flowWeight * Effort.Sweeping(buses, lanes)));

    public void Count(long effort) => Spent += effort;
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

    public static long FreeRound(int controls) => 20 * controls;

    public static long QuadraticStep(int variables, int pivots) => 1000 + (variables * (200 + (pivots * (15 + (variables / 2)))));

    public static long CuttingRound(int variables) => 200 * variables;

    public static long ReservoirStages(int stages) => 300 * stages;

    public static long Knapsack(int choices, int rows, int visits) =>
        (choices * (300 + (100 * rows))) + (visits * (20 + (4 * rows)));

    public static long Arrangement(int buses) => 1000 + (20 * buses);

    public static long Candidate(int buses) => 20_000 + (300 * buses);
}
