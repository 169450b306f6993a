using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Assessment;

/// <summary>The weighted sums of a tally. Journals store them by position: add at the end, and never reorder.</summary>
internal enum Mean
{
    BranchLossKw,
    SopLossKw,
    ImportKw,
    PositiveImportKw,
    LoadBalance,
    VoltageDeviation,
    Vcpi,
    ShedKw,
    SopKva,
    SwitchingsPerHour,
}

/// <summary>Turns a plan's operation in some scenarios into a tally.</summary>
internal static class MetricsAccumulator
{
    /// <summary>The violation that a scenario with no solution is given, so that every figure stays finite.</summary>
    public const double UnsolvedViolation = 1000;

    /// <summary>Room is left for further means, so that the groups' sums keep their places.</summary>
    private const int FirstGroup = 16;

    private const int Kinds = (int)LimitKind.GeneratorKva + 1;

    public static int AvailableKw(int group) => FirstGroup + (2 * group);

    public static int DeliveredKw(int group) => AvailableKw(group) + 1;

    /// <param name="model">Of the study.</param>
    /// <param name="operated">What to tally.</param>
    /// <param name="listAbove">Scenarios with more violation than this are listed among the worst.</param>
    public static Tally Of(OperatingModel model, Operated operated, double listAbove = double.PositiveInfinity)
    {
        Tally tally = new();
        AddBreaches(tally, operated, listAbove);
        AddSums(tally, model, operated);
        AddExtremes(tally, model, operated);
        tally.Spreads.AddRange(operated.Spreads?.Values ?? []);
        if (model.Study.Switching == Switching.PerScenario)
        {
            tally.FirstOpen.AddRange(operated.Topology.Open);
            tally.LastOpen.AddRange(operated.Topology.Open);
        }
        return tally;
    }

    private static void AddBreaches(Tally tally, Operated operated, double listAbove)
    {
        ReadOnlySpan<double> violations = operated.Table[Figure.Violation];
        List<(double Margin, long Scenario)> listed = [];
        for (int position = 0; position < violations.Length; position++)
        {
            double violation = double.MinNative(violations[position], UnsolvedViolation);
            if (violation > listAbove)
                listed.Add((-violation, operated.Set.Scenarios[position]));
            if (violation <= 0)
                continue;
            tally.ViolationWeight += operated.Set.Weights[position];
            if (operated.Set.MustHold(position))
                (tally.Breaches, tally.WorstExcess, tally.SummedExcess) = (
                    tally.Breaches + 1, Math.Max(tally.WorstExcess, violation), tally.SummedExcess + violation);
        }
        listed.Sort();
        foreach ((double margin, long scenario) in listed.Take(Tallies.MostListed))
        {
            tally.WorstScenarios.Add(scenario);
            tally.WorstExcesses.Add(-margin);
        }
    }

    private static void AddSums(Tally tally, OperatingModel model, Operated operated)
    {
        OperationTable table = operated.Table;
        int count = AvailableKw(model.Study.Generators.Count);
        double[] values = new double[count], sums = new double[count], heaviest = [];
        double[] peaks = new double[operated.Plan.Generators.Count + operated.Plan.Sops.Count];
        for (int position = 0; position < table.Count; position++)
        {
            double weight = operated.Set.Weights[position];
            if (!table.IsSolved(position))
            {
                tally.UnsolvedWeight += weight;
                continue;
            }
            tally.SolvedWeight += weight;
            if (peaks.Length > 0)
                ReadDevices(model, operated, position, values, peaks);
            values[(int)Mean.BranchLossKw] = table[Figure.BranchLossKw][position];
            values[(int)Mean.ImportKw] = table[Figure.ImportKw][position];
            values[(int)Mean.PositiveImportKw] = double.MaxNative(table[Figure.ImportKw][position], 0);
            values[(int)Mean.LoadBalance] = table[Figure.LoadBalance][position];
            values[(int)Mean.VoltageDeviation] = table[Figure.VoltageDeviation][position];
            values[(int)Mean.Vcpi] = table[Figure.Vcpi][position];
            values[(int)Mean.ShedKw] = table[Figure.ShedKw][position];
            values[(int)Mean.SwitchingsPerHour] = table[Figure.SwitchingsPerHour][position];
            for (int index = 0; index < count; index++)
                sums[index] += weight * values[index];
            if (heaviest.Length == 0 || Tallies.LossKw(values) > Tallies.LossKw(heaviest))
                heaviest = [.. values];
        }
        tally.Sums.AddRange(sums);
        tally.Heaviest.AddRange(heaviest);
        tally.Peaks.AddRange(peaks);
    }

