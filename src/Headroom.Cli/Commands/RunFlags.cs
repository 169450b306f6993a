using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Cluster.Nodes;
using Headroom.Engine;
using Headroom.Formats.Inputs;
using Headroom.Web.Api;
using Headroom.Web.Hosting;
using Serilog.Events;

namespace Headroom.Cli.Commands;

/// <summary>The flags that run, evaluate and connect share, and all that they do once the study is named.</summary>
internal sealed class RunFlags
{
    private readonly Option<string> folder;
    private readonly Option<int?> workers =
        new("--workers") { Description = "Threads that solve. Default: one per core.", HelpName = "N" };
    private readonly Option<string> server = RemoteOption();
    private readonly Option<bool> fresh = FreshOption();
    private readonly Option<bool> allScenarios =
        new("--all-scenarios") { Description = "Write every scenario to operation.csv, also above 100,000." };
    private readonly Option<bool> dashboard =
        new("--dashboard") { Description = "Serve the live dashboard on this machine, and print its address." };
    private readonly Option<bool> quiet = QuietOption();
    private readonly Option<bool> verbose = new("--verbose") { Description = "Log what the actors do." };

    public RunFlags(Command command, string defaultFolder, bool listsScenarios = true)
    {
        folder = new(
            "--out")
        { Description = $"The folder for the results and the journal. Default: {defaultFolder}.", HelpName = "DIR" };
        foreach (Option option in (Option[])[folder, workers, server, fresh, allScenarios, dashboard, quiet, verbose])
        {
            if (option != allScenarios || listsScenarios)
                command.Add(option);
        }
    }

    public static Argument<string> StudyArgument() => new("STUDY") { Description = "A study file. 'headroom init' writes one." };

    public static Argument<string> PlanArgument() => new("PLAN")
    {
        Description = "A plan as JSON, where {} is the network as given; or a result.json, for its recommended plan.",
    };

    public static Option<long?> SeedOption() => new("--seed") { Description = "Overrides search.seed.", HelpName = "N" };

    public static Option<string> RemoteOption() =>
        ServerOption.Create("Run on the cluster of this node instead of in this process.");

    public static Option<bool> FreshOption() =>
        new("--fresh") { Description = "Discard the folder's journal and results, and with --server this study there." };

    public static Option<bool> QuietOption() => new("--quiet") { Description = "Show no progress." };

    public static Study Warned(Study study)
    {
        NetworkArgument.Warn(study.Submission.Warnings);
        return study;
    }

    /// <summary>Runs it with its progress in view. After an interruption, it says how to go on.</summary>
    public static Task<Outcome> FollowAsync(
        Study study, string path, Func<ProgressDisplay, RunOptions> optionsFor, bool isQuiet, CancellationToken token) =>
        ProgressDisplay.ShowAsync(isQuiet, async display =>
        {
            RunOptions options = optionsFor(display);
            try
            {
                return await study.RunAsync(path, options, token);
            }
            catch (OperationCanceledException) when (token.IsCancellationRequested)
            {
                display.Notice(options.Servers.Count > 0
                    ? "Interrupted. The study goes on there: the same command follows it again, "
                        + $"and 'headroom cancel {study.Id}' stops it."
                    : $"Interrupted. The same command{(options.Fresh ? " without --fresh" : "")} resumes the study.");
                throw;
            }
        });

    public async Task<int> RunAsync(
        ParseResult parsed, Func<Study> load, string name, CancellationToken token, Func<Outcome, int>? show = null)
    {
        Uri[] servers = parsed.GetValue(server) is { } urls ? ServerOption.Parse(urls) : [];
        Check(parsed, servers.Length > 0);
        Logging.Start(parsed.GetValue(verbose) ? LogEventLevel.Debug : LogEventLevel.Error, json: false);
        Study study = Warned(load());
        RunOptions Options(ProgressDisplay display) => new()
        {
            Workers = parsed.GetValue(workers) ?? Environment.ProcessorCount,
            Servers = servers,
            Fresh = parsed.GetValue(fresh),
            AllScenarios = parsed.GetValue(allScenarios),
            OnProgress = display.Update,
            OnNotice = display.Notice,
            BesideNode = parsed.GetValue(dashboard) ? (node, stop) => ServeAsync(node, display, stop) : null,
        };
        return (show ?? OutcomeOutput.Write)(await FollowAsync(
            study, parsed.GetValue(folder) ?? Path.Combine("results", name), Options, parsed.GetValue(quiet), token));
    }

    private static async Task<IAsyncDisposable> ServeAsync(Node node, ProgressDisplay display, CancellationToken token)
    {
        // The journal belongs to this one study, so no other may be submitted.
        ApiOptions options = new()
        {
            Url = new Uri("http://127.0.0.1:0"),
            MaxQueued = 0,
            Token = Environment.GetEnvironmentVariable("HEADROOM_TOKEN")?.Trim() is { Length: > 0 } bearer ? bearer : null,
        };
        ApiServer api = await ApiServer.StartAsync(node, options, token);
        display.Notice($"The dashboard is at {api.Url}");
        return api;
    }

    private void Check(ParseResult parsed, bool remote)
    {
        if (parsed.GetValue(workers) is < 1 or > NodeOptions.MaxWorkers)
            throw new InputException(
                "--workers", "", $"it must be from 1 to {NodeOptions.MaxWorkers}", "Leave it out for one per core");
        if (parsed.GetValue(folder) is "")
            throw new InputException("--out", "", "it is empty", "Name a folder");
        if (remote && parsed.GetValue(workers) is not null)
            Console.Error.WriteLine("warning: --workers has no effect with --server, since each node has its own.");
        if (remote && parsed.GetValue(dashboard))
            throw new InputException(
                "--dashboard", "", "with --server, the node serves the dashboard", "Open its URL in a browser");
    }
}
