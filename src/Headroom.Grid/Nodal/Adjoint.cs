// The exact gradient of a real function f of a nodal flow's voltages, with its controls held. In the symbols of NodalFlow.cs:
//
//   g      df = Re(gᵀ dV): the seeds                    U      the voltage across a draw
//   A, B   a draw's current changes by A dU + B conj(dU), beyond what the matrix holds of it
//
//   λ ← Y⁻ᵀ (g - A λ - conj(B λ)),   with each draw's λ taken across its nodes
//
// A further current into the nodes then adds Re(λᵀ dI) to f. This converges as fast as the flow did, and freezes lanes likewise.

using System.Numerics;
using System.Runtime.CompilerServices;
using Headroom.Grid.Lanes;
using Headroom.Numerics;

namespace Headroom.Grid.Nodal;

/// <summary>A workspace for one thread.</summary>
internal sealed unsafe class Adjoint(NodalFlow flow, int vectorBits)
{
    /// <summary>On the last change of λ, relative to the first.</summary>
    private const double Tolerance = 1e-6;

    private const int MostRounds = 400;

    /// <summary>The relative step in the squared voltage by which a law's slope is found.</summary>
    private const double Step = 1.0 / (1 << 24);

    /// <summary>For each draw.</summary>
    private const int Lambda = 0, A = ComplexRows.Stride, B = 2 * ComplexRows.Stride, Stride = 3 * ComplexRows.Stride;

    private readonly LaneBuffer work = new(), slopes = new(), inner = new(), changes = new();

    private enum Stage
    {
        Linearise,
        SeedLoss,
        Begin,
        Round,
    }

    /// <summary>By node. A solve uses them up.</summary>
    public LaneBuffer Seeds { get; } = new();

    /// <summary>Of lanes that the flow has just solved. Others keep their slopes.</summary>
    public void Linearise(LaneSet lanes)
    {
        slopes.Reserve(Stride / LaneSet.Capacity * flow.Draws.All.Length);
        work.Reserve(2 * flow.Model.NoLoad.Length);
        inner.Reserve(2 * flow.Model.Inner.Length);
        changes.Reserve(2);
        Run(Stage.Linearise, lanes);
    }

    public void ClearSeeds() => Seeds.Zero(flow.Model.NoLoad.Length);

    /// <summary>Adds the seeds of the loss, times a weight.</summary>
    public void SeedLoss(LaneSet lanes, double weight) => Run(Stage.SeedLoss, weight == 0 ? default : lanes, weight);

    public void Solve(LaneSet lanes)
    {
        Run(Stage.Begin, lanes);
        Span<double> now2 = changes[0], first2 = changes[1];
        for (int round = 0; !lanes.IsEmpty && round < MostRounds; round++)
        {
            Run(Stage.Round, lanes);
            if (round == 0)
                now2.CopyTo(first2);
            foreach (int lane in lanes)
                lanes -= now2[lane] > Tolerance * Tolerance * first2[lane] ? default : LaneSet.Only(lane);
        }
    }

    /// <summary>What a kW and a kvar that are injected across a draw add, as the real and the imaginary part.</summary>
    public Complex ByPower(int draw, int lane)
    {
        Complex across = flow.State.Voltage(flow.Draws.All[draw].Gap, lane);
        return slopes.Get((draw * Stride) + Lambda, lane) * Complex.Conjugate(across).Inverse();
    }

    public double BySourceVoltage2(int lane)
    {
        double sum = 0;
        for (int at = 0; at < flow.Model.Inner.Length; at++)
            sum += (inner.Get(at * ComplexRows.Stride, lane) * flow.Model.Inner[at]).Real;
        return sum * flow.Model.Inner[0].Size() / (2 * flow.State.Voltage(0, lane).Size());
    }

    private void Run(Stage stage, LaneSet lanes, double weight = 0)
    {
        Kernel kernel = new(this, stage, lanes, weight);
        lanes.Run(ref kernel, vectorBits);
    }

