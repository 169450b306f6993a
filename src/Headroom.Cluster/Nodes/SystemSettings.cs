using System.Text.Json;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.DistributedData;
using Akka.Persistence.Sql;
using Akka.Persistence.Sql.Config;
using Akka.Remote.Transport.DotNetty;
using Headroom.Cluster.Wire;
using Headroom.Formats.Results;
using LinqToDB;
using Serilog;
using Serilog.Events;

namespace Headroom.Cluster.Nodes;

/// <summary>Turns a node's options into Akka's.</summary>
internal static class SystemSettings
{
    private const string Alone = """
        akka.remote.enabled-transports = [headroom.no-transport]
        akka.cluster.downing-provider-class = ""
        """;

    public static ActorSystemSetup For(NodeOptions options, DataOptions journal, NodeSetup node)
    {
        string own = $"""
            akka.loglevel = {(Log.IsEnabled(LogEventLevel.Debug) ? "INFO" : "WARNING")}
            akka.cluster.app-version = "{Release.Name}"
            akka.cluster.roles = {JsonSerializer.Serialize(Members.Roles(options.Workers, options.MemoryBytes))}
            {(node.Roster is null ? Alone : Listening(options))}
            """;
        using StreamReader shared = new(typeof(SystemSettings).Assembly.GetManifestResourceStream("node.conf")!);
        Config config = ConfigurationFactory.ParseString($"{shared.ReadToEnd()}\n{own}")
            .WithFallback(SqlPersistence.DefaultConfiguration)
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(DistributedData.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig());
        ActorSystemSetup setup = BootstrapSetup.Create().WithConfig(config).And(new DataOptionsSetup(journal)).And(node);
        return options.Tls is not { } tls ? setup : setup.And(new DotNettySslSetup(
            tls.Certificate,
            suppressValidation: false,
            requireMutualAuthentication: true,
            (certificate, _, _, _, _) => MutualTls.IsSigned(certificate, tls.Authorities)));
    }

    private static string Listening(NodeOptions options) => $$"""
        akka.remote.dot-netty.tcp {
          hostname = {{JsonSerializer.Serialize(options.Host)}}
          public-hostname = {{JsonSerializer.Serialize(options.PublicHost ?? options.Host)}}
          port = {{options.Port}}
          enable-ssl = {{(options.Tls is null ? "off" : "on")}}
        }
        """;
}
