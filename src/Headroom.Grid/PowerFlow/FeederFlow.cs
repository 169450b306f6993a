using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Nodal;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.PowerFlow;

/// <summary>
/// The power flow of one feeder in 16 lanes: a workspace that is bound to a feeder, filled, solved and read.
/// Each accessor gives a value per lane. It allocates only when bound to a feeder larger than any before, or to a new one that
/// is nodal. A balanced tree is swept, and any other feeder is solved by a <see cref="NodalFlow"/>, which fills the same rows.
/// </summary>
internal sealed class FeederFlow(int vectorBits)
{
    private readonly LaneBuffer rated = new();
    private NodalFlow? nodal;
    private bool isGauged;

    public FeederFlow()
        : this(LaneSet.VectorBits)
    {
    }

    public Feeder Feeder { get; private set; } = null!;

    /// <summary>The lanes whose last solve found a solution. What other lanes hold means nothing.</summary>
    public LaneSet Solved { get; private set; }

    /// <summary>The squared voltage of the source, which must be set before a solve.</summary>
    public Span<double> SourceVoltage2 => Voltage2(0);

    /// <summary>The generators whose curves or voltage change count. Binding a feeder takes them away.</summary>
    public FeederInverters Inverters { get; } = new(vectorBits);

    /// <summary>Null where the feeder is swept.</summary>
    public NodalFlow? Nodal { get; private set; }

    /// <summary>Whether regulators or capacitor controls act in it.</summary>
    public bool HasControls => Nodal is null ? Regulation is not null : !Nodal.Controls.IsEmpty;

    internal LaneBuffer Buffer { get; } = new();

    internal int VectorBits => vectorBits;

    internal bool HasSwitchedShunts { get; private set; }

    /// <summary>Null unless the feeder has regulators, and is swept.</summary>
    internal TapRegulation? Regulation => Feeder.Regulated.Length > 0 && Nodal is null ? field ??= new(vectorBits) : null;

    /// <summary>Where node 1's <see cref="Rated2"/> lies, and the doubles from one node's to the next.</summary>
    internal unsafe (nint First, int Stride) RatedRows => !isGauged
        ? ((nint)(Buffer.Start + Row.Stride + Row.AtL), Row.Stride)
        : ((nint)(rated.Start + LaneSet.Capacity), LaneSet.Capacity);

    /// <summary>The same for its <see cref="Lowest2"/> and its <see cref="Highest2"/>.</summary>
    internal unsafe (nint Lowest, nint Highest, int Stride) VoltageRows => Nodal?.Readings.Extremes
        ?? ((nint)(Buffer.Start + Row.Stride + Row.AtV), (nint)(Buffer.Start + Row.Stride + Row.AtV), Row.Stride);

    /// <summary>Demand and source voltage are undefined afterwards; switched shunts are off.</summary>
    public void Bind(Feeder feeder)
    {
        Reserve(feeder);
        Nodal?.Bind(feeder);
        Regulation?.Bind(feeder);
        Inverters.Clear();
        HasSwitchedShunts = false;
        Solved = default;
        DemandKw(0).Clear();
        DemandKvar(0).Clear();
    }

    /// <summary>Binds a feeder, with its buses' demand and its source's voltage as given.</summary>
    public void Load(Feeder feeder, IDemand demand)
    {
        Bind(feeder);
        double sourcePu = feeder.Source < 0 ? 1 : feeder.Grid.Network.Sources[feeder.Source].VoltagePu;
        SourceVoltage2.Fill(sourcePu * sourcePu);
        for (int node = 1; node < feeder.Nodes.Length; node++)
            demand.At(feeder.Nodes[node].Bus, DemandKw(node), DemandKvar(node));
        LoadElements(demand);
    }

    /// <summary>
    /// Once each node has its bus's demand, tells a nodal flow which part of that each load and generator draws.
    /// </summary>
    public void LoadElements(IDemand demand)
    {
        for (int node = 1; Nodal is not null && node < Feeder.Nodes.Length; node++)
        {
            if (!Feeder.Nodes[node].IsChord)
                continue;
            DemandKw(node).Clear();
            DemandKvar(node).Clear();
            if (HasSwitchedShunts)
                SwitchedShuntKvar(node).Clear();
        }
        Nodal?.Draws.Load(demand);
    }

