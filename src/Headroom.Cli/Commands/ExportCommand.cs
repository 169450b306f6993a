using System.CommandLine;
using System.Globalization;
using Headroom.Cli.Output;
using Headroom.Formats.Exports;
using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Formats.Studies;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Model.Wording;
using Headroom.Planning.Workflow;

namespace Headroom.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        (Argument<string> studyPath, Argument<string> planPath) = (RunFlags.StudyArgument(), RunFlags.PlanArgument());
        Option<string?> scenario = new("--scenario")
        {
            Description = "Write the loads and set-points of this scenario, counted from 1 as in operation.csv; "
                + "or with 'worst', of the one that is furthest past or nearest to a limit.",
            HelpName = "N",
        };
        Command command = new(
            "export", "Write the network with a plan built. Example: headroom export study.yaml plan.json grid.dss")
        {
            studyPath, planPath, scenario,
        };
        CaseTarget target = new(command);
        command.SetAction(parsed =>
        {
            (DiskFiles disk, string path) = (new(""), parsed.GetRequiredValue(studyPath));
            StudyFile file = StudyReader.Read(disk, path);
            NetworkArgument.Warn(file.Warnings);
            Study study = file.Single(path);
            PlanFile plan = PlanReader.Read(disk, parsed.GetRequiredValue(planPath), study);
            NetworkArgument.Warn(plan.Warnings);
            study = plan.In(study) with { Warnings = [.. study.Warnings, .. plan.Warnings.Select(warning => $"{warning}")] };
            if (parsed.GetValue(scenario) is { } asked)
                return WriteScenario(study, plan.Plan, asked, grid => target.Write(parsed, grid));
            target.Write(parsed, PlanCase.AsBuilt(study, plan.Plan));
            return ExitCode.Done;
        });
        return command;
    }

    private static int WriteScenario(Study study, Plan given, string asked, Action<GridCase> write)
    {
        long? chosen = asked == "worst" ? null : IndexOf(asked, study.Scenarios.Count);
        (Plan plan, long scenario) = chosen is { } at ? (SettledPlan.Of(study, given), at) : SettledPlan.WithWorst(study, given);
        if (PlanCase.InScenario(study, plan, scenario) is not { Row: { } row } grid)
        {
            Console.Error.WriteLine(
                $"error: the plan's power flow has no solution in scenario {scenario + 1}, so it has no set-points there. "
                + "Choose another scenario, or leave --scenario out.");
            return ExitCode.NoSolution;
        }
        write(grid);
        Console.Error.WriteLine(
            $"In scenario {scenario + 1} the plan {(row.WithinLimits ? "keeps the limits" : "breaks a limit")}. "
            + $"Its branches lose {row.LossKw - grid.DeviceLossKw:0.000} kW, "
            + $"and the voltages beyond its sources are {row.VminPu:0.00000} to {row.VmaxPu:0.00000} pu.");
        return ExitCode.Done;
    }

    private static long IndexOf(string asked, long scenarios) =>
        long.TryParse(asked, CultureInfo.InvariantCulture, out long number) && number >= 1 && number <= scenarios
            ? number - 1
            : throw new InputException(
                "--scenario", "", $"there is no scenario '{Wording.Short(asked)}', as the study has {Words.Number(scenarios)}",
                $"Give a number from 1 to {scenarios}, or worst");
}
