using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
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

    /// <summary>Writes what <see cref="Append"/> gives, without a copy of a message that may be very large.</summary>
    public static void Write(IMessage message, Stream output)
    {
        using Crc32C sum = new();
        output.Write(Digest(message, sum, output));
    }

    /// <summary>The hash of a message's bytes, which pass on to <paramref name="output"/>.</summary>
    public static byte[] Digest(IMessage message, HashAlgorithm hash, Stream output)
    {
        using (CryptoStream hashing = new(output, hash, CryptoStreamMode.Write, leaveOpen: true))
            message.WriteTo(hashing);
        return hash.Hash!;
    }

    /// <exception cref="InvalidDataException">The bytes are not those that were written.</exception>
    public static IMessage Verify(MessageParser parser, ReadOnlySpan<byte> bytes)
    {
        int size = bytes.Length - sizeof(uint);
        if (size < 0 || BinaryPrimitives.ReadUInt32LittleEndian(bytes[size..]) != Checksum(bytes[..size]))
            throw new InvalidDataException("a record is damaged: its checksum is wrong");
        return parser.ParseFrom(bytes[..size]);
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes) => ~Add(uint.MaxValue, bytes);

    private static uint Add(uint sum, ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<ulong> words = MemoryMarshal.Cast<byte, ulong>(bytes);
        foreach (ulong word in words)
            sum = BitOperations.Crc32C(sum, word);
        foreach (byte rest in bytes[(words.Length * sizeof(ulong))..])
            sum = BitOperations.Crc32C(sum, rest);
        return sum;
    }

    private sealed class Crc32C : HashAlgorithm
    {
        private uint sum = uint.MaxValue;

        public override void Initialize() => sum = uint.MaxValue;

        protected override void HashCore(byte[] array, int ibStart, int cbSize) => sum = Add(sum, array.AsSpan(ibStart, cbSize));

        protected override byte[] HashFinal()
        {
            byte[] bytes = new byte[sizeof(uint)];
            BinaryPrimitives.WriteUInt32LittleEndian(bytes, ~sum);
            return bytes;
        }
    }
}
