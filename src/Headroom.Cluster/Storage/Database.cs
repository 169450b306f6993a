using System.Data.Common;
using System.Net.Sockets;
using LinqToDB;

namespace Headroom.Cluster.Storage;

/// <summary>The database of a cluster: Akka's journal and snapshots, and our own tables beside them.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>For messages; it holds no password.</summary>
    public abstract string Name { get; }

    /// <summary>Takes a PostgreSQL connection string or URL, or else the path of a SQLite file, which it locks.</summary>
    public static Database At(string location) =>
        PostgresDatabase.IsNamedBy(location) ? new PostgresDatabase(location) : new SqliteDatabase(location);

    /// <summary>Whether an exception comes from the database or the way to it, so that trying again later may help.</summary>
    public static bool IsOutage(Exception exception) => exception is DbException or TimeoutException or SocketException;

    /// <summary>How Akka.Persistence.Sql connects, for the member of the <see cref="Roster"/> that holds this ticket.</summary>
    public abstract DataOptions JournalOptions(long ticket);

    /// <summary>
    /// Brings the tables up to date, and refuses a database that is missing, damaged or from a later release.
    /// </summary>
    public abstract Task PrepareAsync(CancellationToken token);

    /// <summary>Frees the room of the rows that have been deleted.</summary>
    public abstract Task ReclaimAsync(CancellationToken token);

    public Task TransactAsync(Func<Session, Task> work, CancellationToken token) => TransactAsync(
        async session =>
        {
            await work(session);
            return true;
        },
        token);

    public async Task<T> TransactAsync<T>(Func<Session, Task<T>> work, CancellationToken token)
    {
        await using DbConnection connection = await OpenAsync(token);
        await using DbTransaction transaction = await connection.BeginTransactionAsync(token);
        T result = await work(new Session(connection, transaction, token));
        await transaction.CommitAsync(token);
        return result;
    }

    public async Task<int> ExecuteAsync(FormattableString sql, CancellationToken token)
    {
        await using DbConnection connection = await OpenAsync(token);
        return await new Session(connection, null, token).ExecuteAsync(sql);
    }

    public async Task<List<T>> QueryAsync<T>(FormattableString sql, Func<DbDataReader, T> read, CancellationToken token)
    {
        await using DbConnection connection = await OpenAsync(token);
        return await new Session(connection, null, token).QueryAsync(sql, read);
    }

    public abstract void Dispose();

    protected abstract Task<DbConnection> OpenAsync(CancellationToken token);
}
