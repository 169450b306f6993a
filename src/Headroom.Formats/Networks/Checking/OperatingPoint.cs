using Headroom.Formats.Inputs;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using MathNet.Numerics.RootFinding;

namespace Headroom.Formats.Networks.Checking;

/// <summary>The shares of a power that are constant impedance and constant current. The rest is constant power.</summary>
internal readonly record struct VoltageResponse(double ImpedanceP, double CurrentP, double ImpedanceQ, double CurrentQ)
{
    public static VoltageResponse ConstantImpedance => new(1, 0, 1, 0);

    public static VoltageResponse ConstantCurrent => new(0, 1, 0, 1);

    /// <summary>The voltage, in pu of its bus, at which the power is as given.</summary>
    public double RatedPu { get; init; } = 1;

    public (double P, double Q) Factors(double voltagePu)
    {
        double v = voltagePu / RatedPu;
        return (1 + (ImpedanceP * ((v * v) - 1)) + (CurrentP * (v - 1)), 1 + (ImpedanceQ * ((v * v) - 1)) + (CurrentQ * (v - 1)));
    }
}

/// <summary>A generator that holds the voltage of its bus, as far as its reactive power reaches.</summary>
/// <param name="Generator">An index into the draft's generators.</param>
/// <param name="Name">For messages.</param>
/// <param name="VoltagePu">Its set-point.</param>
internal sealed record VoltageControl(int Generator, string Name, double VoltagePu)
{
    public double MinKvar { get; init; } = double.NegativeInfinity;

    public double MaxKvar { get; init; } = double.PositiveInfinity;
}

/// <summary>
/// Our loads and generators have constant power. An imported one that depends on its voltage, or controls it, is given
/// the power that it has in the network as given, so that this power flow is the same as in the tool it came from.
/// </summary>
internal sealed class OperatingPoint
{
    private const int MaxControlledBuses = 100;
    private const int MaxIterations = 100;
    private const double TolerancePu = 1e-7;

    private readonly Network network;
    private readonly NetworkDraft draft;
    private readonly Load[] loads;
    private readonly ExistingGenerator[] generators;

    private OperatingPoint(Network network, NetworkDraft draft)
    {
        this.network = network;
        this.draft = draft;
        loads = [.. draft.Loads.Select(load => load.Item)];
        generators = [.. draft.Generators.Select(generator => generator.Item)];
    }

    /// <summary>The draft's loads and generators at constant power. What cannot be settled is refused or listed.</summary>
    public static (IEnumerable<Load> Loads, IEnumerable<ExistingGenerator> Generators) Settle(Network network, NetworkDraft draft)
    {
        network = network.WithLoops(network.OpenBranches());
        OperatingPoint point = new(network, draft);
        bool responds = draft.LoadResponses.Count + draft.GeneratorResponses.Count > 0;
        if (!responds && draft.VoltageControls.Count == 0)
            return (point.loads, point.generators);

        IReadOnlyList<Fault> unsupplied = SupplyCheck.AsSwitched(network, network.OpenBranches(), draft.File);
        bool settled = unsupplied.Count == 0 && point.Iterate();
        foreach (VoltageControl control in draft.VoltageControls)
        {
            if (settled)
            {
                draft.Assume(
                    control.Name,
                    "voltage-controlled generators keep, in every scenario, the reactive power that they have in the network as given"
                );
                continue;
            }
            string cause = unsupplied.Count > 0
                ? "the network is not wholly supplied"
                : "no reactive power was found that holds its voltage";
            draft.Refuse(
                draft.Generators[control.Generator].Origin,
                $"{control.Name} is voltage-controlled, and {cause}",
                "Give it a fixed reactive power");
        }
        if (draft.HasFaults && unsupplied.Count > 0)
            draft.Refuse(unsupplied[0] with { Remedy = "" });
        string power = settled ? "that they have in the network as given" : "that they have at their rated voltage";
        IEnumerable<int> buses = draft.LoadResponses.Keys.Select(load => point.loads[load].Bus)
            .Concat(draft.GeneratorResponses.Keys.Select(generator => point.generators[generator].Bus));
        foreach (int bus in buses.Distinct().Order())
            draft.Assume(
                network.Buses[bus].Id,
                $"loads or generators that depend on the voltage are taken as the constant power {power}, at buses");
        point = settled ? point : new OperatingPoint(network, draft);
        return (point.loads, point.generators);
    }

