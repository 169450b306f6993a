using Headroom.Planning.Budgets;

namespace Headroom.Planning.Assessment;

/// <summary>The weighted sums of a tally. Journals store them by position: add at the end, and never reorder.</summary>
internal enum Mean
{
    BranchLossKw,
    ConverterLossKw,
    ImportKw,
    PositiveImportKw,
    LoadBalance,
    VoltageDeviation,
    Vcpi,
    ShedKw,
    ConverterKva,
    SwitchingsPerHour,
    StorageLossKw,

    /// <summary>What the inverters' own curves take: of all generators, and of the new ones.</summary>
    CappedKw,
    HostedCappedKw,
}

/// <summary>
/// Where a plan comes nearest to a limit: the reading times the limit's sign, so that larger is worse. It has a place only where
/// the spreads do not show that.
/// </summary>
internal readonly record struct Extreme(double Value, long Scenario, int Place = -1)
{
    public static Extreme None => new(0, -1);
}

/// <summary>All that is kept of a plan's operation in some scenarios. Tallies of consecutive blocks merge.</summary>
internal sealed class Tally
{
    /// <summary>
    /// Of the worst scenarios, a result lists so many. Under a risk a tally keeps more, and those that curtail most.
    /// </summary>
    public const int ListedInResults = 1000, MostListed = 1 << 16;

    /// <summary>Room is left for further means, so that the groups' sums keep their places.</summary>
    private const int FirstGroup = 16;

    private static readonly int LimitKinds = Enum.GetValues<LimitKind>().Length;

    public double SolvedWeight { get; set; }

    public double UnsolvedWeight { get; set; }

    /// <summary>Over the solved scenarios: by <see cref="Mean"/>, and then two for each producer.</summary>
    public double[] Sums { get; set; } = [];

    /// <summary>The same values in the solved scenario of highest loss, which stands for the unsolved ones.</summary>
    public double[] Heaviest { get; set; } = [];

    /// <summary>Of all scenarios outside the limits.</summary>
    public double ViolationWeight { get; set; }

    /// <summary>Of those outside the limits that are not excused: their number, and their largest and summed violation.</summary>
    public (long Count, double Worst, double Sum) Violations { get; set; }

    /// <summary>By <see cref="LimitKind"/>.</summary>
    public Extreme[] Extremes { get; } = [.. Enumerable.Repeat(Extreme.None, LimitKinds)];

    /// <summary>The lowest and the highest squared voltage; both 0 with no solution.</summary>
    public (double Lowest, double Highest) Voltage2 { get; set; }

    /// <summary>By unit of the plan, the least size with which it could do the same; then the same of second sizes.</summary>
    public double[] NeededSizes { get; set; } = [];

    /// <summary>The scenarios of largest violation, the worst first.</summary>
    public (long Scenario, double Violation)[] Worst { get; set; } = [];

    /// <summary>Under a risk, the scenarios in which a curtailment budget was spent.</summary>
    public List<Curtailed> Curtailed { get; private set; } = [];

    /// <summary>Where asked for.</summary>
    public MarginalLoss? MarginalLoss { get; set; }

    /// <summary>By bus and then by branch, where asked for.</summary>
    public Extent[] Spreads { get; set; } = [];

    /// <summary>Under per-scenario switching: the operations from row to row, and what the first and last have open.</summary>
    public (long Operations, int[] FirstOpen, int[] LastOpen) Switching { get; set; } = (0, [], []);

    /// <summary>By contingency. Like the radius, they are found apart from the rest, and only where asked for.</summary>
    public List<OutageTally> Outages { get; init; } = [];

    public double Radius { get; set; }

    /// <summary>Only where the spreads are asked for, and null if any of the scenarios were tallied without.</summary>
    public Conditions? Conditions { get; set; }

    /// <summary>The violation of the outage that is furthest from secure; 0 where none falls short.</summary>
    public double Insecurity => Outages.Count == 0 ? 0 : Outages.Max(outage => outage.Shortfall?.Violation ?? 0);

    public bool HasSolution => Heaviest.Length > 0;

