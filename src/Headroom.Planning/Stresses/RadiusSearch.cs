// The smallest error d of the forecasts that moves some metric past its tolerance (the worst-case sensitivity radius).
//
//   s(d)   each metric's change over its tolerance; the plan breaks where the largest |s| reaches 1
//
// Along a direction, the first break is bracketed in even strides and then found by regula falsi. Directions start from each
// metric's gradient, either way, and from a lattice. The best are turned towards the gradient at their break, as in the method of
// Hasofer, Lind, Rackwitz and Fiessler, and last by a compass search, which also serves metrics that have kinks or steps.

namespace Headroom.Planning.Stresses;

/// <summary>How hard the radius is looked for.</summary>
/// <param name="Directions">The most that the lattice may have.</param>
/// <param name="Strides">Along a direction.</param>
/// <param name="Turned">The directions that are improved.</param>
/// <param name="Accuracy">Of a distance, as a share of it.</param>
/// <param name="FinestTurn">At which the compass search ends, in radians; from 1 up there is none.</param>
internal sealed record RadiusEffort(int Directions, int Strides, int Turned, double Accuracy, double FinestTurn)
{
    public static RadiusEffort Rough { get; } = new(0, 1, 1, 2e-3, 1);

    public static RadiusEffort Fair { get; } = new(30, 2, 2, 1e-4, 0.05);

    public static RadiusEffort Dense { get; } = new(130, 6, 4, 1e-5, 0.01);
}

internal sealed class RadiusSearch(Func<double[], double[]> strains, int dimensions, RadiusEffort effort)
{
    /// <summary>The robust objectives divide by the radius, so it is never 0.</summary>
    private const double Smallest = 1e-6;

    /// <summary>A direction may still turn out best if it breaks within this factor of the best so far.</summary>
    private const double Promise = 1.25;

    private const double Nudge = 1e-3, FirstTurn = 0.2;
    private const int MostTurns = 4, MostSecants = 60;

