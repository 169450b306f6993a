// Reduced-rank extrapolation of a nodal flow's iteration. Its slowest modes come in pairs, so that three steps tell where they
// end.
//
//   d0, d1, d2   the last three steps of the voltages across the draws, the latest first
//   a, b         make d0 + a (d1 - d0) + b (d2 - d0) least
//
// The same mixture of the last three voltages lies (a + b) d0 + b d1 behind the latest.

using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;

namespace Headroom.Grid.Nodal;

internal sealed unsafe class Extrapolation(Draws draws)
{
    public const int Period = 3;

    /// <summary>Of the network's own draws, about so many are enough to find the mixture.</summary>
    private const int Samples = 32;

    /// <summary>Keeps the two equations apart where the steps all point one way.</summary>
    private const double Ridge = 1 + 1e-8;

    private readonly LaneBuffer[] steps = [new(), new(), new()];

    /// <summary>Where a round writes its steps.</summary>
    public double* StepsOf(int round)
    {
        steps[round % Period].Reserve(2 * draws.All.Length);
        return steps[round % Period].Start;
    }

    /// <summary>After the last round of a period, moves the lanes whose steps are shrinking.</summary>
    /// <param name="lanes">Others stay.</param>
    /// <param name="own">The number of the network's own draws.</param>
    /// <param name="first">Lane.</param>
    /// <param name="end">One past the last.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<T>(LaneSet lanes, int own, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        double* oldest = steps[0].Start, middle = steps[1].Start, latest = steps[2].Start, weights =
            stackalloc double[ComplexRows.Stride];
        (int count, int stride) = (draws.All.Length, 1 + (own / Samples));
        for (int k = first; k < end; k += T.Count)
        {
            T zero = T.All(0), e11 = zero, e12 = zero, e22 = zero, r1 = zero, r2 = zero, shrinking = zero;
            for (int draw = 0; draw < count; draw = draw < own ? Math.Min(draw + stride, own) : draw + 1)
            {
                nint at = ((nint)draw * ComplexRows.Stride) + k;
                ComplexLanes<T> d0 = ComplexLanes<T>.Load(latest + at), d2 = ComplexLanes<T>.Load(oldest + at);
                ComplexLanes<T> e1 = ComplexLanes<T>.Load(middle + at) - d0, e2 = d2 - d0;
                (e11, e12, e22) = (e11 + e1.Norm(), e12 + e1.Dot(e2), e22 + e2.Norm());
                (r1, r2, shrinking) = (r1 - e1.Dot(d0), r2 - e2.Dot(d0), shrinking + (d2.Norm() - d0.Norm()));
            }
            (e11, e22) = (e11 * T.All(Ridge), e22 * T.All(Ridge));
            T determinant = (e11 * e22) - (e12 * e12), a = ((r1 * e22) - (r2 * e12)) / determinant, b =
                ((r2 * e11) - (r1 * e12)) / determinant;
            new ComplexLanes<T>(a + b, b).Where(T.Mask(lanes.Bits >> k & T.Below(zero, shrinking) & T.Below(zero, determinant)))
                .Store(weights + k);
        }
        for (nint draw = 0; draw < count; draw++, latest += ComplexRows.Stride, middle += ComplexRows.Stride)
        {
            double* across = draws.Buffer.Start + (draw * Draws.Stride) + Draws.Across;
            for (nint k = first; k < end; k += T.Count)
            {
                ComplexLanes<T> behind = (T.Load(weights + k) * ComplexLanes<T>.Load(latest + k))
                    + (T.Load(weights + LaneSet.Capacity + k) * ComplexLanes<T>.Load(middle + k));
                (ComplexLanes<T>.Load(across + k) - behind).Store(across + k);
            }
        }
    }
}
