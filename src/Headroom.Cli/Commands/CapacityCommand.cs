using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Answers;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Formats.Studies;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Planning.Capacities;
using Headroom.Report;

namespace Headroom.Cli.Commands;

internal static class CapacityCommand
{
    private const int NamedBrokenLimits = 10;

    public static Command Create()
    {
        Argument<string> input = new("STUDY_OR_NETWORK")
        {
            Description = "A study, for its scenarios, limits and first generator group; or a bare network.",
        };
        Option<bool> json = new("--json") { Description = "Print JSON." };
        Option<bool> csv = new("--csv") { Description = "Print CSV." };
        Option<string?> folder = new("--out")
        {
            Description = "Also write capacity.csv, capacity.json and report.html here.",
            HelpName = "DIR",
        };
        Option<int> workers = new("--workers")
        {
            Description = "Threads to use.",
            HelpName = "N",
            DefaultValueFactory = _ => Environment.ProcessorCount,
        };
        Option<string?> controls = NetworkArgument.ControlsOption();
        Command command =
            new("capacity", "Find the most generation that each bus can host alone. Example: headroom capacity ieee33")
        {
            input, json, csv, folder, workers, controls,
        };
        command.Validators.Add(parsed =>
        {
            if (parsed.GetValue(json) && parsed.GetValue(csv))
                parsed.AddError("Give --json or --csv, not both; --out writes both.");
        });
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(input),
            parsed.GetValue(json) ? CapacityFiles.Json : parsed.GetValue(csv) ? CapacityFiles.Csv : null,
            parsed.GetValue(folder),
            parsed.GetValue(workers),
            parsed.GetValue(controls)));
        return command;
    }

    private static int Run(string path, Func<CapacityMap, ResultFile>? format, string? folder, int workers, string? controls)
    {
        if (workers < 1)
            throw new InputException("--workers", "", $"{workers} is not a number of threads", "Give 1 or more");
        if (folder is not null
            && (
                folder.Length == 0
                || File.Exists(Path.Combine(folder, "result.json"))
                || File.Exists(Path.Combine(folder, "comparison.csv"))))
            throw new InputException(
                "--out", "", $"'{folder}' is no folder, or holds the results of a study, whose report would be lost",
                "Choose another");
        Study study = Read(path, controls);
        NetworkArgument.Radial(study.Network, study.Network.OpenBranches(), path);

        CapacityMap map = CapacityMapper.Map(study, workers);
        if (map.Buses.FirstOrDefault(bus => bus is { Kw: 0, Binding.Kind: LimitKind.NoSolution }) is
            { Binding.Scenario: long scenario })
            return ReportNoSolution(study, scenario, path);
        WarnOfBrokenLimits(map);
        if (folder is not null)
            ResultFolder.Write(folder, [CapacityFiles.Csv(map), ReportWriter.Of(map), CapacityFiles.Json(map)]);
        using Stream output = Console.OpenStandardOutput();
        if (format is not null)
            format(map).Write(output);
        else
            Table(map).Write(Console.Out);
        return ExitCode.Done;
    }

    private static Study Read(string path, string? controls)
    {
        DiskFiles disk = new("");
        if (!StudyReader.Recognises(path, disk.Read(path) ?? []))
        {
            (Network network, IReadOnlyList<Fault> warnings) = NetworkArgument.Open(path, controls);
            NetworkArgument.Warn(warnings);
            return new Study(network.Name, network, []) { Warnings = [.. warnings.Select(warning => warning.ToString())] };
        }
        if (controls is not null)
            throw new InputException(
                "--controls", "", "this flag is for a bare network", $"Write 'controls: {controls}' in the study");
        StudyFile file = StudyReader.Read(disk, path);
        NetworkArgument.Warn(file.Warnings);
        return file.Single(path);
    }

    private static int ReportNoSolution(Study study, long scenario, string path)
    {
        Load[] loads = new ScenarioBatch(new ScenarioDemand(study.Network, study.Scenarios), [scenario]).NetLoads(0);
        Network loaded = study.Network with { Loads = loads, Generators = [] };
        return FlowOutput.ReportNoSolution(
            NetworkArgument.Radial(loaded, loaded.OpenBranches(), path),
            scenario: $"any scenario, such as scenario {scenario + 1}");
    }

    private static void WarnOfBrokenLimits(CapacityMap map)
    {
        foreach (LimitUse use in map.AlreadyBroken.Take(NamedBrokenLimits))
            Console.Error.WriteLine(
                TextTable.Printable($"warning: already broken without a new unit: {LimitWords.Of(map.Study, use).Clause()}."));
        if (map.AlreadyBroken.Count > NamedBrokenLimits)
            Console.Error.WriteLine(
                $"warning: {map.AlreadyBroken.Count - NamedBrokenLimits} more limits are already broken; --json lists all.");
    }

    private static TextTable Table(CapacityMap map)
    {
        Network network = map.Study.Network;
        IReadOnlyList<DateTime>? times = map.Study.Scenarios.Sample is null ? map.Study.Scenarios.Table.Times : null;
        TextTable table = new("bus", ">kw", "limit", "where", ">scenario", "time", "label");
        foreach (BusCapacity bus in map.Buses)
        {
            NamedLimit? limit = bus.Binding is { } binding ? NamedLimit.Of(map.Study, binding) : null;
            table.Add(
                network.Buses[bus.Bus].Id,
                bus.Kw is { } kw ? $"{Math.Floor((10 * kw) + 1e-6) / 10:F1}" : "unlimited",
                limit?.Limit,
                limit?.Where is { } place ? $"{bus.Binding?.Kind.Words().Subject.Word()} {place}" : null,
                map.Study.Scenarios.Count > 1 ? $"{limit?.Scenario}" : null,
                limit?.Scenario is { } scenario ? $"{times?[(int)scenario - 1]:yyyy-MM-dd HH:mm}" : null,
                network.Buses[bus.Bus].Label);
        }
        return table;
    }
}