    private bool Iterate()
    {
        HashSet<int> held = [.. network.Sources.Where(source => source is { ROhm: 0, XOhm: 0 }).Select(source => source.Bus)];
        List<VoltageControl> unclamped =
            [.. draft.VoltageControls.Where(control => !held.Contains(generators[control.Generator].Bus))];
        double[] before = new double[network.Buses.Count];
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            // Of several generators on a bus, one acts until it reaches its limit.
            List<VoltageControl> free = [.. unclamped.DistinctBy(control => generators[control.Generator].Bus)];
            if (free.Count > MaxControlledBuses || !Control(free) || Voltages() is not { } voltages)
                return false;
            if (unclamped.RemoveAll(Clamp) == 0
                && voltages.Zip(before).All(pair => Math.Abs(pair.First - pair.Second) < TolerancePu / 100))
                return true;
            Respond(before = voltages);
        }
        return false;
    }

    private bool Control(List<VoltageControl> free)
    {
        // The search's first steps are relative to its start, so it starts from 1, in units of the network's own power.
        double[] start = [.. free.Select(control => generators[control.Generator].QKvar)];
        double unitKvar = 1 + loads.Sum(load => Math.Abs(load.PKw)) + generators.Sum(generator => Math.Abs(generator.PKw));
        double[] ones = [.. free.Select(_ => 1.0)];
        return Errors(ones).All(error => Math.Abs(error) < TolerancePu)
            || (
                Broyden.TryFindRootWithJacobianStep(Errors, ones, TolerancePu, MaxIterations, 1e-3, out double[] root)
                && Errors(root).All(double.IsFinite));

        double[] Errors(double[] steps)
        {
            for (int at = 0; at < steps.Length; at++)
                SetKvar(free[at], start[at] + ((steps[at] - 1) * unitKvar));
            double[]? voltages = Voltages();
            return [.. free.Select(control => (voltages?[generators[control.Generator].Bus] ?? double.NaN) - control.VoltagePu)];
        }
    }

    private bool Clamp(VoltageControl control)
    {
        double kvar = generators[control.Generator].QKvar;
        SetKvar(control, Math.Max(control.MinKvar, Math.Min(control.MaxKvar, kvar)));
        return generators[control.Generator].QKvar != kvar;
    }

    private void SetKvar(VoltageControl control, double kvar)
    {
        ExistingGenerator unit = generators[control.Generator];
        generators[control.Generator] =
            unit with { QKvar = kvar, Unscaled = unit.Unscaled is (double kw, _) ? (kw, kvar) : null };
    }

    private void Respond(double[] voltages)
    {
        foreach ((int index, VoltageResponse response) in draft.LoadResponses)
        {
            Load given = draft.Loads[index].Item;
            (double p, double q) = response.Factors(voltages[given.Bus]);
            loads[index] = given with { PKw = p * given.PKw, QKvar = q * given.QKvar };
        }
        foreach ((int index, VoltageResponse response) in draft.GeneratorResponses)
        {
            ExistingGenerator given = draft.Generators[index].Item;
            (double p, double q) = response.Factors(voltages[given.Bus]);
            generators[index] = given with { PKw = p * given.PKw, QKvar = q * given.QKvar };
        }
    }

    private double[]? Voltages()
    {
        PerUnitNetwork grid = new(network with { Loads = loads, Generators = generators });
        return NetworkFlow.Solve(Topology.Build(grid, network.OpenBranches())!)?.VoltagesPu.Select(pu => pu ?? 1).ToArray();
    }
}
