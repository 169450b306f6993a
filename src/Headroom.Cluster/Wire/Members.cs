using Akka.Cluster;
using Headroom.Formats.Results;

namespace Headroom.Cluster.Wire;

/// <summary>What a member says of itself in the cluster's gossip.</summary>
internal static class Members
{
    /// <summary>The first release gave its assembly's version, which has a fourth number.</summary>
    public static string ReleaseName(this Member member) => string.Join('.', member.AppVersion.Version.Split('.').Take(3));

    /// <summary>Whether no member is of the first release, which cannot read all that later ones store.</summary>
    public static bool IsUpgraded(this Akka.Cluster.Cluster cluster) =>
        cluster.State.Members.All(member => member.ReleaseName() != Release.First);
}
