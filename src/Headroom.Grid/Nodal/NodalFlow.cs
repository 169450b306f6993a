// The power flow of a feeder that has three phases or a closed loop, by its nodal admittance matrix.
//
//   Y      the matrix of all that is linear, factored once       V      the voltages of its nodes, to earth
//   E      the voltages behind the sources                       I(V)   the currents of the draws, each by its own law
//
//   V ← Y⁻¹ (E - I(V))
//
// Every third round is extrapolated. A lane is frozen as soon as one more round would leave the voltages across its draws as they
// are, and that last round gives the voltages of all nodes. So a lane's result depends on its own inputs alone.

using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Nodal;

/// <summary>A workspace for one thread. It reads the demand in a feeder's rows, and writes their other figures.</summary>
internal sealed unsafe class NodalFlow
{
    private const double TolerancePu = 1e-8;

    /// <summary>Enough for a control to tell where its voltage lies.</summary>
    private const double ControlTolerancePu = 3e-6;

    /// <summary>
    /// A load that is pushed past its jump can hold itself there. So the first rounds go only part of the way, and a lane comes
    /// to the solution nearest to where it started, as in OpenDSS.
    /// </summary>
    private const int GentleRounds = 3;
    private const double GentleShare = 0.75;

    private const int MostRounds = 8000;

    private readonly LaneBuffer rows, work = new(), drawn = new();
    private readonly Settling settling = new();
    private readonly Extrapolation extrapolation;
    private readonly int vectorBits;
    private int round;
    private Feeder? bound;

    /// <summary>The lanes whose taps have moved since their factors were worked out.</summary>
    private LaneSet retapped;

    /// <param name="rows">By <see cref="Row"/>.</param>
    /// <param name="rated">Takes each node's rated current.</param>
    /// <param name="vectorBits">The widest vector to use.</param>
    public NodalFlow(LaneBuffer rows, LaneBuffer rated, int vectorBits)
    {
        (this.rows, this.vectorBits) = (rows, vectorBits);
        (Draws, Readings) = (new(rows), new(State, rows, rated));
        (Controls, extrapolation) = (new(State, Draws), new(Draws));
        drawn.Reserve(2);
    }

    private enum Stage
    {
        Begin,
        Refactor,
        Round,
        Extrapolate,
        Finish,
    }

    public NodalModel Model { get; private set; } = null!;

    /// <summary>Without it, a solve gives only voltages: no unbalance, current, power or loss.</summary>
    public bool ReadsBranches { get; set; } = true;

    public NodalState State { get; } = new();

    public Draws Draws { get; }

    public Substitution Substitution { get; } = new();

    public NodalReadings Readings { get; }

    public ControlRounds Controls { get; }

    private bool IsGentle => Model.HasJumps && round < GentleRounds;

    /// <summary>The demand is undefined afterwards.</summary>
    public void Bind(Feeder feeder)
    {
        NodalModel model = bound == feeder ? Model : NodalModel.Of(feeder);
        bound = feeder;
        Draws.Bind(model);
        if (model == Model)
            return;
        (Model, retapped) = (model, LaneSet.First(LaneSet.Capacity));
        State.Bind(model.Elements, model.NoLoad.Length);
        work.Reserve(2 * model.NoLoad.Length);
        Substitution.Bind(model.Factors);
        Readings.Bind(model);
        Controls.Bind(model);
    }

    /// <summary>Becomes a copy of a solved flow, with its controls where they came to rest.</summary>
    public void Take(NodalFlow other)
    {
        Bind(other.Model.Feeder);
        Draws.Take(other.Draws, null);
        State.Voltages.CopyFrom(other.State.Voltages, Model.NoLoad.Length);
        State.Tapped.CopyFrom(other.State.Tapped, Model.Elements.TappedTerms);
        Substitution.TakeCore(other.Substitution);
        retapped = default;
    }

    /// <summary>With the controls as they stand. Gives the lanes that have a solution.</summary>
    public LaneSet Solve(LaneSet lanes, LaneSet cold, bool hasShunts)
    {
        Run(Stage.Begin, lanes, cold, hasShunts);
        return Finish(Iterate(lanes, TolerancePu));
    }

    /// <summary>The same from cold, with the controls acting from where the file has them.</summary>
    public LaneSet Regulate(LaneSet lanes, bool hasShunts)
    {
        Restart(lanes);
        Run(Stage.Begin, lanes, lanes, hasShunts);
        for (LaneSet open = lanes; !open.IsEmpty;)
        {
            LaneSet converged = Iterate(open, ControlTolerancePu);
            (lanes, open) = (lanes - (open - converged), Move(converged));
        }
        return Finish(Iterate(lanes, TolerancePu));
    }

