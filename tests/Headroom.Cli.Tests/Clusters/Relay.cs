using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Headroom.Cli.Tests.Clusters;

/// <summary>
/// The network before one node: it carries connections from the node's public loopback address to the one that it binds.
/// Akka's first frame names the caller, so a partition can hold back a connection for either of its ends.
/// </summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener;
    private readonly CancellationTokenSource stop = new();
    private readonly Func<string, bool> isCut;

    /// <param name="front">The public address; the node itself listens on the same port of 127.0.0.1.</param>
    /// <param name="isCut">Takes a text that holds the addresses of both ends.</param>
    public Relay(IPEndPoint front, Func<string, bool> isCut)
    {
        (listener, this.isCut) = (new TcpListener(front), isCut);
        listener.Start();
        _ = AcceptAsync(front, stop.Token);
    }

    public void Dispose()
    {
        stop.Cancel();
        listener.Dispose();
        stop.Dispose();
    }

    private async Task AcceptAsync(IPEndPoint front, CancellationToken token)
    {
        while (true)
            _ = CarryAsync(await listener.AcceptTcpClientAsync(token), front, token);
    }

    private async Task CarryAsync(TcpClient caller, IPEndPoint front, CancellationToken token)
    {
        using (caller)
        {
            using TcpClient node = new(AddressFamily.InterNetwork) { NoDelay = caller.NoDelay = true };
            await node.ConnectAsync(IPAddress.Loopback, front.Port, token);
            string? ends = null;
            await Task.WhenAny(PumpAsync(caller.GetStream(), node.GetStream()), PumpAsync(node.GetStream(), caller.GetStream()));

            async Task PumpAsync(Stream from, Stream to)
            {
                byte[] buffer = new byte[1 << 16];
                while (await from.ReadAsync(buffer, token) is > 0 and int count)
                {
                    ends ??= $"{front.Address} {Encoding.Latin1.GetString(buffer, 0, count)}";
                    // As in a real partition, nothing is refused or closed: the bytes just do not arrive.
                    while (isCut(ends))
                        await Task.Delay(100, token);
                    await to.WriteAsync(buffer.AsMemory(0, count), token);
                }
            }
        }
    }
}
