using System.CommandLine;
using Headroom.Formats.Inputs;
using Headroom.Formats.Series;
using Headroom.Model.Scenarios;

namespace Headroom.Cli.Commands;

/// <summary>What a study would say about its file of scenarios, for the commands that take one alone.</summary>
internal sealed class SeriesOptions
{
    private readonly Option<string?> sheet =
        new("--sheet") { Description = "The series' sheet, in a workbook with several.", HelpName = "NAME" };

    private readonly Option<string?> timeColumn =
        new("--time-column")
        {
            Description = "The series' column of times, if not the first that holds dates.",
            HelpName = "NAME",
        };

    private readonly Option<string> dateOrder =
        new Option<string>("--date-order") { Description = "How to read 01/02/2025, where the series does not show it." }
            .AcceptOnlyFromAmong(Keywords.Of<DateOrder>());

    private readonly Option<string[]> columns =
        new("--column") { Description = "Read only this column of the series; may be repeated.", HelpName = "NAME" };

    public SeriesOptions(Command command)
    {
        foreach (Option option in (Option[])[columns, sheet, timeColumn, dateOrder])
            command.Add(option);
    }

    /// <summary>Reads the file, and warns of all that was assumed.</summary>
    public ScenarioTable Read(ParseResult parsed, string path)
    {
        DateOrder? order = parsed.GetValue(dateOrder) is { } word ? Keywords.Parse<DateOrder>(word) : null;
        var file = ScenarioFile.Read(
            new DiskFiles(""), path, new SeriesLayout(null, parsed.GetValue(sheet), parsed.GetValue(timeColumn), order));
        ScenarioTable table = file.ToTable(parsed.GetValue(columns) ?? []);
        NetworkArgument.Warn(file.Warnings);
        return table;
    }
}
