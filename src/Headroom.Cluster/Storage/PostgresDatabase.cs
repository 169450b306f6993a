using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Web;
using Headroom.Formats.Inputs;
using LinqToDB;
using Npgsql;

namespace Headroom.Cluster.Storage;

/// <summary>A journal that the nodes of one cluster share.</summary>
internal sealed partial class PostgresDatabase : Database
{
    /// <summary>The size of each of two pools: that of Akka's journal, and that of our own tables.</summary>
    private const int PoolSize = 2;

    private const string NoPooler =
        "Connect to PostgreSQL itself, not through a pooler that drops start-up options, such as PgBouncer";

    private readonly string connectionString;
    private readonly NpgsqlDataSource connections;
    private string? journalConnectionString;

    public PostgresDatabase(string location)
        : this(Configured(Parse(location)))
    {
        NpgsqlConnectionStringBuilder single = new(connectionString) { MinPoolSize = 0, MaxPoolSize = 1 };
        ForRoster = new PostgresDatabase(single);
    }

    private PostgresDatabase(NpgsqlConnectionStringBuilder parts)
    {
        connectionString = parts.ConnectionString;
        connections = NpgsqlDataSource.Create(connectionString);
        Name = $"PostgreSQL at {parts.Host}:{parts.Port}/{parts.Database}";
        ForRoster = this;
    }

    public override string Name { get; }

    /// <summary>The same database through one connection of its own, so that no large file holds up a failover.</summary>
    public Database ForRoster { get; }

    public override DataOptions JournalOptions(long ticket)
    {
        CloseJournal();
        journalConnectionString = WithTicket(ticket).ConnectionString;
        return new DataOptions().UseConnectionString(ProviderName.PostgreSQL95, journalConnectionString);
    }

    public static bool IsNamedBy(string location) => Url().IsMatch(location) || Keyword().IsMatch(location);

    public override async Task PrepareAsync(CancellationToken token)
    {
        try
        {
            await TransactAsync(
                async session =>
                {
                    await session.RunAsync("SELECT pg_advisory_xact_lock(hashtext('headroom_format'))");
                    await Schema.MigrateAsync(session, new Dialect("bytea", "bigserial PRIMARY KEY", Roster.Schema), Name);
                },
                token);
            await CheckFenceAsync(token);
        }
        catch (PostgresException refusal) when (Remedy(refusal) is { } remedy)
        {
            throw new InputException(Name, "", refusal.MessageText, remedy);
        }
    }

    /// <summary>
    /// A plain vacuum makes room reusable, and hands back to the disk only the end of a table. A full one hands back all, but
    /// locks the table while it copies what is left, so it is for those with little left.
    /// </summary>
    public override async Task ReclaimAsync(CancellationToken token)
    {
        const long LittleBytes = 32 << 20;
        await using DbConnection connection = await OpenAsync(token);
        Session session = new(connection, null, token);
        foreach ((string table, string content) in Schema.Contents)
        {
            FormattableString size =
                FormattableStringFactory.Create($"SELECT coalesce(sum(pg_column_size({content})), 0) FROM {table}");
            bool isLittle = await session.QueryAsync(size, row => row.GetInt64(0)) is [< LittleBytes];
            await session.RunAsync($"VACUUM (FULL {isLittle}, SKIP_LOCKED) {table}");
        }
    }

    public override void Dispose()
    {
        if (ForRoster != this)
            ForRoster.Dispose();
        connections.Dispose();
        CloseJournal();
    }

    protected override async Task<DbConnection> OpenAsync(CancellationToken token) =>
        await connections.OpenConnectionAsync(token);

    /// <summary>For a refusal that waiting does not mend; null for an outage.</summary>
    private static string? Remedy(PostgresException refusal) => refusal.SqlState switch
    {
        PostgresErrorCodes.InvalidCatalogName => "Create it with 'createdb', or correct its name",
        PostgresErrorCodes.InvalidPassword or PostgresErrorCodes.InvalidAuthorizationSpecification =>
            "Check the user, the password and the server's pg_hba.conf",
        PostgresErrorCodes.InsufficientPrivilege => "Connect as the owner of the database",
        // A pooler gives this one code for all its refusals.
        PostgresErrorCodes.ProtocolViolation when refusal.MessageText.Contains("startup parameter") => NoPooler,
        _ => null,
    };