    public double Find()
    {
        List<(double Distance, double[] Direction)> breaks = [];
        double best = 1;
        foreach ((double[] direction, double guess) in Gradients()
                .OrderBy(start => start.Guess)
                .Concat(Lattice().Select(direction => (direction, 1.0))))
        {
            if (Break(direction, Promise * best, guess) is not { } distance)
                continue;
            breaks.Add((distance, direction));
            best = Math.Min(best, distance);
        }

        // Neighbouring directions lead to the same break, so only those well apart are turned.
        List<(double Distance, double[] Direction)> chosen = [];
        foreach ((double distance, double[] direction) in breaks
                .OrderBy(each => each.Distance)
                .TakeWhile(each => each.Distance <= Promise * best))
        {
            if (chosen.Count < effort.Turned && chosen.TrueForAll(other => Dot(other.Direction, direction) < 0.9))
                chosen.Add((distance, direction));
        }
        return chosen.Count == 0 ? 1 : Math.Clamp(Circle(chosen.Select(Turn).MinBy(each => each.Distance)), Smallest, 1);
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static double[] Times(double[] vector, double factor) => Array.ConvertAll(vector, value => value * factor);

    private static double[] Unit(double[] vector) => Times(vector, 1 / Math.Sqrt(Dot(vector, vector)));

    private static double[] Moved(double[] point, int axis, double by) =>
        [.. point.Select((value, index) => index == axis ? value + by : value)];

    /// <summary>Positive past the first tolerance.</summary>
    private double Past(double[] direction, double distance) => strains(Times(direction, distance)).Max(Math.Abs) - 1;

    /// <summary>With the distance at which each would break if its metric were linear.</summary>
    private IEnumerable<(double[] Direction, double Guess)> Gradients()
    {
        double[][] nudged =
            [.. Enumerable.Range(0, dimensions).Select(axis => strains(Moved(new double[dimensions], axis, Nudge)))];
        for (int metric = 0; dimensions > 0 && metric < nudged[0].Length; metric++)
        {
            double[] gradient = Array.ConvertAll(nudged, values => values[metric] / Nudge);
            double slope = Math.Sqrt(Dot(gradient, gradient));
            foreach (double sign in slope > 1e-9 ? [1, -1] : Array.Empty<double>())
                yield return (Times(gradient, sign / slope), 1 / slope);
        }
    }

    /// <summary>The directions of whole vectors in the largest cube that the effort allows, or else the axes.</summary>
    private IEnumerable<double[]> Lattice()
    {
        IEnumerable<int[]> Cube(int reach, int axes) => axes == 0 ? [[]] :
            from point in Cube(reach, axes - 1)
            from value in Enumerable.Range(-reach, (2 * reach) + 1)
            select (int[])[.. point, value];
        bool IsShortest(int[] point) =>
            Array.Exists(point, value => value % 2 != 0) && Array.Exists(point, value => value % 3 != 0);
        int reach = Enumerable.Range(1, 3).LastOrDefault(each => !Cube(each, dimensions).Skip(effort.Directions).Any());
        return reach > 0
            ? Cube(reach, dimensions).Where(IsShortest).Select(point => Unit(Array.ConvertAll(point, value => (double)value)))
            : Enumerable.Range(0, effort.Directions > 0 ? 2 * dimensions : 0)
                .Select(index => Moved(new double[dimensions], index / 2, 1 - (2 * (index % 2))));
    }

    /// <summary>The distance of the first break, if there is one within <paramref name="reach"/>.</summary>
    private double? Break(double[] direction, double reach, double guess)
    {
        (double Distance, double Past) near = (0, -1);
        IEnumerable<double> stops = Enumerable.Range(1, effort.Strides).Select(stride => reach * stride / effort.Strides);
        foreach (double distance in guess < 0.7 * reach ? stops.Append(guess).Order() : stops)
        {
            double past = Past(direction, distance);
            if (past >= 0)
                return Root(direction, near, (distance, past));
            near = (distance, past);
        }
        return null;
    }

    /// <summary>The Illinois form of regula falsi.</summary>
    private double Root(double[] direction, (double Distance, double Past) near, (double Distance, double Past) far)
    {
        for (
            int step = 0, side = 0;
            step < MostSecants && far.Distance - near.Distance > effort.Accuracy * far.Distance && far.Distance > Smallest;
            step++)
        {
            double distance =
                near.Distance + ((far.Distance - near.Distance) * Math.Clamp(near.Past / (near.Past - far.Past), 1e-3, 1 - 1e-3));
            double past = Past(direction, distance);
            if (Math.Abs(past) < effort.Accuracy && past != near.Past && past != far.Past)
                return distance;
            if (past >= 0)
                (far, near.Past, side) = ((distance, past), side > 0 ? near.Past / 2 : near.Past, 1);
            else
                (near, far.Past, side) = ((distance, past), side < 0 ? far.Past / 2 : far.Past, -1);
        }
        return far.Distance;
    }

    /// <summary>A break in another direction, if it is nearer.</summary>
    private double? Nearer(double[] direction, double distance)
    {
        double past = Past(direction, distance);
        return past > effort.Accuracy && Root(direction, (0, -1), (distance, past)) is var found && found < distance
            ? found
            : null;
    }

    private (double Distance, double[] Direction) Turn((double Distance, double[] Direction) at)
    {
        for (int turn = 0; turn < MostTurns && dimensions > 1; turn++)
        {
            double[] point = Times(at.Direction, at.Distance), here = strains(point);
            int metric = here.Index().MaxBy(each => Math.Abs(each.Item)).Index;
            double[] gradient =
            [
                .. Enumerable.Range(0, dimensions)
                    .Select(axis => (strains(Moved(point, axis, Nudge))[metric] - here[metric]) * Math.Sign(here[metric])),
            ];
            if (Dot(gradient, gradient) == 0)
                break;

            // Where the edge bends sharply the gradient overshoots, and half the way does better.
            double[] whole = Unit(gradient), half = Unit([.. whole.Zip(at.Direction, (a, b) => a + (1.001 * b))]);
            if (1 - Dot(whole, at.Direction) < effort.Accuracy)
                break;
            if (Nearer(whole, at.Distance) is { } distance)
                at = (distance, whole);
            else if (Nearer(half, at.Distance) is { } halfway)
                at = (halfway, half);
            else
                break;
        }
        return at;
    }

    private double Circle((double Distance, double[] Direction) at)
    {
        for (double turn = FirstTurn; turn >= effort.FinestTurn && dimensions > 1;)
        {
            double before = at.Distance;
            for (int index = 0; index < 2 * dimensions; index++)
            {
                double[] direction = Unit(Moved(at.Direction, index / 2, index % 2 == 0 ? turn : -turn));
                at = Nearer(direction, at.Distance) is { } distance ? (distance, direction) : at;
            }
            turn /= at.Distance < 0.999 * before ? 1 : 2;
        }
        return at.Distance;
    }
}
