using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation.Outages;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Assessment;

/// <summary>Making, merging and reading what is kept of an outage over scenarios.</summary>
internal static class OutageTallies
{
    public static void Add(this OutageTally tally, Study study, Restoration restoration, Loading loading, double weight)
    {
        Arrangement arrangement = restoration.Arrangement;
        Outage outage = arrangement.Outage;
        double switchedKw = 0, heldKw = 0;
        void Supply(int bus, double kw)
        {
            int feeder = arrangement.PlaceOf(bus).Feeder;
            (switchedKw, heldKw) =
                feeder < 0 ? (switchedKw, heldKw)
                : arrangement.IsIsland(feeder) ? (switchedKw, heldKw + kw)
                : (switchedKw + kw, heldKw);
        }

        foreach (int bus in outage.CutOff)
            Supply(bus, loading.Loads[bus].Kw);
        foreach ((int bus, double kw) in restoration
                .Parts.SelectMany(part => part.Correction.Dropped)
                .Where(drop => Array.BinarySearch(outage.CutOff, drop.Bus) >= 0))
            Supply(bus, -kw);
        double cutOffKw = loading.LoadKw(outage.CutOff), shedKw = restoration.Sum(correction => correction.ShedKw);
        double unservedKw = restoration.DeEnergisedKw + restoration.Sum(correction => correction.UnservedKw);
        tally.CutOffKw += weight * cutOffKw;
        tally.SwitchedKw += weight * Math.Max(0, switchedKw);
        tally.HeldKw += weight * Math.Max(0, heldKw);
        tally.ShedKw += weight * shedKw;
        tally.UnservedKw += weight * unservedKw;
        tally.VcpiSum += weight * restoration.Sum(correction => correction.VcpiSum);
        tally.Operations += weight * arrangement.Operations;
        tally.ViolationWeight += restoration.Violation > 0 ? weight : 0;
        double cost = CostPerHour(study.Costs, shedKw, unservedKw);
        if (!tally.Worst.IsMilderThan(cost, arrangement.Operations, cutOffKw))
            return;
        tally.Worst = new WorstCase
        {
            Scenario = loading.Scenario,
            CostPerHour = cost,
            CutOffKw = cutOffKw,
            UnservedKw = unservedKw,
            CutOffBuses = outage.CutOff.Length,
            DarkBuses = arrangement.DeEnergised.Count(bus => outage.Before.PlaceOf(bus).Feeder >= 0),
            Closed = { arrangement.Closed },
            Opened = { arrangement.Opened },
            HoldingSops = { arrangement.Holders.Select(end => outage.Plan.Sops[end.Sop].Branch).Order() },
        };
    }

    /// <summary>
    /// Adds tallies of later scenarios, or of the outages that follow, from a position among the study's contingencies on.
    /// </summary>
    public static void Merge(IList<OutageTally> tallies, IEnumerable<OutageTally> later, int first)
    {
        foreach ((int offset, OutageTally part) in later.Index())
        {
            if (first + offset == tallies.Count)
                tallies.Add(new OutageTally());
            OutageTally tally = tallies[first + offset];
            tally.CutOffKw += part.CutOffKw;
            tally.SwitchedKw += part.SwitchedKw;
            tally.HeldKw += part.HeldKw;
            tally.ShedKw += part.ShedKw;
            tally.UnservedKw += part.UnservedKw;
            tally.VcpiSum += part.VcpiSum;
            tally.Operations += part.Operations;
            tally.ViolationWeight += part.ViolationWeight;
            if (part.Worst is { } worst
                && tally.Worst.IsMilderThan(worst.CostPerHour, worst.Closed.Count + worst.Opened.Count, worst.CutOffKw))
                tally.Worst = worst;
        }
    }

    public static double YearlyCost(this OutageTally tally, Study study) =>
        study.Contingencies!.HoursPerYear * CostPerHour(study.Costs, tally.ShedKw, tally.UnservedKw);

    public static OutageResult[] Results(Study study, Tally tally) =>
        [
            .. tally.Outages.Select(
                (outage, index) =>
                    new OutageResult(study.Contingencies!.Branches[index], outage.Worst.CutOffBuses, outage.YearlyCost(study))
                    {
                        CutOffKw = outage.CutOffKw,
                        SwitchedKw = outage.SwitchedKw,
                        HeldKw = outage.HeldKw,
                        ShedKw = outage.ShedKw,
                        UnservedKw = outage.UnservedKw,
                        SwitchOperations = outage.Operations,
                        Vcpi = outage.VcpiSum,
                        ViolationShare = Math.Min(1, outage.ViolationWeight),
                        Worst = new WorstOutage(
                            outage.Worst.Scenario, outage.Worst.UnservedKw, outage.Worst.DarkBuses, [.. outage.Worst.Closed],
                            [.. outage.Worst.Opened], [.. outage.Worst.HoldingSops]),
                    }),
        ];

    private static double CostPerHour(Costs costs, double shedKw, double unservedKw) =>
        (costs.ShedPerKwh * shedKw) + (costs.UnservedPerKwh * unservedKw);

    private static bool IsMilderThan(this WorstCase? known, double cost, int operations, double cutOffKw) =>
        known is null
        || (known.CostPerHour, known.Closed.Count + known.Opened.Count, known.CutOffKw).CompareTo((cost, operations, cutOffKw))
            < 0;
}
