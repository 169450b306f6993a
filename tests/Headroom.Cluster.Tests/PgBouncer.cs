using System.Diagnostics;
using Headroom.Testing;
using Npgsql;

namespace Headroom.Cluster.Tests;

/// <summary>A real pooler on a loopback port, in front of a test's own server.</summary>
internal sealed class PgBouncer : IDisposable
{
    private const string Program = "/usr/sbin/pgbouncer";

    private readonly Scratch scratch = new();
    private readonly Process process;

    /// <param name="server">The connection string of the server behind it.</param>
    /// <param name="ignored">The start-up parameters that it drops. It refuses those that it does not know.</param>
    public PgBouncer(string server, string ignored)
    {
        Assert.SkipUnless(File.Exists(Program), "PgBouncer is not installed.");
        NpgsqlConnectionStringBuilder parts = new(server);
        int port = Ports.Next();
        string settings = scratch.Write("pgbouncer.ini", $"""
            [databases]
            * = host=127.0.0.1 port={parts.Port} user={parts.Username}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            ignore_startup_parameters = {ignored}
            """);
        // It refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user=postgres"] : [];
        process = Process.Start(Program, ["--quiet", .. user, settings]);
        parts.Port = port;
        ConnectionString = parts.ConnectionString;
    }

    public string ConnectionString { get; }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
        scratch.Dispose();
    }
}
