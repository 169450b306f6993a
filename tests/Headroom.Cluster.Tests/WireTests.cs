using Google.Protobuf;
using Headroom.Cluster.Wire;
using Headroom.Testing;

namespace Headroom.Cluster.Tests;

public sealed class WireTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(100_000)]
    [InlineData(100_001)]
    [InlineData(1_234_567)]
    public void Pieces_OfAnySize_FitAFrameAndJoinAgain(int size)
    {
        byte[] content = new byte[size];
        new Random(size).NextBytes(content);
        Piece[] cut = [.. Pieces.Cut(new Piece { Round = 7, Index = 3 }, content)];
        Pieces pieces = new();

        ByteString?[] joined = [.. cut.Select(piece => pieces.Join(1, piece))];

        Assert.All(cut, piece => Assert.InRange(Checksums.Append(piece).Length, 1, 120_000));
        Assert.All(joined[..^1], Assert.Null);
        Assert.Equal(content, joined[^1]!.ToByteArray());
    }

    [Fact]
    public void Pieces_WithOneLost_GiveNothingUntilSentAgain()
    {
        Piece[] cut = [.. Pieces.Cut(new Piece { Round = 1, Index = 1 }, new byte[250_000])];
        Pieces pieces = new();

        int?[] lengths = [.. ((Piece[])[cut[0], cut[2], .. cut]).Select(piece => pieces.Join(1, piece)?.Length)];

        Assert.Equal([null, null, null, null, 250_000], lengths);
    }

    [Fact]
    public void Open_AnyChangedByte_IsRefused()
    {
        Event happened = new()
        {
            Advanced = new Advanced
            {
                Checkpoint = ByteString.CopyFromUtf8("a checkpoint"),
                Counters = new() { Seconds = 2 },
            },
        };
        byte[] bytes = Checksums.Append(happened);
        using MemoryStream streamed = new();
        Checksums.Write(happened, streamed);
        Assert.Equal(bytes, streamed.ToArray());
        Assert.Equal(happened, Checksums.Verify(Event.Parser, bytes));

        for (int at = 0; at < bytes.Length; at++)
        {
            byte[] damaged = [.. bytes];
            damaged[at] ^= 0x10;
            Assert.Throws<InvalidDataException>(() => Checksums.Verify(Event.Parser, damaged));
        }
    }

    [Fact]
    public async Task Serialization_OnARealNode_TakesOurSchemasAndNoOtherType()
    {
        using Scratch scratch = new();
        await using TestNode node = new(scratch["journal.db"]);
        await Wait.UntilAsync(() => node.Node.Member is not null);
        Akka.Serialization.Serialization serialization = node.Node.Member!.Cluster.System.Serialization;

        Assert.All(
            JournalReflection.Descriptor.MessageTypes.Concat(MessagesReflection.Descriptor.MessageTypes),
            type => Assert.IsType<WireSerializer>(serialization.FindSerializerForType(type.ClrType)));
        Assert.ThrowsAny<Exception>(() => serialization.Serialize(new Version(1, 2)));
    }
}
