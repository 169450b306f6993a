using Headroom.Formats.Results;

namespace Headroom.Cluster.Wire;

internal sealed partial class Counters
{
    /// <summary>The releases that have done the work counted here.</summary>
    public IEnumerable<string> WorkedOnBy => Releases.Count == 0 && PowerFlows > 0 ? [Release.First] : Releases;

    /// <summary>Notes that some releases have worked on it.</summary>
    public void Credit(IEnumerable<string> releases)
    {
        string[] all = [.. WorkedOnBy.Union(releases).OrderBy(Version.Parse)];
        Releases.Clear();
        Releases.Add(all);
    }
}
