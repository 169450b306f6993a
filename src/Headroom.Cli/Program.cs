using System.CommandLine;
using System.Net;
using Headroom.Cli.Commands;
using Headroom.Cli.Output;
using Headroom.Engine;
using Headroom.Exact.Scip;
using Headroom.Formats.Inputs;

RootCommand root = new("Hosting capacity, switching and soft open points for distribution grids.")
{
    InitCommand.Create(),
    CheckCommand.Create(),
    RunCommand.Create(),
    EvaluateCommand.Create(),
    ReduceCommand.Create(),
    FlowCommand.Create(),
    ReconfigureCommand.Create(),
    CapacityCommand.Create(),
    ConnectCommand.Create(),
    ConvertCommand.Create(),
    ExportCommand.Create(),
    ModelCommand.Create(),
    NodeCommand.Create(),
    ClientCommands.Submit(),
    ClientCommands.Status(),
    ClientCommands.Pause(),
    ClientCommands.Resume(),
    ClientCommands.Cancel(),
    ClientCommands.Retry(),
    ClientCommands.Delete(),
    ClientCommands.Results(),
    CompletionCommand.Create(),
};

ParseResult parsed = root.Parse(args);
try
{
    // After Ctrl-C or SIGTERM, a command has this long to save its work.
    InvocationConfiguration invocation = new()
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(35),
    };
    int code = await parsed.InvokeAsync(invocation);
    return parsed.Errors.Count > 0 ? ExitCode.BadInput : code;
}
catch (InputException exception)
{
    return Report(ExitCode.BadInput, exception.Faults.Select(fault => $"{fault}"));
}
catch (InvalidInputException exception)
{
    return Report(ExitCode.BadInput, exception.Faults);
}
catch (Exception exception) when (exception is RunFailedException or WebException or SolverException)
{
    return Report(ExitCode.OurFault, [exception.Message]);
}
catch (OperationCanceledException)
{
    return ExitCode.Interrupted;
}
catch (Exception exception)
{
    Console.Error.WriteLine(
        $"error: this is a fault in headroom, not in your input. Please report it, with these details:\n{exception}");
    return ExitCode.OurFault;
}

static int Report(int code, IEnumerable<string> errors)
{
    foreach (string error in errors)
        Console.Error.WriteLine($"error: {TextTable.Printable(error)}");
    return code;
}
