using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// Improves radial topologies for a problem, by branch exchanges that the AC power flow confirms. An answer is never worse
/// than its start, supplies the same buses, and depends only on the arguments and on what the problem holds at the call.
/// It is a workspace for one thread: keep it, and refill its problem.
/// </summary>
internal sealed class Reconfigurer
{
    private readonly Configuration configuration;
    private readonly Descent descent;

    public Reconfigurer(SwitchingProblem problem)
    {
        configuration = new Configuration(problem);
        descent = new Descent(configuration);
    }

    public SwitchingProblem Problem => configuration.Problem;

    /// <summary>Of the last answer. Its violation is 0 if every lane has a solution and keeps the goal's limits.</summary>
    public Merit Merit => configuration.Merit;

    /// <summary>Feeders solved since it was made, each in all lanes.</summary>
    public long FeederSolves => configuration.FeederSolves;

    /// <summary>Goes to a local optimum. That may be the start itself. Only random exchange uses the seed.</summary>
    public Topology Descend(
        Topology start, ReconfigurationMethod method = ReconfigurationMethod.Search, int maxExchanges = int.MaxValue,
        long seed = 1)
    {
        configuration.Start(start);
        if (method == ReconfigurationMethod.Wvd)
            WvdSearch.Run(configuration, maxExchanges);
        else if (method == ReconfigurationMethod.RandomExchange)
            RandomExchange.Run(configuration, maxExchanges, new SeededRandom((ulong)seed));
        else
            descent.Run(maxExchanges);
        return configuration.Topology;
    }

    /// <summary>
    /// A method's best: <see cref="Descend"/>, and for our own search, kicks out of local optima. Searches with different seeds
    /// may share the kicks between them.
    /// </summary>
    public Topology Search(
        Topology start, ReconfigurationMethod method = ReconfigurationMethod.Search, long seed = 1, int shares = 1,
        CancellationToken cancellation = default)
    {
        Descend(start, method, seed: seed);
        if (method != ReconfigurationMethod.Search)
            return configuration.Topology;
        if (Problem.Allowance.IsFree)
            new KickSearch(configuration, new SeededRandom((ulong)seed), shares).Run(cancellation);
        else
            new SparingSearch(configuration, descent).Run(new SeededRandom((ulong)seed), shares, cancellation);
        descent.Run(int.MaxValue, thorough: true);
        return configuration.Topology;
    }
}

internal enum ReconfigurationMethod
{
    Search,
    Wvd,
    RandomExchange,
}
