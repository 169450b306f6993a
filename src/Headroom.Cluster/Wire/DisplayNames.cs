using Akka.Actor;

namespace Headroom.Cluster.Wire;

/// <summary>How messages, the roster and users name things.</summary>
internal static class DisplayNames
{
    /// <summary>HOST:PORT, or the host alone for a node that has no cluster port.</summary>
    public static string Name(this Address address) => address.Port > 0 ? $"{address.Host}:{address.Port}" : address.Host ?? "";

    public static string Word(this State state) => state.ToString().ToLowerInvariant();
}
