using System.Runtime.CompilerServices;
using Headroom.Grid.Flows;
using Headroom.Grid.Lanes;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Grid.Reconfiguration;

/// <summary>What a reconfiguration is asked: weighted lanes of fixed demand, a goal, and locked branches. Refillable.</summary>
internal sealed class SwitchingProblem
{
    private readonly LaneBuffer demand = new();
    private readonly LaneBuffer sources = new();
    private readonly Dictionary<int, double[]> shunts = [];

    /// <summary>Starts as one lane with every profile at 1, sources as given, and only unswitchable branches locked.</summary>
    public SwitchingProblem(PerUnitNetwork grid, double loadScale = 1)
    {
        Grid = grid;
        Network network = grid.Network;
        Locked = [.. network.Branches.Select(IsFixed)];
        Weights[0] = 1;
        demand.Reserve(2 * network.Buses.Count);
        sources.Reserve(network.Sources.Count);
        for (int row = 0; row < 2 * network.Buses.Count; row++)
            demand[row].Clear();
        for (int source = 0; source < network.Sources.Count; source++)
            SourceVoltage2(source).Fill(network.Sources[source].VoltagePu * network.Sources[source].VoltagePu);
        Scenarios = new NominalDemand(network, loadScale);
        for (int bus = 0; bus < network.Buses.Count; bus++)
            Scenarios.At(bus, DemandKw(bus)[..1], DemandKvar(bus)[..1]);
    }

    /// <summary>It may be replaced by one with variants of its branches, before a <see cref="Load"/>.</summary>
    public PerUnitNetwork Grid { get; set; }

    /// <summary>The demand before anything was injected.</summary>
    public IDemand Scenarios { get; private set; }

    public SwitchingGoal Goal { get; set; } = new();

    /// <summary>By default changes are free.</summary>
    public ChangeAllowance Allowance { get; set; }

    /// <summary>The first 1 to 16 lanes are in use.</summary>
    public int LaneCount { get; set; } = 1;

    /// <summary>By lane, its share in the goal's sum. Limits count in every lane, whatever its weight.</summary>
    public double[] Weights { get; } = new double[LaneSet.Capacity];

    /// <summary>By branch: whether it must stay as the start has it.</summary>
    public bool[] Locked { get; }

    /// <summary>By bus and lane, the kvar at 1 pu that devices have switched in.</summary>
    public IReadOnlyDictionary<int, double[]> SwitchedShunts => shunts;

    /// <summary>Load less generation at a bus, by lane.</summary>
    public Span<double> DemandKw(int bus) => demand[2 * bus];

    /// <inheritdoc cref="DemandKw"/>
    public Span<double> DemandKvar(int bus) => demand[(2 * bus) + 1];

    /// <summary>The squared voltage of a source, by lane.</summary>
    public Span<double> SourceVoltage2(int source) => sources[source];

    /// <summary>What closing a tie and opening a branch adds to the switch changes.</summary>
    public int ChangesBy(int tie, int branch) =>
        Grid.Network.Branches[branch].ChangesOnOpening - Grid.Network.Branches[tie].ChangesOnOpening;

    /// <summary>Starts on other scenarios, with nothing injected and only unswitchable branches locked.</summary>
    public void Load(IDemand scenarios, int lanes)
    {
        (Scenarios, LaneCount) = (scenarios, lanes);
        shunts.Clear();
        for (int bus = 0; bus < Grid.Links.Length; bus++)
            scenarios.At(bus, DemandKw(bus), DemandKvar(bus));
        for (int branch = 0; branch < Locked.Length; branch++)
            Locked[branch] = IsFixed(Grid.Network.Branches[branch]);
    }

    /// <summary>Adds what a device injects in one lane, whichever way its bus comes to be fed.</summary>
    public void Inject(Terminal terminal, int lane, Injection injection)
    {
        if (terminal.Kind == TerminalKind.SourceVoltage)
            SourceVoltage2(Grid.SourceAt[terminal.Bus])[lane] = injection.Kw;
        else if (terminal.Kind == TerminalKind.Shunt)
            (shunts[terminal.Bus] = shunts.GetValueOrDefault(terminal.Bus) ?? new double[LaneSet.Capacity])[lane] +=
                injection.Kvar;
        else
            (DemandKw(terminal.Bus)[lane], DemandKvar(terminal.Bus)[lane]) =
                (DemandKw(terminal.Bus)[lane] - injection.Kw, DemandKvar(terminal.Bus)[lane] - injection.Kvar);
    }

    private static bool IsFixed(Branch branch) => !branch.IsFree || !branch.InService;
}

/// <summary>First least violation, then minimise a weighted sum. The default is least loss, with no limits.</summary>
internal sealed record SwitchingGoal
{
    /// <summary>So that 10 % of a rating counts like 0.01 pu.</summary>
    private const double LoadingWeight = 0.1;

    /// <summary>Of the squared voltages.</summary>
    private readonly (double Floor, double Ceiling) bounds;

    public double LossWeight { get; init; } = 1;

    public double DeviationWeight { get; init; }

    public double BalanceWeight { get; init; }

    /// <summary>Of these it keeps those on voltage and current, which are all that an exchange bears on directly.</summary>
    public LimitSet? Limits
    {
        get;
        init => (field, bounds) = (value, value is null ? bounds : (value.MinVoltage.Bound, value.MaxVoltage.Bound));
    }

    /// <summary>What a unit of squared current costs in the branch that feeds a node.</summary>
    public double Resistance(in FeederNode node) => (LossWeight * node.LossR) + (BalanceWeight * node.InverseRating2);

    public double Resistance(in PerUnitBranch branch) => (LossWeight * branch.R) + (BalanceWeight * branch.InverseRating2);

    /// <summary>How far squared voltages and a squared loading lie outside the limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Violation(double lowest2, double highest2, double loading2) => Limits is null ? 0
        : double.MaxNative(0, bounds.Floor - lowest2) + double.MaxNative(0, highest2 - bounds.Ceiling)
            + (LoadingWeight * double.MaxNative(0, loading2 - 1));
}

/// <summary>How good a configuration or a feeder is: less violation beats any cost.</summary>
internal readonly record struct Merit(double Violation, double Cost)
{
    /// <summary>Differences below this share are the sweep's noise, and following them could go round in circles.</summary>
    private const double Noise = 1e-9;

    public static Merit operator +(Merit a, Merit b) => new(a.Violation + b.Violation, a.Cost + b.Cost);

    public static Merit operator -(Merit a, Merit b) => new(a.Violation - b.Violation, a.Cost - b.Cost);

    /// <summary>In the strict order, however small the difference.</summary>
    public bool Precedes(Merit other) => (Violation, Cost).CompareTo((other.Violation, other.Cost)) < 0;

    public bool Beats(Merit other) =>
        Violation < other.Violation * (1 - Noise)
        || (Violation <= other.Violation && Cost < other.Cost - (Noise * Math.Abs(other.Cost)));
}
