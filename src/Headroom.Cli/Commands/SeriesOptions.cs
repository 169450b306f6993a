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

    private readonly Option<string> decimalMark =
        new Option<string>("--decimal-mark") { Description = "How to read 1.234, where the series does not show it." }
            .AcceptOnlyFromAmong(Keywords.Of<DecimalMark>());

    private readonly Option<string> stamps =
        new Option<string>("--stamps") { Description = "Whether a time is the start or the end of its row." }
            .AcceptOnlyFromAmong(Keywords.Of<Stamps>());

    private readonly Option<string[]> missing =
        new("--missing") { Description = "What stands for a missing reading in the series; may be repeated.", HelpName = "CODE" };

    private readonly Option<string[]> columns =
        new("--column") { Description = "Read only this column of the series; may be repeated.", HelpName = "NAME" };

    public SeriesOptions(Command command)
    {
        foreach (Option option in (Option[])[columns, sheet, timeColumn, dateOrder, decimalMark, stamps, missing])
            command.Add(option);
    }

    /// <summary>Reads the file, and warns of all that was assumed.</summary>
    public ScenarioTable Read(ParseResult parsed, IInputFiles files, string path)
    {
        SeriesLayout layout = new(null, parsed.GetValue(sheet), parsed.GetValue(timeColumn), Choice<DateOrder>(parsed, dateOrder))
        {
            DecimalMark = Choice<DecimalMark>(parsed, decimalMark),
            Stamps = Choice<Stamps>(parsed, stamps),
            Missing = parsed.GetValue(missing) is [_, ..] codes ? new MissingCodes(codes) : null,
        };
        var file = ScenarioFile.Read(files, path, layout);
        ScenarioTable table = file.ToTable(parsed.GetValue(columns) ?? []);
        NetworkArgument.Warn(file.Warnings);
        return table;
    }

    private static T? Choice<T>(ParseResult parsed, Option<string> option)
        where T : struct, Enum => parsed.GetValue(option) is { } word ? Keywords.Parse<T>(word) : null;
}
