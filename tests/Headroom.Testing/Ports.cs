using System.Net;
using System.Net.Sockets;

namespace Headroom.Testing;

internal static class Ports
{
    private static int last = Random.Shared.Next(10_000, 30_000);

    /// <summary>
    /// A free loopback port below those that the system hands out, so that it stays free while a server restarts.
    /// </summary>
    public static int Next()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref last);
            using Socket probe = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException exception) when (exception.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // The next one may be free.
            }
        }
    }
}
