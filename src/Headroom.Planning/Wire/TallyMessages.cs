using Headroom.Planning.Assessment;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Wire;

/// <summary>Between a tally and its message.</summary>
internal static class TallyMessages
{
    public static TallyData Write(Tally tally)
    {
        TallyData data = WriteFigures(tally);
        if (tally.MarginalLoss is { } marginal)
            (data.PeakKw, data.MarginalLossPercent) = marginal;
        return data;
    }

    private static TallyData WriteFigures(Tally tally) => new()
    {
        SolvedWeight = tally.SolvedWeight,
        UnsolvedWeight = tally.UnsolvedWeight,
        Sums = { tally.Sums },
        Heaviest = { tally.Heaviest },
        ViolationWeight = tally.ViolationWeight,
        Breaches = tally.Violations.Count,
        WorstExcess = tally.Violations.Worst,
        SummedExcess = tally.Violations.Sum,
        Extremes = { tally.Extremes.Select(Write) },
        Peaks = { tally.NeededSizes },
        WorstScenarios = { tally.Worst.Select(worst => worst.Scenario) },
        WorstExcesses = { tally.Worst.Select(worst => worst.Violation) },
        Spreads = { tally.Spreads.SelectMany(each => (double[])[each.Lowest, each.Sum, each.Highest]) },
        SwitchOperations = tally.Switching.Operations,
        FirstOpen = { tally.Switching.FirstOpen },
        LastOpen = { tally.Switching.LastOpen },
        Outages = { tally.Outages.Select(Write) },
        Radius = tally.Radius,
        Curtailed = { tally.Curtailed.Select(Write) },
        LowestVoltage2 = tally.Voltage2.Lowest,
        HighestVoltage2 = tally.Voltage2.Highest,
        Conditions = tally.Conditions is { } conditions ? Write(conditions) : null,
    };

    public static Tally Read(TallyData data)
    {
        Tally tally = new()
        {
            SolvedWeight = data.SolvedWeight,
            UnsolvedWeight = data.UnsolvedWeight,
            Sums = [.. data.Sums],
            Heaviest = [.. data.Heaviest],
            ViolationWeight = data.ViolationWeight,
            Violations = (data.Breaches, data.WorstExcess, data.SummedExcess),
            NeededSizes = [.. data.Peaks],
            Worst = [.. data.WorstScenarios.Zip(data.WorstExcesses)],
            Spreads = [.. data.Spreads.Chunk(3).Select(each => new Extent(each[0], each[1], each[2]))],
            Switching = (data.SwitchOperations, [.. data.FirstOpen], [.. data.LastOpen]),
            Outages = [.. data.Outages.Select(Read)],
            Radius = data.Radius,
            MarginalLoss = data.HasPeakKw ? new MarginalLoss(data.PeakKw, data.MarginalLossPercent) : null,
            Conditions = data.Conditions is { } conditions ? Read(conditions) : null,
        };
        tally.Curtailed.AddRange(
            data.Curtailed.Select(each => new Curtailed(each.Scenario, each.Weight, each.IsViolating, [.. each.Kw])));
        foreach ((int kind, ExtremeData extreme) in data.Extremes.Index())
            tally.Extremes[kind] = new Extreme(extreme.Value, extreme.Scenario, extreme.Place);
        tally.Voltage2 = data.HasLowestVoltage2
            ? (data.LowestVoltage2, data.HighestVoltage2)
            : (Math.Abs(tally.Extremes[(int)LimitKind.MinVoltage].Value), tally.Extremes[(int)LimitKind.MaxVoltage].Value);
        return tally;
    }

    private static CurtailedData Write(Curtailed each) =>
        new() { Scenario = each.Scenario, Weight = each.Weight, IsViolating = each.IsViolating, Kw = { each.Kw } };

    private static ConditionsData Write(Conditions conditions) => new()
    {
        Needs =
        {
            conditions.Needs.Select(need => new ControlNeedData
            {
                Control = (int)need.Control,
                Share = need.Share,
                Lowest = need.Lowest,
                Highest = need.Highest,
                Sum = need.Sum,
            }),
        },
        BrokenKinds = { conditions.Broken.Select(each => (int)each.Kind) },
        BrokenShares = { conditions.Broken.Select(each => each.Share) },
    };

    private static Conditions Read(ConditionsData data) => new(
        [.. data.Needs.Select(need => new ControlNeed((Control)need.Control, need.Share, need.Lowest, need.Highest, need.Sum))],
        [.. data.BrokenKinds.Zip(data.BrokenShares, (kind, share) => ((LimitKind)kind, share))]);

    private static ExtremeData Write(Extreme each) => new() { Value = each.Value, Scenario = each.Scenario, Place = each.Place };

    private static OutageTallyData Write(OutageTally tally) => new()
    {
        CutOffKw = tally.CutOffKw,
        SwitchedKw = tally.SwitchedKw,
        HeldKw = tally.HeldKw,
        ShedKw = tally.ShedKw,
        UnservedKw = tally.UnservedKw,
        VcpiSum = tally.VcpiSum,
        Operations = tally.Operations,
        ViolationWeight = tally.ViolationWeight,
        Shortfall = tally.Shortfall is var (scenario, kw, violation)
            ? new() { Scenario = scenario, Kw = kw, Violation = violation }
            : null,
        Worst = tally.Worst is not { Restoration: var shown } worst ? null : new WorstCaseData
        {
            Scenario = shown.Scenario,
            CostPerHour = worst.CostPerHour,
            CutOffKw = worst.CutOffKw,
            UnservedKw = shown.UnservedKw,
            CutOffBuses = worst.CutOffBuses,
            DarkBuses = shown.DeEnergisedBuses,
            Closed = { shown.Closed },
            Opened = { shown.Opened },
            HoldingSops = { shown.Holders },
        },
    };

    private static OutageTally Read(OutageTallyData data) => new(
        data.CutOffKw, data.SwitchedKw, data.HeldKw, data.ShedKw, data.UnservedKw, data.VcpiSum, data.Operations,
        data.ViolationWeight,
        data.Worst is not { } worst ? null : new WorstCase(
            new(worst.Scenario, worst.UnservedKw, worst.DarkBuses, [.. worst.Closed], [.. worst.Opened], [.. worst.HoldingSops]),
            worst.CostPerHour, worst.CutOffKw, worst.CutOffBuses))
    {
        Shortfall = data.Shortfall is { } lack ? new(lack.Scenario, lack.Kw, lack.Violation) : null,
    };
}
