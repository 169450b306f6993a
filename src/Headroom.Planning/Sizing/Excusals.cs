using Headroom.Planning.Budgets;

namespace Headroom.Planning.Sizing;

/// <summary>The scenarios of a working set that sizing lets one plan break limits in, out of the study's risk.</summary>
internal sealed class Excusals(ScenarioSet set, double risk)
{
    private readonly HashSet<int> positions = [];
    private double spare = risk + Waivers.Rounding;

    /// <summary>Equal for the same scenarios, excused in the same order.</summary>
    public ulong Key { get; private set; }

    public bool Covers(int position) => positions.Contains(position);

    /// <summary>Excuses the first so many that the risk has room for. False if it has room for none.</summary>
    public bool Add(IEnumerable<int> wanted, int most)
    {
        int before = positions.Count;
        foreach (int position in wanted)
        {
            if (positions.Count - before < most && set.MayExcuse(position) && set.Weights[position] <= spare
                && positions.Add(position))
                (spare, Key) = (spare - set.Weights[position], Fingerprint.Add(Key, position + 1L));
        }
        return positions.Count > before;
    }
}
