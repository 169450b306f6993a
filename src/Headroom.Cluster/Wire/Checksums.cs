using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using Google.Protobuf;

namespace Headroom.Cluster.Wire;

/// <summary>A Protobuf message followed by its CRC-32C, since neither Protobuf nor SQLite notices a changed byte.</summary>
internal static class Checksums
{
    public static byte[] Append(IMessage message)
    {
        int size = message.CalculateSize();
        byte[] bytes = new byte[size + sizeof(uint)];
        message.WriteTo(bytes.AsSpan(0, size));
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(size), Checksum(bytes.AsSpan(0, size)));
        return bytes;
    }

    /// <exception cref="InvalidDataException">The bytes are not those that were written.</exception>
    public static IMessage Verify(MessageParser parser, ReadOnlySpan<byte> bytes)
    {
        int size = bytes.Length - sizeof(uint);
        if (size < 0 || BinaryPrimitives.ReadUInt32LittleEndian(bytes[size..]) != Checksum(bytes[..size]))
            throw new InvalidDataException("a record is damaged: its checksum is wrong");
        return parser.ParseFrom(bytes[..size]);
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint sum = uint.MaxValue;
        ReadOnlySpan<ulong> words = MemoryMarshal.Cast<byte, ulong>(bytes);
        foreach (ulong word in words)
            sum = BitOperations.Crc32C(sum, word);
        foreach (byte rest in bytes[(words.Length * sizeof(ulong))..])
            sum = BitOperations.Crc32C(sum, rest);
        return ~sum;
    }
}
