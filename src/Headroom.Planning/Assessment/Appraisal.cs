using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Dispatch;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Assessment;

/// <summary>The metrics of a plan, from its tally over all scenarios or over a working set that stands for them.</summary>
internal static class Appraisal
{
    /// <summary>What rounding may add to a sum of sizes.</summary>
    public const double RoundingKw = 1e-6;

    /// <summary>What rounding may add to a sum of weights, or to a share of energy.</summary>
    private const double Rounding = Waivers.Rounding;

    /// <summary>Infeasible plans rank by their worst scenario, plus the sum over all divided by this.</summary>
    private const double SumDivisor = 10;

    private const double Normal95 = 1.959963984540054;

    /// <param name="study">The study.</param>
    /// <param name="plan">The plan that was tallied, or that plan trimmed.</param>
    /// <param name="tally">Its tally.</param>
    /// <param name="isFullSet">
    /// A working set allows for the risk by excusing scenarios, and so may have no other violation.
    /// </param>
    /// <param name="curtailedShares">By group, what counts against its budget, if not what was tallied.</param>
    public static PlanMetrics Of(Study study, Plan plan, Tally tally, bool isFullSet, double[]? curtailedShares = null)
    {
        SortedList<Metric, double> values = new(capacity: 32);
        AddPowers(values, study, plan, tally);
        AddCosts(values, study, plan, tally);
        AddLimits(values, study, tally);
        AddStresses(values, study, plan, tally);
        (long violating, double worst, double sum) = tally.Violations;
        double violation = violating == 0 || (isFullSet && IsWithinRisk(study, tally)) ? 0 : worst + (sum / SumDivisor);
        foreach (OutageTally outage in tally.Outages)
            violation += outage.Shortfall?.Violation ?? 0;
        foreach ((int index, GeneratorGroup group) in study.Producers.Index())
            violation += Math.Max(0, (curtailedShares?[index] ?? CurtailedShare(tally, index)) - group.Curtailment - Rounding);
        if (tally.MarginalLoss is { Percent: var percent })
            violation += Math.Max(
                0, ((values[Metric.MarginalLossPercent] = percent) - study.Limits.MarginalLossPercent) / 100 ?? 0);
        if (values[Metric.HostingKw] - study.Limits.GenerationKw is > RoundingKw and double pastKw)
            violation += pastKw / values[Metric.HostingKw];
        violation += Math.Max(0, values[Metric.SwitchChanges] - study.Limits.SwitchChanges ?? 0);
        return new PlanMetrics(
            values, violation + Math.Max(0, plan.Generators.Length - (study.Limits.GeneratorUnits ?? int.MaxValue)));
    }

    public static bool IsWithinRisk(Study study, Tally tally) =>
        tally.Violations.Count == 0 || (study.Limits.Risk > 0 && ViolationShare(study, tally) <= study.Limits.Risk + Rounding);

    public static double CurtailedShare(Tally tally, int group, double savedKw = 0) =>
        tally.Expected(Tally.AvailableKw(group)) is > 0 and var availableKw
            ? Math.Clamp(1 - ((tally.Expected(Tally.DeliveredKw(group)) + savedKw) / availableKw), 0, 1)
            : 0;

    /// <summary>Samples weigh alike, so where all were tallied their count gives the share without rounding.</summary>
    private static double ViolationShare(Study study, Tally tally) =>
        study.Scenarios.Sample is { } sample && Math.Abs((tally.ViolationWeight * sample.Count) - tally.Violations.Count) < 0.5
            ? (double)tally.Violations.Count / sample.Count
            : Math.Min(1, tally.ViolationWeight);

    /// <summary>Of the first so many producers, less what their curves took.</summary>
    private static (double AvailableKw, double DeliveredKw) Outputs(Tally tally, int producers, Mean capped = Mean.CappedKw)
    {
        (double availableKw, double deliveredKw) = (0, 0 - tally.Expected(capped));
        for (int group = 0; group < producers; group++)
        {
            availableKw += tally.Expected(Tally.AvailableKw(group));
            deliveredKw += tally.Expected(Tally.DeliveredKw(group));
        }
        return (availableKw, deliveredKw);
    }

