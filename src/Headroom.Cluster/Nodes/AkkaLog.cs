using System.Data.Common;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Dispatch;
using Akka.Event;
using Serilog.Events;
using LogEvent = Akka.Event.LogEvent;

namespace Headroom.Cluster.Nodes;

/// <summary>Passes Akka's log to Serilog. It is also the one place where a failure of Akka's own journal writes shows.</summary>
internal sealed class AkkaLog : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    public AkkaLog()
    {
        Action<Exception> databaseFailure = NodeSetup.Of(Context.System).DatabaseFailure;
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<LogEvent>(entry =>
        {
            if (StorageCause(entry.Cause) is { } cause)
                databaseFailure(cause);
            else
                Serilog.Log.ForContext("Source", entry.LogSource).Write(
                    Level(entry), entry.Cause, "{Text:l}", entry.Message?.ToString());
        });
    }

    private static Exception? StorageCause(Exception? exception) =>
        exception is null or DbException or InvalidDataException ? exception : StorageCause(exception.InnerException);

    /// <summary>What Akka calls information is routine, and so are a shard region's warnings that it is waiting.</summary>
    private static LogEventLevel Level(LogEvent entry) => entry switch
    {
        Error => LogEventLevel.Error,
        Warning when entry.LogClass != typeof(ShardRegion) => LogEventLevel.Warning,
        _ => LogEventLevel.Debug,
    };
}

/// <summary>While it starts and stops, Akka would otherwise write to standard output, which is for data.</summary>
internal sealed class SilentLog : MinimalLogger
{
    protected override void Log(object message)
    {
    }
}
