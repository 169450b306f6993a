using System.Data.Common;
using System.Net.Sockets;
using Headroom.Formats.Inputs;
using LinqToDB;

namespace Headroom.Cluster.Storage;

/// <summary>The database of a cluster: Akka's journal and snapshots, and our own tables beside them.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>Raise it with any change to the tables or their contents that an earlier release would misread.</summary>
    public const int Format = 1;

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
    /// Creates the tables where there are none, and refuses a database that is damaged or from a later release.
    /// </summary>
    public abstract Task PrepareAsync(CancellationToken token);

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

    /// <summary>Akka's two tables are made here as well, so that nodes that start together do not race to make them.</summary>
    protected async Task<int> CreateTablesAsync(Session session, string bytes, string counter, string more = "")
    {
        await session.RunAsync("CREATE TABLE IF NOT EXISTS headroom_format (format integer NOT NULL)");
        if (await session.QueryAsync($"SELECT format FROM headroom_format", row => row.GetInt32(0)) is [int found])
        {
            return found <= Format ? found : throw new InputException(
                Name, "", $"the journal has format {found}, from a later release than this one, which reads format {Format}",
                "Open it with that release");
        }
        await session.RunAsync($"""
            CREATE TABLE journal (
                ordering {counter}, persistence_id varchar(255) NOT NULL, sequence_number bigint NOT NULL,
                created bigint NOT NULL, deleted boolean NOT NULL, message {bytes} NOT NULL, manifest varchar(500),
                identifier integer, writer_uuid varchar(128), tags varchar(100), UNIQUE (persistence_id, sequence_number));
            CREATE TABLE snapshot (
                persistence_id varchar(255) NOT NULL, sequence_number bigint NOT NULL, created bigint NOT NULL,
                manifest varchar(500), serializer_id integer, snapshot {bytes}, PRIMARY KEY (persistence_id, sequence_number));
            CREATE TABLE headroom_studies (
                id text PRIMARY KEY, campaign text NOT NULL, member integer NOT NULL, unfinished integer NOT NULL,
                submitted bigint NOT NULL, version bigint NOT NULL, status text NOT NULL);
            CREATE INDEX headroom_studies_order ON headroom_studies (campaign, unfinished, submitted);
            CREATE TABLE headroom_files (study text NOT NULL, name text NOT NULL,
                content {bytes} NOT NULL, PRIMARY KEY (study, name));
            {more}
            INSERT INTO headroom_format VALUES ({Format});
            """);
        return Format;
    }
}