    /// <summary>Multiplies all demand in a lane.</summary>
    public void Scale(int lane, double factor)
    {
        for (int node = 1; node < Feeder.Nodes.Length; node++)
            (DemandKw(node)[lane], DemandKvar(node)[lane]) = (factor * DemandKw(node)[lane], factor * DemandKvar(node)[lane]);
        Nodal?.Draws.Scale(lane, factor);
    }

    /// <summary>What a highest or lowest figure reads at a node. A source's own bus has no voltage or loading to limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(Figure figure, int node, int lane) => figure switch
    {
        Figure.LeastDemandKw => DemandKw(node)[lane],
        _ when Feeder.Nodes[node].Branch < 0 => double.NaN,
        Figure.LowestVoltage2 => Lowest2(node)[lane],
        Figure.HighestVoltage2 => Highest2(node)[lane],
        Figure.LowestLevelled2 => Lowest2(node)[lane] * Feeder.LevelOf(node).Floor2,
        Figure.HighestLevelled2 => Highest2(node)[lane] * Feeder.LevelOf(node).Ceiling2,
        Figure.HighestUnbalance => Nodal is null ? 0 : Nodal.Readings.UnbalancePercent(node)[lane],
        Figure.HighestLoading2 => Rated2(node)[lane] * Feeder.Nodes[node].InverseRating2,
        Figure.HighestVoltageChange => Inverters.Count == 0 ? 0 : Math.Abs(Inverters.ChangePu(node)[lane]),
        Figure.LeastOneWayKw => Feeder.OneWay.AsSpan().Contains(node) ? ReceivedKw(node)[lane] : double.NaN,
        _ => throw new ArgumentOutOfRangeException(nameof(figure)),
    };

    /// <summary>Load less generation at a node, which must be set for every node from 1 on.</summary>
    public Span<double> DemandKw(int node) => At(node, Row.DemandP);

    /// <inheritdoc cref="DemandKw"/>
    public Span<double> DemandKvar(int node) => At(node, Row.DemandQ);

    /// <summary>Shunts switched in at a node, in kvar at 1 pu, beside the feeder's fixed shunts. It starts at 0.</summary>
    public Span<double> SwitchedShuntKvar(int node)
    {
        if (!HasSwitchedShunts)
        {
            HasSwitchedShunts = true;
            for (int each = 0; each < Feeder.Nodes.Length; each++)
                At(each, Row.Shunt).Clear();
        }
        return At(node, Row.Shunt);
    }

    /// <summary>On three phases, of the mean over the bus's legs.</summary>
    public Span<double> Voltage2(int node) => At(node, Row.V);

    /// <summary>Of the leg whose voltage is lowest.</summary>
    public ReadOnlySpan<double> Lowest2(int node) => Nodal is null ? Voltage2(node) : Nodal.Readings.Lowest2(node);

    public ReadOnlySpan<double> Highest2(int node) => Nodal is null ? Voltage2(node) : Nodal.Readings.Highest2(node);

    /// <summary>What arrives at a node through the series impedance that feeds it.</summary>
    public ReadOnlySpan<double> ReceivedKw(int node) => At(node, Row.P);

    /// <inheritdoc cref="ReceivedKw"/>
    public ReadOnlySpan<double> ReceivedKvar(int node) => At(node, Row.Q);

    /// <summary>The squared current per unit in the series impedance that feeds a node.</summary>
    public ReadOnlySpan<double> Current2(int node) => At(node, Row.L);

    /// <summary>The same as its rating judges it, at the more loaded terminal: see <see cref="PerUnitBranch.Forward"/>.</summary>
    public ReadOnlySpan<double> Rated2(int node) => isGauged ? rated[node] : Current2(node);

    public NodeForm State(int node, int lane) =>
        new(Current2(node)[lane], ReceivedKw(node)[lane], ReceivedKvar(node)[lane], Voltage2(node)[lane]);

    /// <summary>
    /// Writes the position of each of the feeder's regulated taps in a solved lane, by its index in the network.
    /// </summary>
    public void ReadTaps(int lane, Span<int> positions)
    {
        for (int index = 0; index < Feeder.Regulated.Length; index++)
            positions[Feeder.Regulated[index].Taps.Index] =
                Nodal is null ? Regulation!.Positions(lane)[index] : Nodal.Controls.Settings(lane)[index].Position;
    }

