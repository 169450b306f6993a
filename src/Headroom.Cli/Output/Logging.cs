using System.Globalization;
using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Headroom.Cli.Output;

internal static class Logging
{
    /// <summary>Logs go to standard error. The web server's own show only from warnings up, as they name every request.</summary>
    public static void Start(LogEventLevel level, bool json)
    {
        LoggerConfiguration logs = new LoggerConfiguration()
            .MinimumLevel.Is(level)
            .MinimumLevel.Override("Microsoft", level > LogEventLevel.Warning ? level : LogEventLevel.Warning)
            // A port that is taken is reported as bad input, without this logger's stack trace.
            .MinimumLevel.Override("Microsoft.Extensions.Hosting", LogEventLevel.Fatal);
        Log.Logger = (json
            ? logs.WriteTo.Console(new RenderedCompactJsonFormatter(), standardErrorFromLevel: LogEventLevel.Verbose)
            : logs.WriteTo.Console(
                formatProvider: CultureInfo.InvariantCulture, standardErrorFromLevel: LogEventLevel.Verbose)).CreateLogger();
    }
}
