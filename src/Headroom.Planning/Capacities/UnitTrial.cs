namespace Headroom.Planning.Capacities;

/// <summary>Tries a unit on each feeder that it stands on. A workspace for one thread.</summary>
internal sealed class UnitTrial(Study study, CapacityUnit unit)
{
    private const int Lanes = LaneSet.Capacity;

    private readonly List<FeederTrial> parts = [];

    /// <summary>By lane, the part that failed.</summary>
    private readonly int[] failed = new int[Lanes];
    private (ScenarioBatch? Batch, int? Only, int Count) loaded;

    /// <summary>The lanes in which a unit can do harm on some feeder.</summary>
    public LaneSet Exposed { get; private set; }

    public bool IsRegulated { get; private set; }

    /// <summary>Equal for lanes that held on the same taps.</summary>
    public ulong TapsOf(int lane) => parts.Take(loaded.Count).Aggregate(0UL, (key, part) => (31 * key) + part.TapsOf(lane));

    /// <summary>The reactive power with which a unit at one bus held.</summary>
    public double Kvar(int lane) => parts[0].Kvar(lane);

    /// <summary>What the curves of a unit at one bus took.</summary>
    public double CappedKw(int lane) => parts[0].CappedKw(lane);

    /// <summary>How far past the limits a failing lane is at best.</summary>
    public double Violation(int lane) => parts[failed[lane]].Violation(lane);

    /// <summary>How far inside the limits a lane is that holds.</summary>
    public double Margin(int lane) => -parts.Take(loaded.Count).Where(part => part.Exposed.Contains(lane))
        .Select(part => part.Violation(lane)).DefaultIfEmpty(-1).Max();

    /// <summary>A guess at the size that first breaks a limit in the first lane, below one that does.</summary>
    public long Guess(in Attempt attempt, long failingWatts)
    {
        double share = 1;
        for (int part = 0; part < loaded.Count; part++)
            share = double.MinNumber(share, parts[part].Reach(attempt, attempt.Placement.Parts[part].Sites, failingWatts / 1e3));
        return (long)(share * failingWatts);
    }

    /// <summary>The limit that a failing lane then breaks most.</summary>
    public BindingLimit Broken(int lane) => parts[failed[lane]].Broken(lane);

    /// <summary>It keeps the feeders that are loaded already. A batch is solved by one bare flow only.</summary>
    /// <param name="bare">Solved.</param>
    /// <param name="placement">On its topology.</param>
    /// <param name="only">The lane whose scenario fills every lane; null for each its own.</param>
    public void Load(BareFlow bare, Placement placement, int? only = null)
    {
        int kept = loaded.Batch == bare.Batch && loaded.Only == only ? loaded.Count : 0;
        (loaded, Exposed, IsRegulated) = ((bare.Batch, only, placement.Parts.Length), default, false);
        for (int part = 0; part < loaded.Count; part++)
        {
            if (parts.Count == part)
                parts.Add(new FeederTrial(study, unit));
            if (part >= kept || parts[part].Feeder != placement.Parts[part].Feeder)
                parts[part].Load(bare, placement.Parts[part].Feeder, only);
            (Exposed, IsRegulated) = (Exposed | parts[part].Exposed, IsRegulated || parts[part].IsRegulated);
        }
    }

    /// <summary>The lanes in which no operation of the unit and the tap changer keeps the limits.</summary>
    public LaneSet Failing(in Attempt attempt, ReadOnlySpan<double> sizesKw, LaneSet lanes)
    {
        Span<double> exportKw = stackalloc double[Lanes];
        LaneSet failing = default;
        for (int part = 0; part < loaded.Count; part++)
        {
            (LaneSet open, bool isLast) = ((lanes - failing) & parts[part].Exposed, part == loaded.Count - 1);
            LaneSet own = parts[part].Failing(
                attempt, attempt.Placement.Parts[part].Sites, sizesKw, open, isLast ? exportKw : []);
            foreach (int lane in own)
                failed[lane] = part;
            foreach (int lane in isLast || study.Limits.ExportKw is null ? default : open - own)
                exportKw[lane] += parts[part].AddedExportKw(lane);
            failing |= own;
        }
        return failing;
    }

    /// <summary>Turns each size that fails into the largest that holds, by halving from a size that does.</summary>
    /// <returns>The lanes that failed.</returns>
    public LaneSet Curtail(in Attempt attempt, Span<double> sizesKw, double holdingKw, int halvings)
    {
        LaneSet lanes = Failing(attempt, sizesKw, Exposed);
        Span<double> failingKw = stackalloc double[Lanes], trialKw = stackalloc double[Lanes];
        foreach (int lane in lanes)
            (failingKw[lane], sizesKw[lane]) = (sizesKw[lane], holdingKw);
        for (int halving = 0; halving < halvings && !lanes.IsEmpty; halving++)
        {
            foreach (int lane in lanes)
                trialKw[lane] = (sizesKw[lane] + failingKw[lane]) / 2;
            LaneSet failing = Failing(attempt, trialKw, lanes);
            foreach (int lane in lanes)
                (failing.Contains(lane) ? failingKw : sizesKw)[lane] = trialKw[lane];
        }
        return lanes;
    }
}