    /// <summary>Equal for solved lanes whose controls came to rest alike.</summary>
    public ulong SettingsOf(int lane) => Nodal?.Controls.KeyOf(lane) ?? Regulation?.KeyOf(lane) ?? 0;

    /// <summary>Solves some lanes; the others keep their solution if their inputs are unchanged.</summary>
    /// <param name="lanes">The lanes to solve.</param>
    /// <param name="warm">Those that start from the voltages they hold, if they were solved, and not from a flat profile.</param>
    /// <returns>Those of <paramref name="lanes"/> that have a solution.</returns>
    public LaneSet Solve(LaneSet lanes, LaneSet warm = default)
    {
        LaneSet cold = lanes - (warm & Solved);
        LaneSet converged = Regulation?.Solve(this, lanes)
            ?? (Nodal is { Controls.IsEmpty: false } ? Regulate(Nodal, lanes)
                : Inverters.Count > 0 ? Inverters.Solve(this, lanes, cold)
                : SolveHeld(lanes, cold));
        Solved = (Solved - lanes) | converged;
        return converged;
    }

    /// <summary>Becomes a copy of another flow, with nothing solved.</summary>
    internal void TakeInputs(FeederFlow other)
    {
        TakeDemand(other);
        Inverters.TakeInputs(other.Inverters);
    }

    /// <summary>The same without its inverters, whose power stays in the demand. The voltages are a start for a sweep.</summary>
    internal void TakeDemand(FeederFlow other)
    {
        Reserve(other.Feeder);
        Nodal?.Take(other.Nodal!);
        (HasSwitchedShunts, Solved) = (other.HasSwitchedShunts, default);
        for (int row = 0; row < Feeder.Nodes.Length * Row.Count; row++)
            other.Buffer[row].CopyTo(Buffer[row]);
    }

    /// <summary>Solves lanes, each from its last solution, on the same feeder with other taps.</summary>
    internal LaneSet SolveOn(Feeder tapped, LaneSet lanes)
    {
        Feeder = tapped;
        return Solve(lanes, warm: lanes);
    }

    internal void TakeSolution(FeederFlow other, LaneSet lanes)
    {
        for (int node = 1; node < Feeder.Nodes.Length; node++)
        {
            for (int row = Row.P; row <= Row.V; row++)
                lanes.Copy(other.At(node, row), At(node, row));
            lanes.Copy(other.rated[node], rated[node]);
        }
        Inverters.TakeSolution(this, other.Inverters, lanes);
    }

    /// <summary>With the demand as it stands, and no control acting.</summary>
    internal LaneSet SolveHeld(LaneSet lanes, LaneSet cold)
    {
        if (Nodal is not null)
            return Nodal.Solve(lanes, cold, HasSwitchedShunts);
        Sweep sweep = new(this, lanes, cold);
        lanes.Run(ref sweep, vectorBits);
        RatedCurrents currents = new(this, rated);
        if (Feeder.Gauges is not null)
            lanes.Run(ref currents, vectorBits);
        return sweep.Converged;
    }

    private void Reserve(Feeder feeder)
    {
        (Feeder, isGauged) = (feeder, feeder.Gauges is not null || feeder.IsNodal);
        Nodal = feeder.IsNodal ? nodal ??= new(Buffer, rated, vectorBits) : null;
        Buffer.Reserve(feeder.Nodes.Length * Row.Count);
        rated.Reserve(isGauged ? feeder.Nodes.Length : 0);
    }

    /// <summary>Inverters answer to each move of the controls at once. Every lane starts cold, as its taps start anew.</summary>
    private LaneSet Regulate(NodalFlow flow, LaneSet lanes)
    {
        if (!Inverters.HasCurves)
            return Inverters.Measure(this, flow.Regulate(lanes, HasSwitchedShunts));
        flow.Restart(lanes);
        for ((LaneSet open, LaneSet cold) = (lanes, lanes); !open.IsEmpty; cold = default)
        {
            LaneSet converged = Inverters.FollowCurves(this, open, cold);
            (lanes, open) = (lanes - (open - converged), flow.Move(converged));
        }
        return Inverters.Measure(this, lanes);
    }

    private Span<double> At(int node, int row) => Buffer[(node * Row.Count) + row];
}