    private static void AddPowers(SortedList<Metric, double> values, Study study, Plan plan, Tally tally)
    {
        (double availableKw, double deliveredKw) = Outputs(tally, study.Producers.Length);
        double hostedKw = Outputs(tally, study.Generators.Length, Mean.HostedCappedKw).DeliveredKw;
        double converterKva = plan.Units.Sum(unit => study.AssetOf(unit).Converters * unit.Size);
        values[Metric.HostingKw] = Math.Round(plan.Generators.Sum(unit => unit.Size), 6);
        values[Metric.HostingPercent] = study.Network.NominalLoadKw is not 0 and var loadKw ? 100 * hostedKw / loadKw : 0;
        values[Metric.LossKw] = tally.Expected(Mean.BranchLossKw) + tally.Expected(Mean.ConverterLossKw)
            + (values[Metric.StorageLossKw] = tally.Expected(Mean.StorageLossKw));
        values[Metric.BranchLossKw] = tally.Expected(Mean.BranchLossKw);
        values[Metric.SopLossKw] = tally.Expected(Mean.ConverterLossKw);
        values[Metric.ImportKw] = tally.Expected(Mean.ImportKw);
        values[Metric.GeneratedKw] = hostedKw;
        values[Metric.CurtailedPercent] = availableKw > 0 ? Math.Max(0, 100 * (1 - (deliveredKw / availableKw))) : 0;
        values[Metric.VoltageDeviation] = tally.Expected(Mean.VoltageDeviation);
        values[Metric.LoadBalance] = tally.Expected(Mean.LoadBalance);
        values[Metric.SopUtilisation] = converterKva > 0 ? tally.Expected(Mean.ConverterKva) / converterKva : 0;
        values[Metric.Vcpi] = tally.Expected(Mean.Vcpi);
        values[Metric.SwitchChanges] = plan.SwitchChanges(study.Network);
        if (study.Switching == Switching.PerScenario)
            values[Metric.SwitchOperations] = tally.Switching.Operations;
    }

    private static void AddCosts(SortedList<Metric, double> values, Study study, Plan plan, Tally tally)
    {
        Costs costs = study.Costs;
        (double availableKw, double deliveredKw) = Outputs(tally, study.Producers.Length);
        double operationsPerHour = tally.Switching.Operations / study.Scenarios.Table.Hours;
        double perSwitching = study.Assets.SingleOrDefault(asset => asset is IScheduled)?.PricePerSwitching ?? 0;
        double upkeep = plan.Units.Sum(unit => study.AssetOf(unit).Upkeep * study.AssetOf(unit).PriceOf(unit));
        ReadOnlySpan<(Metric, double)> parts =
        [
            (Metric.LossCost, Costs.HoursPerYear * costs.EnergyPerKwh * values[Metric.LossKw]),
            (Metric.CapitalCost, study.CapitalOf(plan).Yearly),
            (Metric.UpkeepCost, upkeep),
            (Metric.EmissionCost, Costs.HoursPerYear * costs.EmissionPerKwh * tally.Expected(Mean.PositiveImportKw)),
            (Metric.SwitchingCost, (Costs.HoursPerYear * perSwitching * tally.Expected(Mean.SwitchingsPerHour))
                + (Costs.HoursPerYear * costs.PerSwitchOperation * operationsPerHour)),
            (Metric.ShedCost, Costs.HoursPerYear * costs.ShedPerKwh * tally.Expected(Mean.ShedKw)),
            (Metric.OutageCost, tally.Outages.Sum(outage => outage.YearlyCost(study))),
            (Metric.CurtailmentCost, Costs.HoursPerYear * costs.CurtailedPerKwh * Math.Max(0, availableKw - deliveredKw)),
        ];
        double total = 0;
        foreach ((Metric metric, double cost) in parts)
            total += values[metric] = cost;
        values[Metric.AnnualCost] = total;
    }

    private static void AddStresses(SortedList<Metric, double> values, Study study, Plan plan, Tally tally)
    {
        if (tally.Outages.Count > 0)
        {
            OutageTally[] outages =
                [.. OutageTally.Under(study, plan, tally).Select(each => each.Outage).DefaultIfEmpty(OutageTally.None)];
            values[Metric.OutageVcpi] = outages.Average(outage => outage.VcpiSum);
            values[Metric.UnservedKw] = outages.Average(outage => outage.UnservedKw);
        }
        if (tally.Radius == 0)
            return;
        values[Metric.RobustnessRadius] = tally.Radius;
        values[Metric.RobustVoltageDeviation] =
            values[Metric.VoltageDeviation] * study.Robustness!.ReferenceRadius / tally.Radius;
        values[Metric.RobustSopUtilisation] = values[Metric.SopUtilisation] * tally.Radius / study.Robustness.ReferenceRadius;
    }

    private static void AddLimits(SortedList<Metric, double> values, Study study, Tally tally)
    {
        values[Metric.VminPu] = Math.Sqrt(Math.Min(tally.Voltage2.Lowest, tally.Voltage2.Highest));
        values[Metric.VmaxPu] = Math.Sqrt(tally.Voltage2.Highest);
        values[Metric.MaxLoadingPercent] = 100 * Math.Sqrt(Math.Abs(tally.Extremes[(int)LimitKind.Current].Value));
        double share = values[Metric.ViolationShare] = ViolationShare(study, tally);
        if (study.Scenarios.Sample is not { Count: var count })
            return;

        // Wilson's interval, which stays sound when no sample fails.
        double pull = Normal95 * Normal95 / count, half = Math.Sqrt(pull * ((share * (1 - share)) + (pull / 4)));
        values[Metric.ViolationShareLow] = Math.Clamp((share + (pull / 2) - half) / (1 + pull), 0, share);
        values[Metric.ViolationShareHigh] = Math.Clamp((share + (pull / 2) + half) / (1 + pull), share, 1);
    }
}
