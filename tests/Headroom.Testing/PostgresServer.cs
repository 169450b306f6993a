using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Headroom.Testing;

/// <summary>A PostgreSQL server of a test's own, on a loopback port, which the test may stop and start again.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string Missing = "PostgreSQL is not installed: its Debian package puts initdb under /usr/lib/postgresql.";

    private static readonly string? Programs = Directory.Exists("/usr/lib/postgresql")
        ? Directory.GetDirectories("/usr/lib/postgresql").Select(version => Path.Combine(version, "bin"))
            .Order().LastOrDefault(bin => File.Exists(Path.Combine(bin, "initdb")))
        : null;

    // initdb makes it, so that it belongs to the user that the server runs as.
    private readonly string data = Path.Combine(Path.GetTempPath(), $"headroom-test-postgres-{Guid.NewGuid():N}");
    private readonly int port = Ports.Next();
    private readonly PosixSignalRegistration[] signals;
    private bool running;

    /// <summary>Makes the database, and leaves it stopped.</summary>
    public PostgresServer()
    {
        Run("initdb", "-D", data, "-U", "headroom", "-A", "trust", "--no-sync", "--no-locale", "-E", "UTF8");
        // The server leaves our process group, so it would outlive a test run that is interrupted.
        signals =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => Dispose()),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Dispose()),
        ];
    }

    public static bool IsInstalled => Programs is not null;

    public string ConnectionString => $"Host=127.0.0.1;Port={port};Database=postgres;Username=headroom";

    public PostgresServer Start()
    {
        string options = $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''";
        Run("pg_ctl", "start", "-w", "-D", data, "-l", Path.Combine(data, "server.log"), "-o", options);
        running = true;
        return this;
    }

    /// <summary>Loads what pg_dump wrote in its custom format. It runs as the caller, who can read the checkout.</summary>
    public void Restore(string dump)
    {
        string url = $"postgresql://headroom@127.0.0.1:{port}/postgres";
        Execute([Path.Combine(Programs!, "pg_restore"), "--single-transaction", "-d", url, dump]);
    }

    /// <summary>As in a crash: connections are cut, and the next start recovers.</summary>
    public void Stop()
    {
        Run("pg_ctl", "stop", "-w", "-D", data, "-m", "immediate");
        running = false;
    }

    public void Dispose()
    {
        Array.ForEach(signals, signal => signal.Dispose());
        if (running)
            Stop();
        Directory.Delete(data, recursive: true);
    }

    private static void Run(string program, params string[] arguments)
    {
        // The server refuses to run as root.
        string[] asItsUser = Environment.IsPrivilegedProcess ? ["runuser", "-u", "postgres", "--"] : [];
        Execute([.. asItsUser, Path.Combine(Programs!, program), .. arguments]);
    }

    private static void Execute(string[] command)
    {
        using Process process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{string.Join(' ', command)} failed: {process.StandardError.ReadToEnd()}");
    }
}
