using System.CommandLine;
using Headroom.Cli.Output;
using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;
using Headroom.Model.Scenarios;
using Headroom.Planning.Reductions;

namespace Headroom.Cli.Commands;

internal static class ReduceCommand
{
    /// <summary>Enough for any measurement, and few enough to hide the rounding of sums.</summary>
    private const string Digits = "G12";

    public static Command Create()
    {
        Argument<string> series =
            new("SERIES") { Description = "A time series or a table of weighted scenarios, as CSV or a workbook." };
        Option<int> count = new("--count") { Description = "How many scenarios to keep.", HelpName = "N", Required = true };
        Option<string> method = new Option<string>("--method")
        {
            Description = "backward keeps real rows; duration-blocks gives the means of levels on the duration curves.",
            DefaultValueFactory = _ => ReductionMethod.Backward.Word(),
        }.AcceptOnlyFromAmong(Keywords.Of<ReductionMethod>());
        Command command =
            new("reduce", "Print a few weighted scenarios that stand for a series. Example: headroom reduce year.csv --count 12")
        {
            series, count, method,
        };
        SeriesOptions options = new(command);
        command.SetAction(parsed =>
        {
            Reduction reduction =
                new(Keywords.Parse<ReductionMethod>(parsed.GetRequiredValue(method)), parsed.GetRequiredValue(count));
            if (reduction.Count < 1)
                throw new InputException("--count", "", $"{reduction.Count} scenarios cannot stand for any", "Give 1 or more");
            ScenarioTable reduced = Reduce(options.Read(parsed, new DiskFiles(""), parsed.GetRequiredValue(series)), reduction);
            if (reduced.Count < reduction.Count)
                Console.Error.WriteLine($"warning: the series has only {reduced.Count} scenarios to keep.");
            Print(reduced);
            return ExitCode.Done;
        });
        return command;
    }

    private static ScenarioTable Reduce(ScenarioTable table, Reduction reduction)
    {
        if (reduction.Method == ReductionMethod.DurationBlocks)
            return DurationBlocks.Of(table, reduction.Count);
        ReducedScenarios kept = ScenarioReducer.Reduce(table, reduction);
        return new ScenarioTable(
            table.Profiles, [.. table.Columns.Select(column => kept.Rows.Select(row => column[row]).ToArray())], kept.Weights);
    }

    private static void Print(ScenarioTable table)
    {
        using Stream output = Console.OpenStandardOutput();
        using CsvWriter csv = new(output);
        csv.Row(["weight", .. table.Profiles]);
        for (int row = 0; row < table.Count; row++)
        {
            foreach (double[] column in table.Columns.Prepend(table.Weights))
                csv.Number(column[row], Digits);
            csv.EndRow();
        }
    }
}
