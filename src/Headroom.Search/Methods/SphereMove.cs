using Headroom.Numerics;

namespace Headroom.Search.Methods;

/// <summary>The searching step of DC-HSS: a particle's new point, inside the sphere round its centre on which it lies.</summary>
internal static class SphereMove
{
    private const double AngleProbability = 0.75;

    public static double[] Search(GeneSpace space, double[] centre, double[] particle, SeededRandom random)
    {
        double[] moved = [.. centre];
        ILookup<bool, int> genes = Enumerable.Range(0, space.Length).ToLookup(space.IsChoice);
        MoveContinuous([.. genes[false]], moved, particle, random);
        MoveDiscrete(space, [.. genes[true]], moved, particle, random);
        return moved;
    }

    /// <summary>
    /// Draws the radius, and turns each hyper-spherical angle with the published probability. An angle is held as its cosine
    /// and sine. Random angles favour the first axes, so the axes are shuffled.
    /// </summary>
    private static void MoveContinuous(int[] axes, double[] moved, double[] particle, SeededRandom random)
    {
        random.Shuffle(axes.AsSpan());
        double[] offset = [.. axes.Select(j => particle[j] - moved[j])];
        double[] tail = new double[axes.Length + 1];
        for (int k = axes.Length - 1; k >= 0; k--)
            tail[k] = Math.Sqrt(tail[k + 1] * tail[k + 1] + offset[k] * offset[k]);

        double radius = tail[0] * random.NextDouble();
        for (int k = 0; k < axes.Length; k++)
        {
            (double cos, double sin) = tail[k] == 0 || random.Chance(AngleProbability)
                ? UniformAngle(random)
                : (offset[k] / tail[k], tail[k + 1] / tail[k]);
            double along = k == axes.Length - 1 ? Math.Sign(cos) : cos;
            moved[axes[k]] = Math.Clamp(moved[axes[k]] + radius * along, 0, 1);
            radius *= sin;
        }
    }

    /// <summary>Choices have a whole radius and no angle, so they stay on the line to the particle, rounded at random.</summary>
    private static void MoveDiscrete(GeneSpace space, int[] axes, double[] moved, double[] particle, SeededRandom random)
    {
        int Choice(double[] genes, int j) => GeneSpace.ChoiceOf(genes[j], space.Choices[j]);
        double[] offset = [.. axes.Select(j => Choice(particle, j) - Choice(moved, j))];
        int reach = (int)Math.Ceiling(Math.Sqrt(offset.Sum(x => x * x)));
        if (reach == 0)
            return;
        double share = (double)random.Next(reach + 1) / reach;
        for (int k = 0; k < axes.Length; k++)
        {
            int j = axes[k], step = (int)Math.Floor(share * offset[k] + random.NextDouble());
            moved[j] = GeneSpace.GeneOf(Math.Min(Choice(moved, j) + step, space.Choices[j] - 1), space.Choices[j]);
        }
    }

    private static (double Cos, double Sin) UniformAngle(SeededRandom random)
    {
        while (true)
        {
            double x = 2 * random.NextDouble() - 1, y = 2 * random.NextDouble() - 1, length = Math.Sqrt(x * x + y * y);
            if (length is > 0 and <= 1)
                return (x / length, y / length);
        }
    }
}
