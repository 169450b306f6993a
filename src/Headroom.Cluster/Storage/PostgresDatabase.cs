using System.Data.Common;
using System.Text.RegularExpressions;
using System.Web;
using Headroom.Formats.Inputs;
using LinqToDB;
using Npgsql;

namespace Headroom.Cluster.Storage;

/// <summary>A journal that the nodes of one cluster share.</summary>
internal sealed partial class PostgresDatabase : Database
{
    private readonly string connectionString;
    private readonly NpgsqlDataSource connections;
    private string? journalConnectionString;

    public PostgresDatabase(string location)
    {
        NpgsqlConnectionStringBuilder parts = Parse(location);
        parts.ApplicationName ??= "headroom";
        // A hundred connections is all that a server has by default, and many nodes must fit.
        if (!parts.ShouldSerialize("Maximum Pool Size"))
            parts.MaxPoolSize = 4;
        // Otherwise the driver looks for Kerberos, and prints an error where that is not installed.
        if (!parts.ShouldSerialize("GSS Encryption Mode"))
            parts.GssEncryptionMode = GssEncryptionMode.Disable;
        // A node that freezes inside a transaction must not keep its locks from the node that takes over.
        parts.Options = $"-c idle_in_transaction_session_timeout=10s {parts.Options}".TrimEnd();
        connectionString = parts.ConnectionString;
        connections = NpgsqlDataSource.Create(connectionString);
        Name = $"PostgreSQL at {parts.Host}:{parts.Port}/{parts.Database}";
    }

    public override string Name { get; }

    public override DataOptions JournalOptions(long ticket)
    {
        NpgsqlConnectionStringBuilder parts = new(connectionString);
        parts.Options += $" -c {Roster.TicketSetting}={ticket}";
        CloseJournal();
        journalConnectionString = parts.ConnectionString;
        return new DataOptions().UseConnectionString(ProviderName.PostgreSQL95, journalConnectionString);
    }

    public static bool IsNamedBy(string location) => Url().IsMatch(location) || Keyword().IsMatch(location);

    public override Task PrepareAsync(CancellationToken token) => TransactAsync(
        async session =>
        {
            await session.RunAsync("SELECT pg_advisory_xact_lock(hashtext('headroom_format'))");
            return await CreateTablesAsync(session, "bytea", "bigserial PRIMARY KEY", Roster.Schema);
        },
        token);

    public override void Dispose()
    {
        connections.Dispose();
        CloseJournal();
    }

    protected override async Task<DbConnection> OpenAsync(CancellationToken token) =>
        await connections.OpenConnectionAsync(token);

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
