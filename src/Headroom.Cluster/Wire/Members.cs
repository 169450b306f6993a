using System.Globalization;
using Akka.Cluster;
using Headroom.Formats.Results;

namespace Headroom.Cluster.Wire;

/// <summary>What a member says of itself in the cluster's gossip.</summary>
internal static class Members
{
    private const string WorkersRole = "workers-", MemoryRole = "memory-mb-";

    /// <summary>A node's size travels as roles, so every member knows it as soon as the node has joined.</summary>
    public static string[] Roles(int workers, long memoryBytes) =>
        [$"{WorkersRole}{workers}", $"{MemoryRole}{memoryBytes >> 20}"];

    public static int Workers(this Member member) => (int)member.Figure(WorkersRole);

    public static long MemoryBytes(this Member member) => member.Figure(MemoryRole) << 20;

    /// <summary>The members that have workers and are of this release. Another release's batches may give other bytes.</summary>
    public static IEnumerable<Member> Solvers(this Akka.Cluster.Cluster cluster) =>
        cluster.State.Members.Where(member => member.Workers() > 0 && member.ReleaseName() == Release.Name);

    /// <summary>The first release gave its assembly's version, which has a fourth number.</summary>
    public static string ReleaseName(this Member member) => string.Join('.', member.AppVersion.Version.Split('.').Take(3));

    /// <summary>Whether no member is of the first release, which cannot read all that later ones store.</summary>
    public static bool IsUpgraded(this Akka.Cluster.Cluster cluster) =>
        cluster.State.Members.All(member => member.ReleaseName() != Release.First);

    private static long Figure(this Member member, string prefix) =>
        member.Roles.FirstOrDefault(role => role.StartsWith(prefix, StringComparison.Ordinal)) is { } found
            ? long.Parse(found[prefix.Length..], CultureInfo.InvariantCulture)
            : 0;
}
