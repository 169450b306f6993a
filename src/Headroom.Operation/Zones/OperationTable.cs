using Headroom.Grid.Balanced;
using Headroom.Model.Plans;

namespace Headroom.Operation.Zones;

/// <summary>
/// What is known of a zone or a whole network in one scenario. The order is that in which <see cref="OperationTable"/> combines them.
/// </summary>
internal enum Figure
{
    BranchLossKw,
    ImportKw,
    LoadBalance,
    VoltageDeviation,

    /// <summary>Net of all injections; only where overcompensation is limited.</summary>
    DemandKvar,
    ShedKw,

    /// <summary>The banks that switched since the row before, over the hours that this row lasts.</summary>
    SwitchingsPerHour,

    /// <summary>What the operating rule counts.</summary>
    Cost,

    /// <summary>
    /// Past the worst limit; infinite where the power flow has no solution, and all other figures then mean nothing.
    /// </summary>
    Violation,
    HighestVoltage2,
    HighestLoading2,
    Vcpi,
    LowestVoltage2,

    /// <summary>At the bus that draws least; only where backfeed is limited.</summary>
    LeastDemandKw,
}

/// <summary>Where each device's set-points stand in a scenario's row.</summary>
internal readonly record struct SetPointLayout(int Generators, int Sops, int Banks, int Sheds, int Taps)
{
    public SetPointLayout(OperatingModel model, Plan plan)
        : this(plan.Generators.Count, plan.Sops.Count, plan.Capacitors.Count, model.ShedBuses.Count, model.TapChangers)
    {
    }

    public int Count => Tap(Taps);

    /// <summary>kW and kvar.</summary>
    public static int Generator(int index) => 2 * index;

    /// <summary>kW and kvar at the From end, then at the To end.</summary>
    public int Sop(int index) => Generator(Generators) + (4 * index);

    /// <summary>kvar at 1 pu.</summary>
    public int Bank(int index) => Sop(Sops) + index;

    /// <summary>A fraction of the bus's load.</summary>
    public int Shed(int index) => Bank(Banks) + index;

    /// <summary>The source's voltage in pu.</summary>
    public int Tap(int index) => Shed(Sheds) + index;
}

/// <summary>The figures and set-points of a zone or a whole network, by position in a set of scenarios.</summary>
internal sealed class OperationTable
{
    private const int Figures = (int)Figure.LeastDemandKw + 1;
    private readonly double[] values;
    private readonly int width;

    public OperationTable(int scenarios, int setPoints)
    {
        (Count, width) = (scenarios, setPoints);
        values = new double[scenarios * (Figures + setPoints)];
        this[Figure.Violation].Fill(-1);
        values.AsSpan((int)Figure.LowestVoltage2 * Count, 2 * Count).Fill(double.PositiveInfinity);
    }

    public int Count { get; }

    /// <summary>The numbers held.</summary>
    public int Size => values.Length;

    public Span<double> this[Figure figure] => values.AsSpan((int)figure * Count, Count);

    public bool IsSolved(int position) => double.IsFinite(this[Figure.Violation][position]);

    public Span<double> SetPoints(int position) => values.AsSpan((Figures * Count) + (position * width), width);

    public OperationTable Copy()
    {
        OperationTable copy = new(Count, width);
        values.CopyTo(copy.values, 0);
        return copy;
    }

    /// <summary>Takes the first lanes of a power flow's readings, from a position on.</summary>
    public void Take(FlowReadings readings, int first, int count)
    {
        void Copy(ReadOnlySpan<double> lanes, Figure figure) => lanes[..count].CopyTo(this[figure][first..]);
        Copy(readings.LossKw, Figure.BranchLossKw);
        Copy(readings.ImportKw, Figure.ImportKw);
        Copy(readings.LoadBalance, Figure.LoadBalance);
        Copy(readings.VoltageDeviation, Figure.VoltageDeviation);
        Copy(readings.HighestVoltage2, Figure.HighestVoltage2);
        Copy(readings.HighestLoading2, Figure.HighestLoading2);
        Copy(readings.Vcpi, Figure.Vcpi);
        Copy(readings.LowestVoltage2, Figure.LowestVoltage2);
    }

    /// <summary>Takes in a zone, whose set-points go to the given columns.</summary>
    public void Include(OperationTable zone, ReadOnlySpan<int> columns)
    {
        double[] part = zone.values;
        int index = 0;
        for (; index < (int)Figure.Violation * Count; index++)
            values[index] += part[index];
        for (; index < (int)Figure.LowestVoltage2 * Count; index++)
            values[index] = part[index] > values[index] ? part[index] : values[index];
        for (; index < Figures * Count; index++)
            values[index] = part[index] < values[index] ? part[index] : values[index];
        for (int position = 0; position < Count && !columns.IsEmpty; position++)
        {
            Span<double> row = SetPoints(position);
            foreach (int column in columns)
                row[column] = part[index++];
        }
    }

    /// <summary>Takes one scenario from another table of the same plan.</summary>
    public void Replace(int position, OperationTable other, int otherPosition)
    {
        for (int figure = 0; figure < Figures; figure++)
            values[(figure * Count) + position] = other.values[(figure * other.Count) + otherPosition];
        other.SetPoints(otherPosition).CopyTo(SetPoints(position));
    }
}
