using Headroom.Search;

namespace Headroom.Planning.Candidates;

/// <summary>
/// A unit of one of the study's assets, at a bus or branch. A generator's size is only the most that it may have, or what
/// upgrades must make room for. A store's are only the least.
/// </summary>
internal readonly record struct DesignUnit(int Asset, int Site, double Size, double SecondSize = 0);

/// <summary>What the upper level proposes. The lower level makes a plan of it.</summary>
/// <param name="Open">The radial topology to start from. A branch that a unit must hold open may still be closed in it.</param>
/// <param name="Units">In order of asset and site.</param>
/// <param name="HostingWeight">An index into the search space's hosting weights.</param>
internal sealed record Design(int[] Open, DesignUnit[] Units, int HostingWeight)
{
    /// <summary>Where switch changes are traded: the most that the plan may have. Null leaves it to the search space.</summary>
    public int? MostChanges { get; init; }

    public static Design Of(int[] open, IEnumerable<DesignUnit> units, int hostingWeight) =>
        new(open, [.. units.OrderBy(unit => (unit.Asset, unit.Site))], hostingWeight);

    public ulong Key()
    {
        ulong key = (ulong)HostingWeight + ((ulong)(MostChanges + 1 ?? 0) << 32);
        foreach (int branch in Open)
            key = Fingerprint.Add(key, branch);
        foreach (DesignUnit unit in Units)
            key = Fingerprint.Add(Fingerprint.Add(key, ((long)(unit.Asset + 1) << 32) + unit.Site), [unit.Size, unit.SecondSize]);
        return key;
    }
}

/// <summary>An evaluated candidate: a design as the lower level left it, its plan, and its score on the working set.</summary>
internal sealed record Candidate(Design Design, Plan Plan, Score Score);