    private static void ReadDevices(OperatingModel model, Operated operated, int position, double[] values, double[] peaks)
    {
        Array.Clear(values);
        Plan plan = operated.Plan;
        SetPointLayout layout = new(model, plan);
        ReadOnlySpan<double> setPoints = operated.Table.SetPoints(position);
        for (int index = 0; index < layout.Generators; index++)
        {
            GeneratorUnit unit = plan.Generators[index];
            double profile = operated.Set.Profile(model.ProfileColumns[unit.Group], position),
                kw = setPoints[SetPointLayout.Generator(index)];
            values[AvailableKw(unit.Group)] += unit.Kw * profile;
            values[DeliveredKw(unit.Group)] += kw;
            if (profile > 0)
                peaks[index] = Math.Max(peaks[index], kw / profile);
        }
        for (int index = 0; index < 2 * layout.Sops; index++)
        {
            double kw = setPoints[layout.Sop(0) + (2 * index)], kvar = setPoints[layout.Sop(0) + (2 * index) + 1];
            double kva = Math.Sqrt((kw * kw) + (kvar * kvar));
            values[(int)Mean.SopKva] += kva;
            values[(int)Mean.SopLossKw] += model.Study.Sops!.LossFactor * kva;
            peaks[layout.Generators + (index / 2)] = Math.Max(peaks[layout.Generators + (index / 2)], kva);
        }
    }

    private static void AddExtremes(Tally tally, OperatingModel model, Operated operated)
    {
        OperationTable table = operated.Table;
        for (int kind = 0; kind < Kinds; kind++)
            tally.Extremes.Add(new Extreme { Scenario = -1, Place = -1 });
        void Scan(LimitKind kind, Figure figure, double sign)
        {
            ReadOnlySpan<double> values = table[figure], violations = table[Figure.Violation];
            (double worst, int at) = (double.NegativeInfinity, -1);
            for (int position = 0; position < values.Length; position++)
            {
                if (sign * values[position] > worst && double.IsFinite(violations[position]))
                    (worst, at) = (sign * values[position], position);
            }
            if (at >= 0)
                (tally.Extremes[(int)kind].Value, tally.Extremes[(int)kind].Scenario) = (worst, operated.Set.Scenarios[at]);
        }

        Scan(LimitKind.MinVoltage, Figure.LowestVoltage2, -1);
        Scan(LimitKind.MaxVoltage, Figure.HighestVoltage2, 1);
        Scan(LimitKind.Current, Figure.HighestLoading2, 1);
        if (model.Study.Limits.ExportKw is not null)
            Scan(LimitKind.Export, Figure.ImportKw, -1);
        if (!model.Study.Limits.Overcompensation)
            Scan(LimitKind.Overcompensation, Figure.DemandKvar, -1);
        if (!model.Study.Limits.BusBackfeed)
            Scan(LimitKind.BusBackfeed, Figure.LeastDemandKw, -1);
        tally.Extremes[(int)LimitKind.BusBackfeed].Place = operated.Spreads?.LeastDemand.Bus ?? -1;
        if (table[Figure.Violation].IndexOf(double.PositiveInfinity) is int unsolved and >= 0)
            tally.Extremes[(int)LimitKind.NoSolution].Scenario = operated.Set.Scenarios[unsolved];
    }
}
