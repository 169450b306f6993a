using Headroom.Numerics;

namespace Headroom.Search.Methods;

/// <summary>
/// Deb's bounded simulated binary crossover and polynomial mutation for continuous genes; uniform crossover and a
/// change of choice for the others.
/// </summary>
internal static class Variation
{
    private const int CrossoverIndex = 15;
    private const int MutationIndex = 20;

    /// <summary>Turns copies of two parents into their children. Each gene crosses with probability one half.</summary>
    public static void Cross(GeneSpace space, double[] a, double[] b, SeededRandom random)
    {
        for (int i = 0; i < space.Length; i++)
        {
            if (random.Chance(0.5))
                continue;
            double low = Math.Min(a[i], b[i]), high = Math.Max(a[i], b[i]), gap = high - low;
            if (space.IsChoice(i))
            {
                (a[i], b[i]) = (b[i], a[i]);
            }
            else if (gap > 1e-14)
            {
                double u = random.NextDouble();
                double lower = Math.Max(0, (low + high - Spread(low / gap, u) * gap) / 2);
                double upper = Math.Min(1, (low + high + Spread((1 - high) / gap, u) * gap) / 2);
                (a[i], b[i]) = random.Chance(0.5) ? (lower, upper) : (upper, lower);
            }
        }
    }

    public static void Mutate(GeneSpace space, double[] genes, int i, SeededRandom random)
    {
        double x = genes[i];
        if (space.IsChoice(i))
        {
            genes[i] = OtherChoice(x, space.Choices[i], random);
            return;
        }
        double u = 2 * random.NextDouble();
        genes[i] = Math.Clamp(u < 1 ? x - Step(x, u) : x + Step(1 - x, 2 - u), 0, 1);
    }

    /// <summary>Half the time one of the two choices on either side, as lists keep like with like; else any other.</summary>
    private static double OtherChoice(double gene, int choices, SeededRandom random)
    {
        if (choices == 1)
            return gene;
        int step = choices > 5 && random.Chance(0.5)
            ? (1 + random.Next(2)) * (random.Chance(0.5) ? 1 : -1)
            : 1 + random.Next(choices - 1);
        return GeneSpace.GeneOf((GeneSpace.ChoiceOf(gene, choices) + step + choices) % choices, choices);
    }

    /// <summary>The children's distance over the parents', given the room to the bound in parent distances.</summary>
    private static double Spread(double room, double u)
    {
        double scaled = u * (2 - Powers.Raise(1 / (1 + 2 * room), CrossoverIndex + 1));
        return Powers.Root(scaled <= 1 ? scaled : 1 / (2 - scaled), CrossoverIndex + 1);
    }

    private static double Step(double room, double u) =>
        1 - Powers.Root(u + (1 - u) * Powers.Raise(1 - room, MutationIndex + 1), MutationIndex + 1);
}
