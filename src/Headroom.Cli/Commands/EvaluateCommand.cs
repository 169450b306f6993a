using System.CommandLine;
using Headroom.Engine;

namespace Headroom.Cli.Commands;

internal static class EvaluateCommand
{
    public static Command Create()
    {
        Argument<string> study = RunFlags.StudyArgument();
        Argument<string> plan = RunFlags.PlanArgument();
        Command command = new(
            "evaluate",
            "Operate one plan over all scenarios of a study or campaign. Example: headroom evaluate study.yaml plan.json")
        {
            study,
            plan,
        };
        RunFlags flags = new(command, "results/STUDY-PLAN");
        command.SetAction((parsed, token) =>
        {
            (string studyPath, string planPath) = (parsed.GetRequiredValue(study), parsed.GetRequiredValue(plan));
            string name = $"{Path.GetFileNameWithoutExtension(studyPath)}-{Path.GetFileNameWithoutExtension(planPath)}";
            return flags.RunAsync(parsed, () => Study.LoadEvaluation(studyPath, planPath), name, token);
        });
        return command;
    }
}
