using Headroom.Testing;

namespace Headroom.Cli.Tests.Deployment;

public sealed class LocalClusterTests
{
    /// <summary>The steps of docs/operations/deployment.md: start, run, dump, lose the data, restore, and fetch again.</summary>
    [Fact(Explicit = true)]
    [Trait("Needs", "time")]
    public async Task Script_StudyDumpedAndRestoredIntoANewCluster_GivesItsResultAgain()
    {
        Assert.SkipUnless(PostgresServer.IsInstalled, PostgresServer.Missing);
        using Scratch scratch = new();
        scratch.Write("study.yaml", SmallStudy.Text);
        int[] http = [Ports.Next(), Ports.Next(), Ports.Next()];
        Dictionary<string, string> environment = new()
        {
            ["HEADROOM"] = Path.Combine(Checkout.ToolFolder, "headroom"),
            ["HTTP_PORTS"] = string.Join(' ', http),
            ["CLUSTER_PORTS"] = $"{Ports.Next()} {Ports.Next()} {Ports.Next()}",
            ["POSTGRES_PORT"] = $"{Ports.Next()}",
        };
        const string Steps = """
            chmod 755 .
            trap '"$0" stop first; "$0" stop second' EXIT
            export PGHOST=127.0.0.1 PGPORT=$POSTGRES_PORT PGUSER=headroom
            "$0" start first
            id=$("$HEADROOM" submit study.yaml --server "$1")
            "$HEADROOM" run study.yaml --server "$1" --out before
            PGPASSWORD=$(<first/postgres/password) pg_dump --format custom --file headroom.dump postgres
            "$0" stop first

            # Nodes that cannot start leave the new database to the restore.
            HEADROOM=false "$0" start second || true
            PGPASSWORD=$(<second/postgres/password) pg_restore --clean --if-exists --single-transaction --dbname postgres headroom.dump
            "$0" start second
            "$HEADROOM" results "$id" --server "$2" --out after
            """;

        using Tool shell = new(
            scratch.Folder,
            [
                "bash",
                "-ec",
                Steps,
                Checkout.Path("deploy/local-cluster.sh"),
                $"http://127.0.0.1:{http[0]}",
                $"http://127.0.0.1:{http[2]}",
            ],
            environment);
        (await shell.EndAsync()).Expect();

        Assert.Equal(File.ReadAllBytes(scratch["before/result.json"]), File.ReadAllBytes(scratch["after/result.json"]));
        Assert.False(File.Exists(scratch["second/postgres/data/postmaster.pid"]));
    }
}
