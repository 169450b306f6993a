using System.CommandLine;
using System.Text.Json;
using Headroom.Cli.Output;
using Headroom.Cluster.Storage;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Engine;
using Headroom.Engine.Hosts;
using Headroom.Formats.Inputs;
using Headroom.Web.Api;

namespace Headroom.Cli.Commands;

/// <summary>The commands that ask a cluster about its studies.</summary>
internal static class ClientCommands
{
    public static Command Submit()
    {
        Argument<string> study = RunFlags.StudyArgument();
        Option<long?> seed = RunFlags.SeedOption();
        Option<string> plan = new("--plan") { Description = "Evaluate this plan instead of searching.", HelpName = "PLAN" };
        Option<bool> capacity = new("--capacity") { Description = "Find each bus's capacity instead of searching." };
        Option<bool> connect = new("--connect") { Description = "Answer its connections instead of searching." };
        Command command = new(
            "submit", "Send a study or campaign to a cluster, and print its id. Example: headroom submit study.yaml")
        {
            study, seed, plan, capacity, connect,
        };
        return WithServer(command, async (parsed, server, token) =>
        {
            if (parsed.GetValue(plan) is not null && parsed.GetValue(seed) is not null)
                throw new InputException("--seed", "", "an evaluation does no search", "Leave out --seed or --plan");
            if (parsed.GetValue(capacity) && parsed.GetValue(connect))
                throw new InputException("--connect", "", "a submission asks one question", "Leave out --capacity or --connect");
            Question question =
                parsed.GetValue(capacity) ? Question.Capacity : parsed.GetValue(connect) ? Question.Connect : Question.Plans;
            if (question != Question.Plans && (parsed.GetValue(plan) is not null || parsed.GetValue(seed) is not null))
                throw new InputException(
                    $"--{question.Word()}", "", "it takes no plan and no seed", "Leave out --plan and --seed");
            string path = parsed.GetRequiredValue(study);
            Study loaded = question != Question.Plans ? new Study(() => Submission.Load(question, path))
                : parsed.GetValue(plan) is { } planPath ? Study.LoadEvaluation(path, planPath)
                : Study.Load(path, parsed.GetValue(seed));
            Console.WriteLine((await server.SubmitAsync(RunFlags.Warned(loaded).Submission, token)).Id);
            return ExitCode.Done;
        });
    }

    public static Command Status()
    {
        Argument<string?> id =
            new("ID") { Description = "A study or campaign. Left out: all of them.", Arity = ArgumentArity.ZeroOrOne };
        Option<bool> json = new("--json") { Description = "Print JSON, as the HTTP API gives it." };
        Command command = new("status", "Show where a cluster's studies stand. Example: headroom status") { id, json };
        return WithServer(command, async (parsed, server, token) =>
        {
            StudyStatus? one = parsed.GetValue(id) is { } chosen ? await server.StatusAsync(chosen, token) : null;
            List<StudyStatus> all = one is null ? await server.ListAsync(token) : [one, .. one.Studies];
            if (parsed.GetValue(json))
                Console.WriteLine(
                    JsonSerializer.Serialize((object?)one ?? all, one?.GetType() ?? all.GetType(), StatusJson.Default));
            else
                StatusOutput.Write(all, one);
            return ExitCode.Done;
        });
    }

    public static Command Pause() => Order("pause", "Pause a study or campaign on a cluster, keeping its work.");

    public static Command Resume() => Order("resume", "Let a paused study or campaign go on.");

    public static Command Cancel() =>
        Order("cancel", "Stop a study or campaign. Submitting it again goes on from where it stopped.");

    public static Command Retry() => Order("retry", "Run again a study that failed, or the failed studies of a campaign.");

    public static Command Delete()
    {
        Argument<string> id = Id();
        Command command = new(
            "delete", "Remove a study or campaign that is not running, with its results. Example: headroom delete ID") { id };
        return WithServer(command, async (parsed, server, token) =>
        {
            await server.DeleteAsync(parsed.GetRequiredValue(id), token);
            Console.Error.WriteLine($"Deleted {parsed.GetRequiredValue(id)}.");
            return ExitCode.Done;
        });
    }

    public static Command Results()
    {
        Argument<string> id = Id();
        Option<string> folder =
            new("--out") { Description = "The folder for the results. Default: results/ID.", HelpName = "DIR" };
        Option<bool> wait = new("--wait") { Description = "Follow it until it has finished." };
        Option<bool> fresh = new("--fresh") { Description = "Discard the journal and results that the folder holds." };
        Command command = new("results",
            "Download the results of a study or campaign. Example: headroom results ID --wait") { id, folder, wait, fresh };
        return WithServer(command, async (parsed, server, token) =>
        {
            StudyStatus status = await server.StatusAsync(parsed.GetRequiredValue(id), token);
            return OutcomeOutput.Write(await ProgressDisplay.ShowAsync(!parsed.GetValue(wait), async display =>
            {
                for (; parsed.GetValue(wait) && !status.HasEnded; status = await server.NextAsync(status.Id, token))
                    display.Update(new RunProgress(status));
                string path = parsed.GetValue(folder) ?? Path.Combine("results", parsed.GetRequiredValue(id));
                return await Runner.DownloadAsync(server, status, path, parsed.GetValue(fresh), token);
            }));
        });
    }

    private static Argument<string> Id() => new("ID") { Description = "As 'headroom submit' or 'headroom status' prints it." };

    private static Command Order(string name, string description)
    {
        Argument<string> id = Id();
        return WithServer(new Command(name, $"{description} Example: headroom {name} ID") { id }, async (parsed, server, token) =>
        {
            StatusOutput.Write([await server.OrderAsync(parsed.GetRequiredValue(id), name, token)], null);
            return ExitCode.Done;
        });
    }

    private static Command WithServer(Command command, Func<ParseResult, ServerHost, CancellationToken, Task<int>> act)
    {
        Uri usual = new ApiOptions().Url;
        Option<string> url = ServerOption.Create(
            $"A node of the cluster. Default: HEADROOM_SERVER, or {usual.GetLeftPart(UriPartial.Authority)}.");
        command.Add(url);
        command.SetAction(async (parsed, token) =>
        {
            string? given = parsed.GetValue(url) ?? Environment.GetEnvironmentVariable("HEADROOM_SERVER");
            await using ServerHost server = new(
                string.IsNullOrEmpty(given) ? [usual] : ServerOption.Parse(given),
                null,
                line => Console.Error.WriteLine(TextTable.Printable(line)));
            return await act(parsed, server, token);
        });
        return command;
    }
}
