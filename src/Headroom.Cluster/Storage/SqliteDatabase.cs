using System.Data.Common;
using Headroom.Formats.Inputs;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace Headroom.Cluster.Storage;

/// <summary>A journal in one file, which one process holds at a time.</summary>
internal sealed class SqliteDatabase : Database
{
    private const int WrongSchema = 1;
    private const int Corrupt = 11;
    private const int NotADatabase = 26;

    private readonly string connectionString;
    private readonly FileStream lockFile;
    private readonly Lazy<Task> prepared;

    public SqliteDatabase(string path)
    {
        Name = path;
        connectionString = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path) }.ToString();
        lockFile = Lock(path);
        prepared = new(CheckAndCreateAsync);
    }

    public override string Name { get; }

    public override DataOptions JournalOptions(long ticket) =>
        new DataOptions().UseConnectionString(ProviderName.SQLiteMS, connectionString).UseAfterConnectionOpened(Tune);

    /// <summary>The node and its host both ask, and the work is done once.</summary>
    public override Task PrepareAsync(CancellationToken token) => prepared.Value.WaitAsync(token);

    /// <summary>A file that the first release made must be written anew once, before it can shrink in place.</summary>
    public override async Task ReclaimAsync(CancellationToken token)
    {
        if (await QueryAsync($"PRAGMA auto_vacuum", row => row.GetInt32(0), token) is [0])
            await ExecuteAsync($"PRAGMA auto_vacuum = INCREMENTAL; VACUUM", token);
        // It frees a page for each row that is read.
        await QueryAsync($"PRAGMA incremental_vacuum", _ => true, token);
        await ExecuteAsync($"PRAGMA wal_checkpoint(TRUNCATE)", token);
    }

    /// <summary>A failure of the journal in the user's terms; null for any other exception.</summary>
    public InputException? Explain(Exception exception) => exception switch
    {
        InvalidDataException or SqliteException { SqliteErrorCode: Corrupt or NotADatabase or WrongSchema } => new(
            Name,
            "",
            $"the journal cannot be read: {exception.Message.TrimEnd('.')}",
            "Restore it from a copy, or start again (for a run, with --fresh)"),
        SqliteException => new(
            Name, "", $"the journal cannot be written: {exception.Message.TrimEnd('.')}",
            "Check the free space and permissions, and give the same command again to resume"),
        _ => null,
    };

    /// <summary>Deletes a journal that has not been prepared yet, and keeps the lock.</summary>
    public void Erase()
    {
        CloseConnections();
        foreach (string suffix in (string[])["-wal", "-shm", ""])
            File.Delete(Name + suffix);
    }

    public override void Dispose()
    {
        CloseConnections();
        lockFile.Dispose();
    }

    protected override async Task<DbConnection> OpenAsync(CancellationToken token)
    {
        SqliteConnection connection = new(connectionString);
        try
        {
            await connection.OpenAsync(token);
            Tune(connection);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    private async Task CheckAndCreateAsync()
    {
        try
        {
            string verdict = (await QueryAsync($"PRAGMA quick_check(1)", row => row.GetString(0), default))[0];
            if (verdict != "ok")
                throw new InvalidDataException(verdict.Split('\n')[^1]);
            // It writes to the file, which must stay as it is where it is then refused.
            if (await QueryAsync($"PRAGMA page_count", row => row.GetInt64(0), default) is [0])
                await ExecuteAsync($"PRAGMA auto_vacuum = INCREMENTAL", default);
            await ExecuteAsync($"PRAGMA journal_mode = WAL", default);
            await TransactAsync(
                async session =>
                {
                    await Schema.MigrateAsync(session, new Dialect("blob", "integer PRIMARY KEY AUTOINCREMENT"), Name);
                    // This process has the file to itself, so no earlier release is using it.
                    await Schema.RaiseFormatAsync(session);
                },
                default);
        }
        catch (Exception exception) when (Explain(exception) is { } explained)
        {
            throw explained;
        }
    }

    /// <summary>
    /// Without a flush at each commit, a killed process loses nothing, and a power cut only the last rounds.
    /// Without SQLite's own waiting, the driver sleeps 150 ms whenever two writers meet.
    /// </summary>
    private static void Tune(DbConnection connection)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = "PRAGMA busy_timeout = 20000; PRAGMA synchronous = NORMAL";
        command.ExecuteNonQuery();
    }

    /// <summary>The system drops the lock when the process ends, however it ends, so the file itself may stay.</summary>
    private static FileStream Lock(string path)
    {
        string lockPath = path + ".lock";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            return new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new InputException(
                path, "", "another headroom process is using this journal", "Wait for it, or choose another place");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, "", $"it cannot be written: {exception.Message.TrimEnd('.')}", "Choose another place");
        }
    }

    private void CloseConnections()
    {
        using SqliteConnection pooled = new(connectionString);
        SqliteConnection.ClearPool(pooled);
    }
}
