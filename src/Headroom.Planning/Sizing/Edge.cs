namespace Headroom.Planning.Sizing;

/// <summary>Finds how far one can go, from a point that holds towards one that does not.</summary>
internal static class Edge
{
    private const int MostTrials = 16;

    /// <summary>
    /// The greatest share of the way that was seen to hold. All that holds looks alike, so only failures tell where the edge is:
    /// it aims by the line through the last two, and otherwise halves.
    /// </summary>
    /// <param name="excessAt">Of a share of the way: 0 where it holds, as it does at the start.</param>
    /// <param name="resolution">As a share of the way.</param>
    public static double Find(Func<double, double> excessAt, double resolution)
    {
        (double held, double failed, double excess, double slope, double next) = (0, 1, excessAt(1), 0, 0.5);
        if (excess <= 0)
            return 1;
        for (int trial = 0; trial < MostTrials && failed - held > resolution; trial++)
        {
            (double own, bool wasAimed) = (excessAt(next), slope > 0);
            if (own > 0)
                (slope, failed, excess) = ((excess - own) / (failed - next), next, own);
            else
                (slope, held) = (0, next);
            double aim = slope > 0
                ? failed - (excess / slope) - (resolution / 2)
                : own <= 0 && wasAimed ? held + (0.99 * resolution) : 0;
            (next, slope) = aim > held && aim < failed ? (aim, slope) : ((held + failed) / 2, 0);
        }
        return held;
    }
}
