using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Exact;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Model.Studies;
using Headroom.Planning.Certificates;

namespace Headroom.Cli.Commands;

internal static class ModelCommand
{
    public static Command Create()
    {
        Argument<string> input = new("STUDY_OR_NETWORK")
        {
            Description = "A study that the exact method takes; or a bare network, for least loss.",
        };
        Argument<string> file = new("FILE") { Description = "The file to write, ending in .lp or .mps." };
        Option<bool> ac = new("--ac")
        {
            Description = "Write the AC equations, which are quadratic and not convex, in place of linear rows.",
        };
        Command command = new(
            "model", "Write the exact method's model for another solver. Example: headroom model ieee33 ieee33.lp")
        {
            input,
            file,
            ac,
        };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(input), parsed.GetRequiredValue(file), parsed.GetValue(ac)));
        return command;
    }

    private static int Run(string input, string file, bool isAc)
    {
        string format = Path.GetExtension(file).TrimStart('.').ToLowerInvariant();
        if (format is not ("lp" or "mps"))
            throw new InputException(file, "", "its ending names no format", "End it in .lp or .mps");
        Study study = Read(input);
        List<Fault> faults =
        [
            .. ExactScope
                .Lacks(study)
                .Select(each => new Fault(input, "", $"{each.Key} asks for what the model lacks: {each.Lack}", "Change that")),
        ];
        if (study.Switching == Switching.First)
            faults.Add(new Fault(input, "", "switching is first, which only a run settles", "Choose none or static"));
        if (faults.Count == 0 && !ExactScope.FitsOneModel(study))
            faults.Add(
                new Fault(
                    input, "", $"it has more than {ExactScope.MostBranchFlows} branches times scenarios",
                    "Give it a table from 'headroom reduce'"));
        if (faults.Count > 0)
            throw new InputException(faults);

        double baseKva = 0;
        ResultFolder.Write(
            Path.GetDirectoryName(Path.GetFullPath(file))!,
            [new ResultFile(Path.GetFileName(file), stream => baseKva = ModelFile.Write(study, format, isAc, stream))]);
        string objective = (ExactScope.IsHosting(study) ? "minus " : "") + study.Objectives[0].Name();
        Console.Error.WriteLine(
            TextTable.Printable($"Wrote {file}. It minimises {objective}; its powers and sizes are in units of {baseKva} kW."));
        return ExitCode.Done;
    }

    private static Study Read(string path)
    {
        DiskFiles disk = new("");
        if (!StudyReader.Recognises(path, disk.Read(path) ?? []))
        {
            NetworkFile bare = NetworkArgument.Open(path, taken: BalancedEquivalent.ForExact);
            NetworkArgument.Warn(bare.Assumptions);
            return LeastLoss.StudyOf(bare.Network);
        }
        StudyFile file = StudyReader.Read(disk, path, isForExact: true);
        NetworkArgument.Warn(file.Warnings);
        return file.Single(path);
    }
}
