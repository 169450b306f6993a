using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Engine;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;

namespace Headroom.Cli.Commands;

internal static class ConnectCommand
{
    public static Command Create()
    {
        Argument<string> study = RunFlags.StudyArgument();
        Option<bool> json = new("--json") { Description = "Print JSON." };
        Command command = new(
            "connect", "Answer a study's connections in their order: who fits, on what terms, and the cheapest fix. "
                + "Example: headroom connect queue.yaml")
        {
            study, json,
        };
        RunFlags flags = new(command, "results/STUDY-connect", listsScenarios: false);
        command.SetAction((parsed, token) =>
        {
            (string path, bool asJson) = (parsed.GetRequiredValue(study), parsed.GetValue(json));
            return flags.RunAsync(
                parsed, () => Load(path, asJson), $"{Path.GetFileNameWithoutExtension(path)}-connect", token, outcome =>
                    Show(outcome, asJson));
        });
        return command;
    }

    private static Study Load(string path, bool asJson)
    {
        Study study = new(() => Submission.Load(Question.Connect, path));
        return asJson && study.Submission.File.IsCampaign
            ? throw new InputException(
                "--json", "", "a campaign has a connections.json for each study, in that study's folder", "Leave it out")
            : study;
    }

    private static int Show(Outcome outcome, bool asJson)
    {
        if (asJson)
        {
            CapacityOutput.Print(CapacityOutput.FileOf(outcome, QueueFiles.JsonName));
            return ExitCode.Done;
        }
        if (outcome.Status.Kind != Kind.Campaign)
            QueueOutput.Write(outcome);
        return OutcomeOutput.Write(outcome);
    }
}
