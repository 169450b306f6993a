using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;

namespace Headroom.Cluster.Wire;

/// <summary>
/// Serialises the messages of our two schemas. The manifest is the Protobuf name, which carries the schema's version.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private static readonly Dictionary<string, MessageParser> Parsers = JournalReflection.Descriptor.MessageTypes
        .Concat(MessagesReflection.Descriptor.MessageTypes)
        .ToDictionary(type => type.FullName, type => type.Parser);

    /// <summary>Stored in every row of the journal.</summary>
    public override int Identifier => 7101;

    public override string Manifest(object o) => ((IMessage)o).Descriptor.FullName;

    public override byte[] ToBinary(object obj) => Checksums.Append((IMessage)obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        Parsers.TryGetValue(manifest, out MessageParser? parser)
            ? Checksums.Verify(parser, bytes)
            : throw new InvalidDataException($"a record of the kind {manifest} comes from a later release");
}
