namespace Headroom.Cluster.Storage;

/// <summary>
/// One node's lease on a PostgreSQL journal. A table lists the members of the one cluster that may write it, each with a
/// ticket that is new at every start, and the database itself refuses a write under a ticket that is not listed.
/// </summary>
internal sealed class Roster(Database database, long ticket)
{
    public const string TicketSetting = "headroom.ticket";

    /// <summary>Members' tickets are never negative.</summary>
    public const long NobodysTicket = -1;

    /// <summary>A session with no ticket is an administrator's, such as a restore.</summary>
    public const string Schema = $"""
        CREATE TABLE headroom_members (address text PRIMARY KEY, ticket bigint NOT NULL, seen timestamptz NOT NULL);
        CREATE FUNCTION headroom_fence() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF current_setting('{TicketSetting}', true) <> '' THEN
                IF NOT EXISTS (SELECT FROM headroom_members WHERE ticket = current_setting('{TicketSetting}')::bigint) THEN
                    RAISE EXCEPTION 'this node is no longer a member of the cluster that holds the journal';
                END IF;
            END IF;
            RETURN NULL;
        END $$;
        CREATE TRIGGER fence BEFORE INSERT OR UPDATE OR DELETE ON journal EXECUTE FUNCTION headroom_fence();
        CREATE TRIGGER fence BEFORE INSERT OR UPDATE OR DELETE ON snapshot EXECUTE FUNCTION headroom_fence();
        """;

    /// <summary>Members renew every second. Taking over too early is safe, since it shuts the old members out.</summary>
    private static readonly TimeSpan Lapse = TimeSpan.FromSeconds(6);

    /// <summary>The members that have renewed lately; after a restart of the database, all get time to do so.</summary>
    public Task<List<string>> LiveAsync(CancellationToken token) => database.TransactAsync(LiveAsync, token);

    /// <summary>Becomes the only member, unless some member is live.</summary>
    public Task<bool> FoundAsync(string address, CancellationToken token) => AloneAsync(
        async session =>
        {
            if ((await LiveAsync(session)).Count > 0)
                return false;
            await session.ExecuteAsync($"DELETE FROM headroom_members");
            return await AddAsync(session, address);
        },
        token);

    /// <summary>Becomes a member, unless the cluster that admitted this node has lost the journal meanwhile.</summary>
    public Task<bool> EnterAsync(string address, string[] peers, CancellationToken token) => AloneAsync(
        async session =>
            (await session.QueryAsync($"SELECT 1 FROM headroom_members WHERE address = ANY ({peers})", _ => true)).Count > 0
            && await AddAsync(session, address),
        token);

    /// <summary>False once this node has been struck off.</summary>
    public async Task<bool> RenewAsync(CancellationToken token) =>
        await database.ExecuteAsync($"UPDATE headroom_members SET seen = now() WHERE ticket = {ticket}", token) > 0;

    /// <summary>
    /// Strikes off others, unless this node was struck off first. So of the two sides of a split, one succeeds.
    /// </summary>
    public Task<bool> StrikeAsync(string[] addresses, CancellationToken token) => AloneAsync(
        async session =>
        {
            if ((await session.QueryAsync($"SELECT 1 FROM headroom_members WHERE ticket = {ticket}", _ => true)).Count == 0)
                return false;
            await session.ExecuteAsync($"DELETE FROM headroom_members WHERE address = ANY ({addresses})");
            return true;
        },
        token);

    public async Task<bool> LeaveAsync(CancellationToken token) =>
        await database.ExecuteAsync($"DELETE FROM headroom_members WHERE ticket = {ticket}", token) > 0;

    private static Task<List<string>> LiveAsync(Session session) => session.QueryAsync(
        $"SELECT address FROM headroom_members WHERE greatest(seen, pg_postmaster_start_time()) > now() - {Lapse}",
        row => row.GetString(0));

    private async Task<bool> AddAsync(Session session, string address) => await session.ExecuteAsync($"""
        INSERT INTO headroom_members VALUES ({address}, {ticket}, now())
        ON CONFLICT (address) DO UPDATE SET ticket = excluded.ticket, seen = excluded.seen
        """) > 0;

    private Task<bool> AloneAsync(Func<Session, Task<bool>> change, CancellationToken token) => database.TransactAsync(
        async session =>
        {
            await session.RunAsync("SELECT pg_advisory_xact_lock(hashtext('headroom_members'))");
            return await change(session);
        },
        token);
}
