using Headroom.Numerics;

namespace Headroom.Grid.Reconfiguration;

/// <summary>
/// The reconfiguration of Diaaeldin et al. (Energies 12, 2019, section 2.1). Each round draws a random state for every branch.
/// Each closed branch that was drawn open is paired with a random tie that was drawn closed, and the best radial pair is made.
/// The paper stops when solutions no longer improve; here that is a number of idle rounds in proportion to the ties.
/// </summary>
internal static class RandomExchange
{
    /// <summary>A round draws a given pair about once in twice the number of ties, so this misses one in twenty.</summary>
    private const int IdleRoundsPerTie = 6;

    public static void Run(Configuration configuration, int maxExchanges, SeededRandom random)
    {
        int[] ties = configuration.Ties;
        for (int exchanges = 0, idle = 0; exchanges < maxExchanges && idle < IdleRoundsPerTie * ties.Length; idle++)
        {
            int[] closing =
                [.. Enumerable.Range(0, ties.Length).Where(slot => configuration.CanClose(ties[slot]) && random.Next(2) == 1)];
            (Merit Gain, int Slot, int Branch)? best = null;
            for (int branch = 0; branch < configuration.Problem.Locked.Length && closing.Length > 0; branch++)
            {
                if (random.Next(2) == 1)
                    continue;
                int slot = closing[random.Next(closing.Length)];
                if (configuration.CanExchange(ties[slot], branch)
                    && configuration.Gain(slot, branch) is Merit gain
                    && (best is not { Gain: Merit most } || gain.Precedes(most)))
                {
                    best = (gain, slot, branch);
                }
            }
            if (best is { } pair && configuration.TryExchange(pair.Slot, pair.Branch))
                (exchanges, idle) = (exchanges + 1, -1);
        }
    }
}
