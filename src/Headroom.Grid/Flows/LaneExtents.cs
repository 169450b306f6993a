using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;

namespace Headroom.Grid.Flows;

/// <summary>The <see cref="Extent"/> of some quantities, gathered lane by lane.</summary>
internal sealed unsafe class LaneExtents
{
    /// <summary>The doubles from one quantity to the next.</summary>
    public const int Stride = Rows * Next;

    private const int Low = 0, Sum = 1, High = 2, Rows = 3, Next = LaneSet.Capacity;

    /// <summary>Its first row holds the weights.</summary>
    private readonly LaneBuffer buffer = new();

    public double* Weights => buffer.Start;

    /// <summary>Of the first quantity.</summary>
    public double* First => buffer.Start + Next;

    /// <summary>Takes a quantity's least, usual and most value in the lanes of a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Take<T>(double* rows, T least, T value, T most, T weight, T mask)
        where T : unmanaged, ILanes<T>
    {
        T low = T.Load(rows + (Low * Next)), sum = T.Load(rows + (Sum * Next)), high = T.Load(rows + (High * Next));
        T.Select(mask, T.Min(low, least), low).Store(rows + (Low * Next));
        T.Select(mask, T.Fma(weight, value, sum), sum).Store(rows + (Sum * Next));
        T.Select(mask, T.Max(high, most), high).Store(rows + (High * Next));
    }

    public void Begin(int count)
    {
        buffer.Reserve(1 + (count * Rows));
        for (int row = 0; row < count * Rows; row++)
            buffer[1 + row].Fill(row % Rows == Low ? double.PositiveInfinity : 0);
    }

    public void Weigh(ReadOnlySpan<double> weights) => weights.CopyTo(buffer[0]);

    /// <summary>Over all lanes.</summary>
    public Extent Fold(int index)
    {
        (Extent extent, int row) = (Extent.None, 1 + (index * Rows));
        for (int lane = 0; lane < LaneSet.Capacity; lane++)
            extent += new Extent(buffer[row + Low][lane], buffer[row + Sum][lane], buffer[row + High][lane]);
        return extent;
    }
}
