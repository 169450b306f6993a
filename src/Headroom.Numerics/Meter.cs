namespace Headroom.Numerics;

/// <summary>Counts work, so that a search can weigh progress against effort without reading a clock.</summary>
internal sealed class Meter
{
    /// <summary>The buses solved, once for each lane and power flow.</summary>
    public long BusesSolved { get; private set; }

    /// <summary>In units of very roughly a nanosecond of one core.</summary>
    public long Effort { get; private set; }

    public void CountFlow(long buses, int lanes)
    {
        BusesSolved += buses * lanes;
        Effort += 100 + (buses * (60 + (8 * lanes)));
    }

    public void Count(long effort) => Effort += effort;
}
