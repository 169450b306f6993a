using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;

namespace Headroom.Cluster.Storage;

/// <summary>Files as the database holds them. Two gzip streams, end to end, are the gzip stream of both contents.</summary>
internal static class Gzip
{
    public static byte[] Of(Action<Stream> write)
    {
        // A pipe grows in pieces, where a memory stream would leave copies of twice its size behind.
        Pipe packed = new(new PipeOptions(pauseWriterThreshold: 0, minimumSegmentSize: 1 << 16));
        using (BufferedStream content = new(new GZipStream(packed.Writer.AsStream(), CompressionLevel.Fastest), 1 << 16))
            write(content);
        packed.Reader.TryRead(out ReadResult whole);
        byte[] bytes = whole.Buffer.ToArray();
        packed.Reader.Complete();
        return bytes;
    }
}
