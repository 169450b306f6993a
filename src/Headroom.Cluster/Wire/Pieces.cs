using Google.Protobuf;

namespace Headroom.Cluster.Wire;

/// <summary>Cuts jobs and answers to fit Akka's frames of 128,000 bytes, and joins those that arrive.</summary>
internal sealed class Pieces
{
    /// <summary>The index of an answer that a job gives while it goes on, and which therefore frees no worker.</summary>
    public const long Interim = -1;

    private const int PieceBytes = 100_000;

    private readonly Dictionary<long, List<Piece>> arriving = [];

    /// <summary>Each piece is a copy of <paramref name="label"/>, with a part of the content.</summary>
    public static IEnumerable<Piece> Cut(Piece label, ReadOnlyMemory<byte> content)
    {
        int count = Math.Max(1, (content.Length + PieceBytes - 1) / PieceBytes);
        return Enumerable.Range(0, count).Select(number => new Piece(label)
        {
            Number = number,
            Count = count,
            Content = UnsafeByteOperations.UnsafeWrap(
                content[(number * PieceBytes)..Math.Min(content.Length, (number + 1) * PieceBytes)]),
        });
    }

    /// <summary>
    /// The whole content once its last piece is here, else null. One sender's pieces arrive in order, so a gap means a loss:
    /// the rest is dropped, and the batch is sent again.
    /// </summary>
    public ByteString? Join(long sender, Piece piece)
    {
        if (!arriving.Remove(sender, out List<Piece>? earlier) || piece.Number == 0)
            earlier = [];
        if (earlier.Count != piece.Number || earlier.Any(other => (other.Round, other.Index) != (piece.Round, piece.Index)))
            return null;
        if (piece.Count == 1)
            return piece.Content;
        earlier.Add(piece);
        if (earlier.Count < piece.Count)
        {
            arriving[sender] = earlier;
            return null;
        }
        using MemoryStream whole = new();
        earlier.ForEach(part => part.Content.WriteTo(whole));
        return UnsafeByteOperations.UnsafeWrap(whole.ToArray());
    }
}
