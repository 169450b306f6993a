using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Headroom.Operation.Devices;

namespace Headroom.Operation.Zones;

/// <summary>The figures and the devices' states of a zone or a whole network, by position in a set of scenarios.</summary>
internal sealed class OperationTable
{
    /// <summary>Its rows: three sums over the zones, then the figures of the flow, then the violation.</summary>
    private const int ShedRow = 0, SwitchingRow = 1, CostRow = 2, FigureRows = 3, ViolationRow = FigureRows + Figures.Count;

    /// <summary>The first so many of <see cref="AlwaysKept"/> are indices of voltage, which cost two sweeps.</summary>
    public const int Indices = 2;

    private const int Rows = ViolationRow + 1;

    private readonly double[] values;
    private readonly int[] taps;
    private readonly int width, regulators;

    public OperationTable(int scenarios, int width, PerUnitNetwork grid)
    {
        (Count, this.width, regulators) = (scenarios, width, grid.Regulated.Length);
        taps = regulators == 0 ? [] : [.. Enumerable.Repeat(-1, scenarios * regulators)];
        values = new double[scenarios * (Rows + width)];
        Violations.Fill(-1);
        values.AsSpan(((FigureRows + Figures.FirstLowest) * Count)..(ViolationRow * Count)).Fill(double.PositiveInfinity);
    }

    /// <summary>What the metrics need. Other figures are kept only where a limit reads them.</summary>
    public static Figure[] AlwaysKept { get; } =
        [
            Figure.VoltageDeviation, Figure.HighestVcpi, Figure.LossKw, Figure.ImportKw, Figure.LoadBalance,
            Figure.LowestVoltage2, Figure.HighestVoltage2,
        ];

    public int Count { get; }

    /// <summary>The numbers held.</summary>
    public int Size => values.Length;

    /// <summary>Of the worst limit; infinite where the power flow has no solution, and all else then means nothing.</summary>
    public Span<double> Violations => Row(ViolationRow);

    public Span<double> ShedKw => Row(ShedRow);

    /// <summary>The scheduled devices that switched since the row before, over the hours that this row lasts.</summary>
    public Span<double> SwitchingsPerHour => Row(SwitchingRow);

    /// <summary>What the operating rule counts.</summary>
    public Span<double> Costs => Row(CostRow);

    public Span<double> this[Figure figure] => Row(FigureRows + (int)figure);

    public bool IsSolved(int position) => double.IsFinite(Violations[position]);

    public Span<double> States(int position) => values.AsSpan((Rows * Count) + (position * width), width);

    /// <summary>By regulated branch, the position of its tap; -1 where it is not in service in this zone.</summary>
    public Span<int> Taps(int position) => taps.AsSpan(position * regulators, regulators);

    /// <summary>Takes in the table of one of its zones.</summary>
    public void Include(OperationTable part, Zone zone)
    {
        int highest = (FigureRows + Figures.FirstHighest) * Count, lowest = (FigureRows + Figures.FirstLowest) * Count;
        int index = Rows * Count;
        Span<double> own = values, other = part.values;
        TensorPrimitives.Add(own[..highest], other[..highest], own[..highest]);
        TensorPrimitives.MaxNumber(own[highest..lowest], other[highest..lowest], own[highest..lowest]);
        TensorPrimitives.MinNumber(own[lowest..(index - Count)], other[lowest..(index - Count)], own[lowest..(index - Count)]);
        TensorPrimitives.MaxNumber(Violations, part.Violations, Violations);
        TensorPrimitives.Max<int>(taps, part.taps, taps);
        for (int position = 0; position < Count && zone.Width > 0; position++)
        {
            Span<double> row = States(position);
            foreach (Installed installed in CollectionsMarshal.AsSpan(zone.Devices))
            {
                for (int offset = 0; offset < installed.Device.Width; offset++)
                    row[installed.Column + offset] = part.values[index++];
            }
        }
    }

    /// <summary>Takes one scenario from another table of the same plan.</summary>
    public void Replace(int position, OperationTable other, int otherPosition)
    {
        for (int row = 0; row < Rows; row++)
            Row(row)[position] = other.Row(row)[otherPosition];
        other.States(otherPosition).CopyTo(States(position));
        other.Taps(otherPosition).CopyTo(Taps(position));
    }

    private Span<double> Row(int row) => values.AsSpan(row * Count, Count);
}
