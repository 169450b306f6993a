using System.CommandLine;
using Headroom.Cli;
using Headroom.Cli.Commands;
using Headroom.Formats.Inputs;

RootCommand root = new("Hosting capacity, switching and soft open points for distribution grids.")
{
    InitCommand.Create(),
    CheckCommand.Create(),
    ReduceCommand.Create(),
    FlowCommand.Create(),
    ReconfigureCommand.Create(),
    CapacityCommand.Create(),
    ConvertCommand.Create(),
    CompletionCommand.Create(),
};

ParseResult parsed = root.Parse(args);
try
{
    int code = await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    return parsed.Errors.Count > 0 ? ExitCode.BadInput : code;
}
catch (InputException exception)
{
    foreach (Fault fault in exception.Faults)
        Console.Error.WriteLine($"error: {fault}");
    return ExitCode.BadInput;
}
