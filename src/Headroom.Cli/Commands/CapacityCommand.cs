using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Cluster.Nodes;
using Headroom.Cluster.Questions;
using Headroom.Cluster.Results;
using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;
using Headroom.Engine;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Formats.Studies.Networks;
using Headroom.Model.Studies;
using Headroom.Planning.Capacities;
using Serilog.Events;
using Study = Headroom.Engine.Study;

namespace Headroom.Cli.Commands;

/// <summary>One map is found on the spot. A campaign, and all that goes to a server, runs with a journal.</summary>
internal sealed class CapacityCommand
{
    private readonly Argument<string> input = new("STUDY_OR_NETWORK")
    {
        Description = "A study or campaign, for its scenarios, limits and first generator group; or a bare network.",
    };

    private readonly Option<bool> json = new("--json") { Description = "Print JSON." };
    private readonly Option<bool> csv = new("--csv") { Description = "Print CSV." };
    private readonly Option<bool> geoJson =
        new("--geojson") { Description = "Print the map as GeoJSON, with buses and lines. With --out, it is written there too." };

    private readonly Option<string?> folder = new("--out")
    {
        Description = "Also write capacity.csv, capacity.json and report.html here. For a campaign: results/STUDY-capacity.",
        HelpName = "DIR",
    };

    private readonly Option<int> workers = new("--workers")
    {
        Description = "Threads to use.",
        HelpName = "N",
        DefaultValueFactory = _ => Environment.ProcessorCount,
    };

    private readonly Option<string?> of = Choice<CapacityOf>("--of", "What is to be connected. Default: generation.");
    private readonly Option<string?> spread =
        Choice<SpreadBy>(
            "--spread", "Also find the total that fits among the customers, in proportion to their load or at random.");

    private readonly Option<string?> controls = NetworkArgument.ControlsOption();
    private readonly Option<string> server = RunFlags.RemoteOption();
    private readonly Option<bool> fresh = RunFlags.FreshOption();
    private readonly Option<bool> quiet = RunFlags.QuietOption();

    public static Command Create() => new CapacityCommand().Describe();

    private static Option<string?> Choice<T>(string name, string description)
        where T : struct, Enum =>
            new Option<string?>(name) { Description = description }.AcceptOnlyFromAmong([.. Keywords.Of<T>()]);

    private Command Describe()
    {
        Command command =
            new("capacity", "Find the most generation or load that each bus can take. Example: headroom capacity ieee33")
        {
            input, of, spread, json, csv, geoJson, folder, workers, controls, server, fresh, quiet,
        };
        command.Validators.Add(parsed =>
        {
            if (parsed.GetValue(json) && parsed.GetValue(csv))
                parsed.AddError("Give --json or --csv, not both; --out writes both.");
            else if (parsed.GetValue(geoJson) && (parsed.GetValue(json) || parsed.GetValue(csv)))
                parsed.AddError("Give --geojson without --json and --csv; --out writes all three.");
        });
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken token)
    {
        if (parsed.GetValue(workers) is < 1 and int threads)
            throw new InputException("--workers", "", $"{threads} is not a number of threads", "Give 1 or more");
        if (parsed.GetValue(folder) is "")
            throw new InputException("--out", "", "it is empty", "Name a folder");
        Controls? chosen = parsed.GetValue(controls) is { } word ? Keywords.Parse<Controls>(word) : null;
        string path = parsed.GetRequiredValue(input);
        CapacityOptions? asked = Submission.CapacityOptionsOf(
            parsed.GetValue(of) is { } what ? Keywords.Parse<CapacityOf>(what) : null,
            parsed.GetValue(spread) is { } how ? Keywords.Parse<SpreadBy>(how) : null);
        Study study = RunFlags.Warned(new Study(() => Submission.Load(Question.Capacity, path, chosen, asked)));
        return study.Submission.File.IsCampaign ? await CompareAsync(parsed, study, token)
            : parsed.GetValue(server) is not null ? await AskServerAsync(parsed, study, token)
            : FindHere(parsed, study, token);
    }

