using System.Runtime.InteropServices;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Operation.Zones;
using Headroom.Planning.Budgets;

namespace Headroom.Planning.Assessment;

/// <summary>Turns a plan's operation in some scenarios into a tally.</summary>
internal static class MetricsAccumulator
{
    /// <summary>The violation that a scenario with no solution is given, so that every figure stays finite.</summary>
    public const double UnsolvedViolation = 1000;

    /// <param name="parts">Of one plan, in the order of their scenarios; at least one.</param>
    /// <param name="listsWorst">Whether to list the worst scenarios.</param>
    /// <param name="cancellation">Is looked at before each part.</param>
    public static Tally Of(IEnumerable<Operated> parts, bool listsWorst = false, CancellationToken cancellation = default)
    {
        Tally? all = null;
        foreach (Operated operated in parts)
        {
            cancellation.ThrowIfCancellationRequested();
            OperatingModel model = operated.Equipment.Model;
            Tally tally = new() { Spreads = operated.Spreads?.Extents ?? [] };
            int listed = Tally.Listed(model.Study);
            AddViolations(
                tally, operated, listsWorst ? all?.ListingBar(listed) ?? double.NegativeInfinity : double.PositiveInfinity);
            AddSums(tally, model, operated);
            AddExtremes(tally, model, operated);
            if (model.Study.Switching == Switching.PerScenario && OpenLines(operated.Topology) is var open)
                tally.Switching = (0, open, open);
            all = all?.Merge(tally, listed) ?? tally;
        }
        return all ?? throw new ArgumentException("Nothing was operated.", nameof(parts));
    }

    /// <summary>The open branches, with a number of its own for each further parallel line, since each is operated.</summary>
    private static int[] OpenLines(Topology topology)
    {
        IReadOnlyList<Branch> all = topology.Grid.Network.Branches;
        return Array.TrueForAll(topology.Open, branch => all[branch].Lines == 1)
            ? topology.Open
            : [.. topology.Open.SelectMany(
                branch => Enumerable.Range(0, all[branch].Lines), (branch, line) => branch + (line * all.Count))];
    }

    private static void AddViolations(Tally tally, Operated operated, double listAbove)
    {
        ReadOnlySpan<double> violations = operated.Table.Violations;
        List<(double Margin, long Scenario)> listed = [];
        for (int position = 0; position < violations.Length; position++)
        {
            double violation = double.MinNative(violations[position], UnsolvedViolation);
            if (violation > listAbove)
                listed.Add((-violation, operated.Set.Scenarios[position]));
            if (violation <= 0)
                continue;
            tally.ViolationWeight += operated.Set.Weights[position];
            (long count, double worst, double sum) = tally.Violations;
            if (operated.Set.MustHold(position))
                tally.Violations = (count + 1, Math.Max(worst, violation), sum + violation);
        }
        listed.Sort();
        tally.Worst = [.. listed.Take(Tally.Listed(operated.Equipment.Model.Study))
            .Select(each => (each.Scenario, -each.Margin))];
    }

    private static void AddSums(Tally tally, OperatingModel model, Operated operated)
    {
        OperationTable table = operated.Table;
        int count = Tally.AvailableKw(model.Study.Producers.Length);
        double[] values = new double[count], sums = tally.Sums = new double[count];
        tally.NeededSizes =
            new double[(operated.Plan.Units.Any(unit => unit.SecondSize > 0) ? 2 : 1) * operated.Plan.Units.Count];
        GeneratorGroup[] waivable = Waivers.Apply(model.Study) ? model.Study.Producers : [];
        for (int position = 0; position < table.Count; position++)
        {
            double weight = operated.Set.Weights[position];
            if (!table.IsSolved(position))
            {
                tally.UnsolvedWeight += weight;
                continue;
            }
            tally.SolvedWeight += weight;
            if (operated.Equipment.Devices.Count > 0)
                ReadDevices(operated, position, values, tally.NeededSizes);
            if (waivable.Length > 0)
                AddCurtailed(tally, waivable, values, operated, position);
            values[(int)Mean.BranchLossKw] = table[Figure.LossKw][position];
            values[(int)Mean.ImportKw] = table[Figure.ImportKw][position];
            values[(int)Mean.PositiveImportKw] = double.MaxNative(table[Figure.ImportKw][position], 0);
            values[(int)Mean.LoadBalance] = table[Figure.LoadBalance][position];
            values[(int)Mean.VoltageDeviation] = table[Figure.VoltageDeviation][position];
            values[(int)Mean.Vcpi] = table[Figure.HighestVcpi][position];
            values[(int)Mean.ShedKw] = table.ShedKw[position];
            values[(int)Mean.SwitchingsPerHour] = table.SwitchingsPerHour[position];
            for (int index = 0; index < values.Length; index++)
                sums[index] += weight * values[index];
            (double lowest, double highest) = (table[Figure.LowestVoltage2][position], table[Figure.HighestVoltage2][position]);
            tally.Voltage2 = tally.HasSolution
                ? (double.MinNative(tally.Voltage2.Lowest, lowest), double.MaxNative(tally.Voltage2.Highest, highest))
                : (lowest, highest);
            if (!tally.HasSolution || Tally.LossKw(values) > Tally.LossKw(tally.Heaviest))
                tally.Heaviest = [.. values];
        }
    }

