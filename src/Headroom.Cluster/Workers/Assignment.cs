using Google.Protobuf;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Workers;

/// <summary>A batch that a host has taken on.</summary>
/// <param name="Client">Whose it is.</param>
/// <param name="Label">What the pieces of its answer say of it.</param>
/// <param name="Job">As it came.</param>
/// <param name="Token">Cancelled once the answer is of no use.</param>
internal sealed record Assignment(Client Client, Piece Label, ByteString Job, CancellationToken Token);

/// <summary>How an assignment ended. With neither an answer nor a failure, it counts as lost and is sent again.</summary>
/// <param name="Seconds">Processor time.</param>
/// <param name="Answer">Serialised.</param>
/// <param name="Failure">What the solver threw.</param>
internal sealed record BatchOutcome(double Seconds, byte[]? Answer = null, Exception? Failure = null);
