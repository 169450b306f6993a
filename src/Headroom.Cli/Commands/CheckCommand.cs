using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Opening;
using Headroom.Formats.Networks.SimBench;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Plans;
using Headroom.Formats.Studies;
using Headroom.Formats.Tables;
using Headroom.Model.Studies;

namespace Headroom.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        Argument<string> file =
            new("FILE") { Description = "A study, a campaign, a network, a time series or a table of scenarios." };
        Option<string?> plan = new("--plan") { Description = "Also check this plan against the study.", HelpName = "FILE" };
        Command command = new(
            "check", "Say what was read, what was assumed and what is wrong. Example: headroom check study.yaml") { file, plan };
        SeriesOptions series = new(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            DiskFiles disk = new("");
            byte[]? content = disk.Read(path);
            Summary summary = new();
            if (parsed.GetValue(plan) is not null || StudyReader.Recognises(path, content ?? []))
                CheckStudy(disk, path, parsed.GetValue(plan), summary);
            else if (content is not null && HoldsScenarios(disk, path, content))
                summary.Add(series.Read(parsed, disk, path), warnOfUnits: true);
            else
                CheckNetwork(path, summary);
            summary.Write(Console.Out);
            return ExitCode.Done;
        });
        return command;
    }

    private static void CheckStudy(DiskFiles disk, string path, string? planPath, Summary summary)
    {
        StudyFile file = StudyReader.Read(disk, path, needsObjectives: false);
        NetworkArgument.Warn(file.Warnings);
        summary.Add(file);
        if (planPath is null)
            return;
        Study study = file.Single(path);
        PlanFile plan = PlanReader.Read(disk, planPath, study);
        NetworkArgument.Warn(plan.Warnings);
        summary.Add(plan.In(study), plan.Plan);
    }

    private static void CheckNetwork(string path, Summary summary)
    {
        NetworkFile file = NetworkArgument.Open(path);
        NetworkArgument.Warn(file.Assumptions);
        summary.Add(file);
    }

    /// <summary>A table is a network's only where buses or branches stand beside it: loads.csv alone is a series.</summary>
    private static bool HoldsScenarios(DiskFiles disk, string path, byte[] content)
    {
        if (ForeignFormats.Recognise(content, path) is not null || SimBenchTables.IsNodeFile(InputPath.Split(path).Name))
            return false;
        if (Workbook.Recognises(content))
            return !Workbook.Read(content, path).Any(sheet => IsNetworkCore(sheet.Name));
        (string folder, string name) = InputPath.Split(path);
        if (NetworkTables.IsTableFile(name))
            return !disk.List(folder)!.Where(NetworkTables.IsTableFile).Any(IsNetworkCore);
        string extension = Path.GetExtension(name).ToLowerInvariant();
        if (extension is not (".txt" or ".dat" or ""))
            return extension is ".csv" or ".tsv";
        List<Fault> asNetwork = [];
        asNetwork.Collect(() => NetworkReader.Read(disk, path));
        return asNetwork is [{ Cause: NetworkReader.UnknownFormat }];
    }

    private static bool IsNetworkCore(string name) =>
        NetworkTables.Buses.Names.Concat(NetworkTables.Branches.Names)
            .Contains(Table.Key(Path.GetFileNameWithoutExtension(name)));
}