    /// <summary>How many of the worst scenarios to keep: enough to hold the one at the edge of the risk.</summary>
    public static int Listed(Study study) =>
        (int)Math.Clamp(2 * study.Limits.Risk * study.Scenarios.Count, ListedInResults, MostListed);

    /// <summary>The violation that a later scenario must pass to be listed among so many of the worst.</summary>
    public double ListingBar(int listed) => Worst.Length < listed ? double.NegativeInfinity : Worst[^1].Violation;

    public static int AvailableKw(int group) => FirstGroup + (2 * group);

    public static int DeliveredKw(int group) => AvailableKw(group) + 1;

    public static double LossKw(double[] means) =>
        means[(int)Mean.BranchLossKw] + means[(int)Mean.ConverterLossKw] + means[(int)Mean.StorageLossKw];

    /// <summary>A weighted sum over all scenarios, in which an unsolved one counts as the solved one of highest loss.</summary>
    public double Expected(int index) => Sums[index] + (HasSolution ? UnsolvedWeight * Heaviest[index] : 0);

    /// <inheritdoc cref="Expected(int)"/>
    public double Expected(Mean mean) => Expected((int)mean);

    /// <summary>Takes in the scenarios that follow, keeps so many of the worst, and gives itself.</summary>
    public Tally Merge(Tally later, int listed)
    {
        SolvedWeight += later.SolvedWeight;
        UnsolvedWeight += later.UnsolvedWeight;
        ViolationWeight += later.ViolationWeight;
        (long count, double worst, double sum) = later.Violations;
        Violations = (Violations.Count + count, Math.Max(Violations.Worst, worst), Violations.Sum + sum);
        Sums = [.. Sums.Zip(later.Sums, (own, other) => own + other)];
        if (later.HasSolution)
            Voltage2 = HasSolution
                ? (Math.Min(Voltage2.Lowest, later.Voltage2.Lowest), Math.Max(Voltage2.Highest, later.Voltage2.Highest))
                : later.Voltage2;
        Heaviest = later.HasSolution && (!HasSolution || LossKw(later.Heaviest) > LossKw(Heaviest)) ? later.Heaviest : Heaviest;
        NeededSizes = [.. NeededSizes.Zip(later.NeededSizes, Math.Max)];
        for (int kind = 0; kind < Extremes.Length; kind++)
        {
            if (later.Extremes[kind].Scenario >= 0
                && (Extremes[kind].Scenario < 0 || later.Extremes[kind].Value > Extremes[kind].Value))
                Extremes[kind] = later.Extremes[kind];
        }
        Conditions = later.Conditions is null ? null : Conditions?.With(later.Conditions);
        for (int place = 0; place < Spreads.Length; place++)
            Spreads[place] += later.Spreads[place];
        if (later.Switching is (var operations, [_, ..] first, var last))
        {
            operations += Switching.LastOpen.Except(first).Count() + first.Except(Switching.LastOpen).Count();
            Switching = (Switching.Operations + operations, Switching.FirstOpen, last);
        }
        if (later.Worst is [var next, ..] && next.Violation > ListingBar(listed))
            Worst = Interleaved(Worst, later.Worst, listed);
        Curtailed.AddRange(later.Curtailed);
        if (Curtailed.Count > 2 * MostListed)
            Curtailed = [.. Curtailed.OrderByDescending(each => each.Kw.Sum()).Take(MostListed)];
        MarginalLoss = later.MarginalLoss is null || later.MarginalLoss.Value.DeliveredKw > MarginalLoss?.DeliveredKw
            ? later.MarginalLoss
            : MarginalLoss;
        return this;
    }

    /// <summary>The worst of two sorted lists; among equals, the first list's come first.</summary>
    private static (long, double)[] Interleaved((long, double Violation)[] a, (long, double Violation)[] b, int listed)
    {
        (long, double)[] both = new (long, double)[Math.Min(listed, a.Length + b.Length)];
        for (int index = 0, inA = 0, inB = 0; index < both.Length; index++)
            both[index] = inB == b.Length || (inA < a.Length && a[inA].Violation >= b[inB].Violation) ? a[inA++] : b[inB++];
        return both;
    }
}
