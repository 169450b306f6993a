using Headroom.Formats.Results;

namespace Headroom.Cluster.Nodes;

/// <summary>An order reached a node whose release cannot carry it out.</summary>
internal sealed class UpgradePendingException()
    : Exception($"It belongs to a node of release {Release.First}. Give the order again when that node has been upgraded.");