    /// <summary>With y the admittance at w = |U|², the current y U changes by (y + w y') dU + y' U² conj(dU).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Linearise<T>(LaneSet lanes, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        for (int k = first; k < end; k += T.Count)
        {
            double* own = slopes.Start + k, solved = flow.Draws.Buffer.Start + k, voltages = flow.State.Voltages.Start + k;
            T mask = T.Mask(lanes.Bits >> k);
            foreach (ref readonly Draw draw in flow.Draws.All)
            {
                ComplexLanes<T> across =
                    ComplexLanes<T>.Load(voltages + draw.Gap.From) - ComplexLanes<T>.Load(voltages + draw.Gap.To);
                (T w, T pu2, ComplexLanes<T> rated) =
                    (across.Norm(), across.Norm() * T.All(draw.Gap.InverseRated2), ComplexLanes<T>.Load(solved + Draws.Rated));
                ComplexLanes<T> y = draw.Law.At(pu2, rated).Conjugate();
                ComplexLanes<T> rise = T.All(1 / Step) * (draw.Law.At(pu2 * T.All(1 + Step), rated).Conjugate() - y);
                (y + rise - ComplexLanes<T>.All(draw.Stamp)).Store(own + A, mask);
                (T.All(1) / w * (rise * (across * across))).Store(own + B, mask);
                own += Stride;
                solved += Draws.Stride;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SeedLoss<T>(double weight, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        Elements elements = flow.Model.Elements;
        foreach (ref readonly Conductor conductor in elements.Conductors.AsSpan(0, elements.EndOfBranches))
        {
            ReadOnlySpan<Term> terms = elements.TermsOf(conductor);
            for (int k = first; k < end; k += T.Count)
            {
                double* voltages = flow.State.Voltages.Start + k, tapped = flow.State.Tapped.Start + k, seeds = Seeds.Start + k;
                ComplexLanes<T> current = T.All(weight) * NodalState.Current<T>(terms, voltages, tapped).Conjugate();
                ComplexLanes<T> voltage = T.All(weight) * ComplexLanes<T>.Load(voltages + conductor.At).Conjugate();
                (ComplexLanes<T>.Load(seeds + conductor.At) + current).Store(seeds + conductor.At);
                foreach (ref readonly Term term in terms)
                    (NodalState.Admittance<T>(term, tapped) * voltage).Move(seeds + term.To, seeds + term.From);
            }
        }
    }

    private void Begin<T>(int first, int end)
        where T : unmanaged, ILanes<T>
    {
        flow.Substitution.Gather<T>(Seeds.Start, first, end);
        for (int draw = 0; draw < flow.Draws.All.Length; draw++)
            new Span<double>(slopes.Start + ((nint)draw * Stride) + Lambda, ComplexRows.Stride).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Round<T>(LaneSet lanes, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<Draw> draws = flow.Draws.All;
        flow.Substitution.Start<T>(work.Start, Seeds.Start, first, end);
        for (int k = first; k < end; k += T.Count)
        {
            double* own = slopes.Start + k, x = work.Start + k;
            for (int index = 0; index < draws.Length; index++, own += Stride)
            {
                ComplexLanes<T> lambda = ComplexLanes<T>.Load(own + Lambda);
                ((ComplexLanes<T>.Load(own + A) * lambda) + (ComplexLanes<T>.Load(own + B) * lambda).Conjugate())
                    .Move(x + draws[index].Gap.From, x + draws[index].Gap.To);
            }
        }
        flow.Substitution.Solve<T>(work.Start, isTransposed: true, first, end);
        for (int k = first; k < end; k += T.Count)
        {
            double* own = slopes.Start + Lambda + k, x = work.Start + k;
            (T mask, T change2) = (T.Mask(lanes.Bits >> k), T.All(0));
            for (int index = 0; index < draws.Length; index++, own += Stride)
            {
                ComplexLanes<T> lambda =
                    ComplexLanes<T>.Load(x + draws[index].Gap.From) - ComplexLanes<T>.Load(x + draws[index].Gap.To);
                change2 = T.Max(change2, (lambda - ComplexLanes<T>.Load(own)).Norm());
                lambda.Store(own, mask);
            }
            change2.Store(changes.Start + k);
            for (int at = 0; at < flow.Model.Inner.Length * ComplexRows.Stride; at += ComplexRows.Stride)
                ComplexLanes<T>.Load(x + at).Store(inner.Start + at + k, mask);
        }
    }

    private readonly struct Kernel(Adjoint adjoint, Stage stage, LaneSet lanes, double weight) : ILaneKernel
    {
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            switch (stage)
            {
                case Stage.Linearise:
                    adjoint.Linearise<T>(lanes, first, end);
                    break;
                case Stage.SeedLoss:
                    adjoint.SeedLoss<T>(weight, first, end);
                    break;
                case Stage.Begin:
                    adjoint.Begin<T>(first, end);
                    break;
                default:
                    adjoint.Round<T>(lanes, first, end);
                    break;
            }
        }
    }
}