    private static NpgsqlConnectionStringBuilder Configured(NpgsqlConnectionStringBuilder parts)
    {
        parts.ApplicationName ??= "headroom";
        // A hundred connections is all that a server has by default, and many nodes must fit.
        if (!parts.ShouldSerialize("Maximum Pool Size"))
            parts.MaxPoolSize = Math.Max(PoolSize, parts.MinPoolSize);
        // Otherwise the driver looks for Kerberos, and prints an error where that is not installed.
        if (!parts.ShouldSerialize("GSS Encryption Mode"))
            parts.GssEncryptionMode = GssEncryptionMode.Disable;
        // A node that freezes inside a transaction must not keep its locks from the node that takes over.
        parts.Options = $"-c idle_in_transaction_session_timeout=10s {parts.Options}".TrimEnd();
        return parts;
    }

    private NpgsqlConnectionStringBuilder WithTicket(long ticket)
    {
        NpgsqlConnectionStringBuilder parts = new(connectionString);
        parts.Options += $" -c {Roster.TicketSetting}={ticket}";
        return parts;
    }

    /// <summary>
    /// Tries to write as a node that has been struck off. A pooler that drops start-up options would let that through.
    /// </summary>
    private async Task CheckFenceAsync(CancellationToken token)
    {
        NpgsqlConnectionStringBuilder outsider = WithTicket(Roster.NobodysTicket);
        outsider.Pooling = false;
        await using NpgsqlConnection connection = new(outsider.ConnectionString);
        await connection.OpenAsync(token);
        Session session = new(connection, null, token);
        foreach (string table in (string[])["journal", "snapshot"])
        {
            try
            {
                await session.RunAsync($"DELETE FROM {table} WHERE false");
            }
            catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.RaiseException)
            {
                continue;
            }
            bool ticketArrived = await session.QueryAsync(
                $"SELECT 1 WHERE current_setting({Roster.TicketSetting}, true) <> ''", _ => true) is [_];
            throw new InputException(
                Name, "", "write fencing is off, so a node that was expelled could still write the journal",
                ticketArrived ? $"Enable the trigger 'fence' on the table {table}" : NoPooler);
        }
    }

    private void CloseJournal()
    {
        using NpgsqlConnection pooled = new(journalConnectionString);
        NpgsqlConnection.ClearPool(pooled);
    }

    private static NpgsqlConnectionStringBuilder Parse(string location)
    {
        try
        {
            NpgsqlConnectionStringBuilder parts = Url().IsMatch(location) ? FromUrl(new Uri(location)) : new(location);
            return parts.Host is { Length: > 0 } host && !host.Contains('=') ? parts : throw new FormatException();
        }
        catch (Exception exception) when (exception is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The driver's message may quote the password.
            throw new InputException(
                "--database", "", "this is not a PostgreSQL connection string",
                "Write it as Host=HOST;Database=NAME;Username=USER;Password=SECRET, or as postgresql://USER:SECRET@HOST/NAME");
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        string[] login = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        NpgsqlConnectionStringBuilder parts = new()
        {
            Host = url.DnsSafeHost,
            Port = url.Port < 0 ? NpgsqlConnection.DefaultPort : url.Port,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = login[0].Length > 0 ? login[0] : null,
            Password = login.ElementAtOrDefault(1),
        };
        var options = HttpUtility.ParseQueryString(url.Query);
        foreach (string key in options.AllKeys.OfType<string>())
            parts[key] = key == "sslmode" ? options[key]!.Replace("-", "") : options[key];
        return parts;
    }

    [GeneratedRegex("^postgres(ql)?://")]
    private static partial Regex Url();

    [GeneratedRegex(@"(^|[;\s])(host|server|password|database)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();
}
