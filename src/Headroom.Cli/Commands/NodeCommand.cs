using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Storage;
using Headroom.Web.Hosting;
using Serilog;

namespace Headroom.Cli.Commands;

internal static class NodeCommand
{
    public static Command Create()
    {
        Command command = new(
            "node",
            "Run a cluster node, with the HTTP API and the dashboard. Each flag can also be a variable, such as HEADROOM_SEED_NODES. "
                + "Example: headroom node --workers 4");
        foreach (NodeKey key in NodeKeys.All.Where(key => key.HasFlag))
        {
            command.Add(key.Value is null
                ? new Option<bool>(key.Flag) { Description = key.Description }
                : new Option<string>(key.Flag) { Description = key.Description, HelpName = key.Value });
        }
        command.SetAction((parsed, token) => RunAsync(
            new NodeSettings(NodeKeys.Gather(key => Flag(parsed, key), Environment.GetEnvironmentVariable)), token));
        return command;
    }

    private static string? Flag(ParseResult parsed, NodeKey key) => key.Value is not null
        ? parsed.GetValue<string>(key.Flag)
        : parsed.GetResult(key.Flag) is System.CommandLine.Parsing.OptionResult { Implicit: false }
            ? $"{parsed.GetValue<bool>(key.Flag)}"
            : null;

    private static async Task<int> RunAsync(NodeSettings settings, CancellationToken token)
    {
        Logging.Start(settings.LogLevel, settings.JsonLogs);

        using Database database = Database.At(settings.Database);
        await using Node node = new(database, settings.Node);
        await using ApiServer api = await ApiServer.StartAsync(node, settings.Api, CancellationToken.None);
        Log.Information("Serving {Url}, with the journal in {Database}", api.Url, database.Name);
        try
        {
            await node.Life.WaitAsync(token);
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            Log.Information("Saving the studies, and leaving");
        }
        return ExitCode.Done;
    }
}