    private static void AddCurtailed(Tally tally, GeneratorGroup[] groups, double[] values, Operated operated, int position)
    {
        double[] lostKw = [.. groups.Select((group, at) =>
            group.HasBudget ? values[Tally.AvailableKw(at)] - values[Tally.DeliveredKw(at)] : 0)];
        if (lostKw.Any(kw => kw > 0))
            tally.Curtailed.Add(new(operated.Set.Scenarios[position], operated.Set.Weights[position],
                operated.Table.Violations[position] > 0, lostKw));
    }

    private static void ReadDevices(Operated operated, int position, double[] values, double[] neededSizes)
    {
        Array.Clear(values);
        Usage usage = default;
        (ScenarioBatch batch, int lane) = (operated.Set.Batches[position / LaneSet.Capacity], position % LaneSet.Capacity);
        Span<double> states = operated.Table.States(position);
        foreach (Installed installed in CollectionsMarshal.AsSpan(operated.Equipment.Devices))
        {
            Device device = installed.Device;
            (usage.NeededSize, usage.CappedKw) = (0, 0);
            device.Account(installed.StateIn(states, batch, lane), ref usage);
            if (installed.Index < operated.Plan.Units.Count)
                Raise(ref neededSizes[installed.Index], usage.NeededSize);
            if (device.Unit.SecondSize > 0)
                Raise(ref neededSizes[operated.Plan.Units.Count + installed.Index], usage.NeededSecondSize);
            for (int joined = 0; joined < device.Joined.Length; joined++)
                Raise(ref neededSizes[installed.Index + 1 + joined],
                    device.NeededSizeOf(installed.StateIn(states, batch, lane), joined));
            if (device is not GeneratorDevice { Producer: var group })
                continue;
            values[Tally.AvailableKw(group)] += usage.AvailableKw;
            values[Tally.DeliveredKw(group)] += usage.DeliveredKw;
            values[(int)Mean.CappedKw] += usage.CappedKw;
            values[(int)Mean.HostedCappedKw] += device.Unit.Kind.IsHosted ? usage.CappedKw : 0;
        }
        (values[(int)Mean.ConverterKva], values[(int)Mean.ConverterLossKw]) = (usage.ConverterKva, usage.ConverterLossKw);
        values[(int)Mean.StorageLossKw] = usage.StorageLossKw;

        static void Raise(ref double needed, double size) => needed = double.MaxNative(needed, size);
    }

    private static void AddExtremes(Tally tally, OperatingModel model, Operated operated)
    {
        ReadOnlySpan<double> violations = operated.Table.Violations;
        foreach (Limit limit in model.Limits.All)
        {
            ReadOnlySpan<double> readings = operated.Table[limit.Figure];
            (double sign, double worst, int at) = (limit.Sign, double.NegativeInfinity, -1);
            for (int position = 0; position < readings.Length; position++)
            {
                if (sign * readings[position] > worst && double.IsFinite(violations[position]))
                    (worst, at) = (sign * readings[position], position);
            }
            int place = operated.Spreads?.Worst[(int)limit.Figure].Place ?? -1;
            if (at >= 0)
                tally.Extremes[(int)limit.Kind] = new Extreme(worst, operated.Set.Scenarios[at], place);
        }
        if (violations.IndexOf(double.PositiveInfinity) is int unsolved and >= 0)
            tally.Extremes[(int)LimitKind.NoSolution] = new Extreme(0, operated.Set.Scenarios[unsolved]);
    }
}