    private int FindHere(ParseResult parsed, Study study, CancellationToken token)
    {
        string? path = parsed.GetValue(folder);
        if (path is not null
            && Array.Exists(["result.json", Comparison.FileName, RunFile.Name], name => File.Exists(Path.Combine(path, name))))
        {
            throw new InputException(
                "--out", "", $"'{path}' holds the results of a study or of a server, whose report would be lost",
                "Choose another");
        }
        Answered answer = CapacityQuestion.Answer(CapacityMapper.Map(study.Submission.Study(0), parsed.GetValue(workers), token));
        if (!answer.Feasible)
            return CapacityOutput.ReportNoSolution(answer.Summary);
        if (path is not null)
            ResultFolder.Write(path, answer.Files);
        return Show(parsed, study, name => answer.Files.Single(file => file.Name == name));
    }

    private async Task<int> AskServerAsync(ParseResult parsed, Study study, CancellationToken token)
    {
        DirectoryInfo? passing = parsed.GetValue(folder) is null ? Directory.CreateTempSubdirectory("headroom-") : null;
        try
        {
            Outcome outcome = await FollowAsync(parsed, study, passing?.FullName ?? parsed.GetValue(folder)!, token);
            return outcome.Status.Feasible == false
                ? CapacityOutput.ReportNoSolution(outcome.Summary)
                : Show(parsed, study, name => CapacityOutput.FileOf(outcome, name));
        }
        finally
        {
            passing?.Delete(recursive: true);
        }
    }

    private async Task<int> CompareAsync(ParseResult parsed, Study campaign, CancellationToken token)
    {
        if (parsed.GetValue(json))
        {
            throw new InputException(
                "--json", "", "a campaign has a capacity.json for each study, in that study's folder",
                "Leave it out, or print the comparison with --csv");
        }
        if (parsed.GetValue(geoJson))
            throw new InputException("--geojson", "", "a campaign has a map for each study", "Give it a single study");
        string name = $"{Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(input))}-capacity";
        Outcome outcome = await FollowAsync(parsed, campaign, parsed.GetValue(folder) ?? Path.Combine("results", name), token);
        if (!parsed.GetValue(csv))
            return OutcomeOutput.Write(outcome);
        CapacityOutput.Print(CapacityOutput.FileOf(outcome, Comparison.FileName));
        return OutcomeOutput.ReportFailures(outcome);
    }

    private Task<Outcome> FollowAsync(ParseResult parsed, Study study, string path, CancellationToken token)
    {
        Logging.Start(LogEventLevel.Error, json: false);
        RunOptions Options(ProgressDisplay display) => new()
        {
            Workers = Math.Min(parsed.GetValue(workers), NodeOptions.MaxWorkers),
            Servers = parsed.GetValue(server) is { } urls ? ServerOption.Parse(urls) : [],
            Fresh = parsed.GetValue(fresh),
            OnProgress = display.Update,
            OnNotice = display.Notice,
        };
        return RunFlags.FollowAsync(study, path, Options, parsed.GetValue(quiet), token);
    }

    private int Show(ParseResult parsed, Study study, Func<string, ResultFile> file)
    {
        ResultFile map = file(CapacityFiles.JsonName);
        if (!parsed.GetValue(geoJson))
            return CapacityOutput.Write(
                map, parsed.GetValue(json) ? map : parsed.GetValue(csv) ? file(CapacityFiles.CsvName) : null);
        (ResultFile forGis, IReadOnlyList<Fault> warnings) = CapacityGeoJson.Of(study.Submission.Study(0).Network, map);
        NetworkArgument.Warn(warnings);
        if (parsed.GetValue(folder) is { } path)
            ResultFolder.Write(path, [forGis]);
        return CapacityOutput.Write(map, forGis);
    }
}
