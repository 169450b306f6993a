namespace Headroom.Cluster.Scheduling;

/// <summary>A batch has used up its tries, which ends its study. The message names the node and a remedy.</summary>
internal sealed class BatchException(string message) : Exception(message);