    /// <summary>Puts the controls of some lanes where the file has them.</summary>
    public void Restart(LaneSet lanes) => retapped |= Controls.Restart(lanes);

    /// <summary>Lets the controls of solved lanes act once, and gives the lanes in which any moved.</summary>
    public LaneSet Move(LaneSet solved)
    {
        LaneSet moved = Controls.Move(solved);
        retapped |= moved;
        return moved;
    }

    private LaneSet Iterate(LaneSet lanes, double tolerancePu)
    {
        Run(Stage.Refactor, retapped);
        (LaneSet open, LaneSet settled, retapped) = (Model.DeadBus < 0 ? lanes : default, default, default);
        settling.Begin(open, tolerancePu, Model.HasJumps);
        for (round = 0; !open.IsEmpty && round < MostRounds; round++)
        {
            Run(Stage.Round, open);
            LaneSet done = settling.Judge(round, ref open);
            foreach (int lane in done)
            {
                foreach (int at in Model.Sensed)
                    State.Voltages.Set(at, lane, work.Get(at, lane));
            }
            settled |= done;
            if ((round + 1) % Extrapolation.Period == 0 && !IsGentle)
                Run(Stage.Extrapolate, open & settling.Aided);
        }
        return settled;
    }

    private LaneSet Finish(LaneSet lanes)
    {
        Run(Stage.Finish, lanes);
        return lanes;
    }

    private void Run(Stage stage, LaneSet lanes, LaneSet cold = default, bool hasShunts = false)
    {
        Kernel kernel = new(this, stage, lanes, cold, hasShunts);
        lanes.Run(ref kernel, vectorBits);
    }

    private void Begin<T>(LaneSet lanes, LaneSet cold, bool hasShunts, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        Draws.Prepare<T>(lanes, hasShunts, first, end);
        Draws.Begin<T>(State.Voltages.Start, cold, first, end);
        Substitution.Sleep();
        foreach (ref readonly Draw draw in Draws.All[Model.Draws.Length..])
        {
            Substitution.Wake(draw.Gap.From);
            Substitution.Wake(draw.Gap.To);
        }
    }

    private void Substitute<T>(double* total, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        Substitution.Start<T>(work.Start, null, first, end);
        for (int k = first; k < end; k += T.Count)
        {
            T pu = T.Sqrt(T.Load(rows.Start + Row.AtV + k));
            for (int inner = 0; inner < Model.Inner.Length; inner++)
                (pu * ComplexLanes<T>.All(Model.Inner[inner])).Store(work.Start + (inner * ComplexRows.Stride) + k);
        }
        Draws.Inject<T>(work.Start, total, first, end);
        Substitution.Solve<T>(work.Start, isTransposed: false, first, end);
    }

    private void Finish<T>(LaneSet lanes, int first, int end)
        where T : unmanaged, ILanes<T>
    {
        drawn.Zero(1);
        Substitute<T>(drawn.Start, first, end);
        Substitution.Complete<T>(work.Start, first, end);
        Readings.TakeVoltages<T>(work.Start, lanes, first, end);
        if (ReadsBranches)
            Readings.TakePowers<T>(drawn.Start, lanes, first, end);
    }

    private readonly struct Kernel(NodalFlow flow, Stage stage, LaneSet lanes, LaneSet cold, bool hasShunts) : ILaneKernel
    {
        public void Run<T>(int first, int end)
            where T : unmanaged, ILanes<T>
        {
            switch (stage)
            {
                case Stage.Begin:
                    flow.Begin<T>(lanes, cold, hasShunts, first, end);
                    break;
                case Stage.Refactor:
                    flow.Substitution.Refactor<T>(flow.State.Tapped.Start, first, end);
                    break;
                case Stage.Round:
                    flow.Substitute<T>(null, first, end);
                    flow.Draws.Follow<T>(
                        flow.work.Start, lanes, flow.extrapolation.StepsOf(flow.round), flow.settling.Steps2,
                        flow.IsGentle ? GentleShare : 1, first, end);
                    break;
                case Stage.Extrapolate:
                    flow.extrapolation.Apply<T>(lanes, flow.Model.Draws.Length, first, end);
                    break;
                default:
                    flow.Finish<T>(lanes, first, end);
                    break;
            }
        }
    }
}
