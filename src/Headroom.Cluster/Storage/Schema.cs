using Headroom.Formats.Inputs;
using Headroom.Formats.Results;

namespace Headroom.Cluster.Storage;

/// <summary>The words in which the two databases differ.</summary>
/// <param name="Bytes">The type of a binary column.</param>
/// <param name="Counter">The type of a primary key that counts by itself.</param>
/// <param name="Roster">The tables and triggers that only a shared database has.</param>
internal sealed record Dialect(string Bytes, string Counter, string Roster = "");

/// <summary>
/// The tables, as numbered migrations. A released migration never changes, and a new one only adds, since nodes of the
/// release before it go on using the database. The format is another number: that of the oldest reader which would
/// understand all that is stored. A node refuses a format above its own.
/// </summary>
internal static class Schema
{
    /// <summary>The highest format that this release reads. In format 2, reports share their scripts.</summary>
    public const int Format = 2;

    /// <summary>The tables that hold studies, each with its largest column.</summary>
    public static readonly (string Table, string Column)[] Contents =
    [
        ("journal", "message"), ("snapshot", "snapshot"), ("headroom_studies", "status"), ("headroom_files", "content"),
        ("headroom_file_scripts", "hash"), ("headroom_scripts", "content"),
    ];

    private static readonly Func<Dialect, string>[] Migrations = [FirstTables, SharedScripts];

    /// <summary>Applies the migrations that the database lacks. The caller keeps other nodes out meanwhile.</summary>
    /// <exception cref="InputException">The database is of a later format.</exception>
    public static async Task MigrateAsync(Session session, Dialect dialect, string name)
    {
        await session.RunAsync("CREATE TABLE IF NOT EXISTS headroom_format (format integer NOT NULL)");
        List<int> formats = await session.QueryAsync($"SELECT format FROM headroom_format", row => row.GetInt32(0));
        if (formats is [> Format and int found])
        {
            throw new InputException(
                name, "", $"the journal has format {found}, from a later release than this one, which reads format {Format}",
                "Open it with that release");
        }
        await session.RunAsync("""
            CREATE TABLE IF NOT EXISTS headroom_migrations (
                number integer PRIMARY KEY, applied_by text NOT NULL, applied_at bigint NOT NULL)
            """);
        List<int> recorded = await session.QueryAsync($"SELECT number FROM headroom_migrations", row => row.GetInt32(0));
        long now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        foreach (int number in Enumerable.Range(1, Migrations.Length).Except(recorded))
        {
            // The first release made the first tables, and kept no record of it.
            bool inherited = number == 1 && formats.Count > 0;
            if (!inherited)
                await session.RunAsync(Migrations[number - 1](dialect));
            await session.ExecuteAsync(
                $"INSERT INTO headroom_migrations VALUES ({number}, {(inherited ? Release.First : Release.Name)}, {now})");
        }
    }

    /// <summary>Shuts out the releases that read only a lower format.</summary>
    public static Task RaiseFormatAsync(Session session) =>
        session.ExecuteAsync($"UPDATE headroom_format SET format = {Format} WHERE format < {Format}");

    /// <summary>Akka's two tables are made here as well, so that nodes that start together do not race to make them.</summary>
    private static string FirstTables(Dialect sql) => $"""
        CREATE TABLE journal (
            ordering {sql.Counter}, persistence_id varchar(255) NOT NULL, sequence_number bigint NOT NULL,
            created bigint NOT NULL, deleted boolean NOT NULL, message {sql.Bytes} NOT NULL, manifest varchar(500),
            identifier integer, writer_uuid varchar(128), tags varchar(100), UNIQUE (persistence_id, sequence_number));
        CREATE TABLE snapshot (
            persistence_id varchar(255) NOT NULL, sequence_number bigint NOT NULL, created bigint NOT NULL,
            manifest varchar(500), serializer_id integer, snapshot {sql.Bytes}, PRIMARY KEY (persistence_id, sequence_number));
        CREATE TABLE headroom_studies (
            id text PRIMARY KEY, campaign text NOT NULL, member integer NOT NULL, unfinished integer NOT NULL,
            submitted bigint NOT NULL, version bigint NOT NULL, status text NOT NULL);
        CREATE INDEX headroom_studies_order ON headroom_studies (campaign, unfinished, submitted);
        CREATE TABLE headroom_files (study text NOT NULL, name text NOT NULL,
            content {sql.Bytes} NOT NULL, PRIMARY KEY (study, name));
        {sql.Roster}
        INSERT INTO headroom_format VALUES (1);
        """;

    private static string SharedScripts(Dialect sql) => $"""
        CREATE TABLE headroom_scripts (hash text PRIMARY KEY, content {sql.Bytes} NOT NULL);
        CREATE TABLE headroom_file_scripts (
            study text NOT NULL, name text NOT NULL, hash text NOT NULL REFERENCES headroom_scripts, PRIMARY KEY (study, name));
        """;
}
