using System.Runtime.CompilerServices;

namespace Headroom.Grid.Lanes;

/// <summary>Rows of 16 lanes, aligned to cache lines and fixed in memory. It grows, and never shrinks.</summary>
internal sealed unsafe class LaneBuffer
{
    private const int AlignmentBytes = 64;
    private double[] memory = [];
    private int rows;

    /// <summary>Valid until the next <see cref="Reserve"/>, while this buffer is reachable.</summary>
    public double* Start { get; private set; }

    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)rows);
            return new(Start + (row * LaneSet.Capacity), LaneSet.Capacity);
        }
    }

    /// <summary>The content is undefined afterwards.</summary>
    public void Reserve(int count)
    {
        if (count <= rows)
            return;
        rows = Math.Max(count, rows + (rows / 2));
        memory = GC.AllocateArray<double>((rows * LaneSet.Capacity) + (AlignmentBytes / sizeof(double)), pinned: true);
        Start = (double*)(((nint)Unsafe.AsPointer(ref memory[0]) + AlignmentBytes - 1) & -AlignmentBytes);
    }
}
