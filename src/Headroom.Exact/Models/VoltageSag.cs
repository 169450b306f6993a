namespace Headroom.Exact.Models;

/// <summary>
/// Where nothing injects and no ratio lifts a voltage, power flows away from the sources, and all that passes a bus has come
/// down some path to it. So its squared voltage lies below the source's by at least 2 (R P + X Q) + D, where R and X are
/// the least resistance and reactance of any path, and D is the least that the loads along a path add.
/// This stops half-used arcs from lifting voltages, which is most of what a relaxation gains.
/// </summary>
internal static class VoltageSag
{
    /// <summary>By arc, for the bus that it feeds; null where the argument does not hold.</summary>
    public static Dictionary<Arc, (double R, double X, double D)>? Of(
        SwitchingModel switching, ScenarioRanges ranges, double baseKva)
    {
        if (!ranges.OnlyDraws || ranges.RatioProduct2 != 1)
            return null;
        Dictionary<Arc, (double R, double X, double D)> sags = [];
        for (Queue<Arc> waiting = new(switching.OutOf[-1]); waiting.TryDequeue(out Arc? arc);)
        {
            (double R, double X, double D) least = arc.From < 0 ? (0, 0, 0) : (double.MaxValue, double.MaxValue, double.MaxValue);
            foreach (Arc before in switching.Into[arc.From].Where(before => before.From != arc.To && sags.ContainsKey(before)))
            {
                // What the bus before surely feeds, beside this arc, has come down the same path.
                (double r, double x, double d) = sags[before];
                int[] beside = [.. before.Sure.Except(arc.Sure).Except(arc.Optional)];
                d += 2 * beside.Sum(bus => (r * ranges.Demand[bus].Real) + (x * ranges.Demand[bus].Imaginary));
                least = (Math.Min(least.R, r), Math.Min(least.X, x), Math.Min(least.D, d));
            }
            (double, double, double) sag = (least.R + (baseKva * arc.R), least.X + (baseKva * arc.X), least.D);
            if (sags.TryGetValue(arc, out (double, double, double) known) && known == sag)
                continue;
            sags[arc] = sag;
            foreach (Arc next in switching.OutOf[arc.To].Where(next => next.To != arc.From))
                waiting.Enqueue(next);
        }
        return sags;
    }
}
