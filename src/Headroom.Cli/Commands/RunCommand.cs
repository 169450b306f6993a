using System.CommandLine;
using Headroom.Engine;

namespace Headroom.Cli.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        Argument<string> study = RunFlags.StudyArgument();
        Option<long?> seed = RunFlags.SeedOption();
        Command command = new(
            "run", "Run a study or campaign; the same command resumes it. Example: headroom run study.yaml --out results/first")
        {
            study,
            seed,
        };
        RunFlags flags = new(command, "results/STUDY");
        command.SetAction((parsed, token) =>
        {

            (string path, long? chosen) = (parsed.GetRequiredValue(study), parsed.GetValue(seed));
            string name = Path.GetFileNameWithoutExtension(path) + (chosen is null ? "" : $"-seed{chosen}");
            return flags.RunAsync(parsed, () => Study.Load(path, chosen), name, token);
        });
        return command;
    }
}
