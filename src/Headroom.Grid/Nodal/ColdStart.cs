using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>
/// Where a cold lane starts. Loads mostly rise and fall together, so a first round is worked out once for the powers in the file,
/// and each lane takes the multiple of it that fits its own powers best. That saves a round.
/// </summary>
internal sealed unsafe class ColdStart
{
    /// <summary>Of the squared voltage across a draw, in pu of its own.</summary>
    private const double LeastLive2 = 0.25;

    /// <summary>By draw: its voltage with nothing drawn, what that round adds, and its part in the multiple.</summary>
    private readonly (Complex NoLoad, Complex Sag, double Weight)[] draws;

    /// <param name="model">With its factors and its voltages at no load.</param>
    /// <param name="nominal">By draw, its kW and kvar in the file.</param>
    public ColdStart(NodalModel model, Complex[] nominal)
    {
        Complex Across(Complex[] nodes, Gap gap) => nodes[gap.From / ComplexRows.Stride] - nodes[gap.To / ComplexRows.Stride];

        // A load whose power jumps must come to its voltage from above, and a stamped one is in the matrix already.
        bool sags = !model.HasJumps && Array.TrueForAll(model.Draws, draw => draw.Stamp == 0);
        (Complex[] nodes, double sum) = (new Complex[model.NoLoad.Length], nominal.Sum(power => power.Real * power.Real));
        foreach ((Draw draw, Complex power) in model.Draws.Zip(nominal))
        {
            Complex voltage = Across(model.NoLoad, draw.Gap);
            bool isLive = voltage.Norm() * draw.Gap.InverseRated2 > LeastLive2;
            Complex current = isLive ? Complex.Conjugate(power) * voltage / voltage.Norm() : 0;
            nodes[draw.Gap.From / ComplexRows.Stride] -= current;
            nodes[draw.Gap.To / ComplexRows.Stride] += current;
        }
        nodes[^1] = 0;
        model.Factors.Solve(nodes);
        draws = [.. model.Draws.Zip(nominal, (draw, power) => (
            Across(model.NoLoad, draw.Gap), sags ? Across(nodes, draw.Gap) : 0,
            sum > 0 ? power.Real / draw.Gap.InverseRated2 / sum : 0))];
    }

    /// <summary>Sets the voltages across the model's own draws, in one vector of lanes.</summary>
    /// <param name="first">Of the first draw's rows, as in <see cref="Draws"/>.</param>
    /// <param name="pu">Of the source.</param>
    /// <param name="mask">The lanes that are cold.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<T>(double* first, T pu, T mask)
        where T : unmanaged, ILanes<T>
    {
        T multiple = T.All(0);
        for (int at = 0; at < draws.Length; at++)
            multiple = T.Fma(T.All(draws[at].Weight), T.Load(first + ((nint)at * Draws.Stride) + Draws.Rated), multiple);
        multiple /= pu;
        for (int at = 0; at < draws.Length; at++)
            ((pu * ComplexLanes<T>.All(draws[at].NoLoad)) + (multiple * ComplexLanes<T>.All(draws[at].Sag)))
                .Store(first + ((nint)at * Draws.Stride) + Draws.Across, mask);
    }
}
