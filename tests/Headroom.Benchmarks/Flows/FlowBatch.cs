using Headroom.Grid.Networks;

namespace Headroom.Benchmarks.Flows;

/// <summary>
/// Scenarios in which each load has its own factor from 0.5 to 1. Every engine is given them in the layout that suits it.
/// </summary>
internal sealed class FlowBatch
{
    private readonly double[,] factors;

    public FlowBatch(Network network, int scenarios)
    {
        Network = network;
        Random random = new(1);
        factors = new double[scenarios, network.Buses.Count];
        for (int scenario = 0; scenario < scenarios; scenario++)
        {
            for (int bus = 0; bus < network.Buses.Count; bus++)
                factors[scenario, bus] = 0.5 + (0.5 * random.NextDouble());
        }
        ILookup<int, Load> loads = network.Loads.ToLookup(load => load.Bus);
        Nominal =
        [
            .. Enumerable.Range(0, network.Buses.Count)
                .Select(bus => (loads[bus].Sum(load => load.PKw), loads[bus].Sum(load => load.QKvar))),
        ];
    }

    public Network Network { get; }

    public int Count => factors.GetLength(0);

    public (double Kw, double Kvar)[] Nominal { get; }

    public (double Kw, double Kvar) Demand(int scenario, int bus) =>
        (factors[scenario, bus] * Nominal[bus].Kw, factors[scenario, bus] * Nominal[bus].Kvar);
}

/// <summary>Solves a whole batch to 1e-8 pu on one thread, from demands in memory to voltages in memory.</summary>
internal interface IFlowEngine
{
    void Solve();

    double VoltagePu(int scenario, int bus);
}
