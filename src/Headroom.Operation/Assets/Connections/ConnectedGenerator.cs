using Headroom.Operation.Assets.Generators;

namespace Headroom.Operation.Assets.Connections;

/// <summary>A generator that is given, not chosen. It is in every plan, is operated as a new one is, and is not hosted.</summary>
internal sealed record ConnectedGenerator : GeneratorGroup, IConnection
{
    public ConnectedGenerator(string name, int bus, double kw)
        : base(name, new Siting([bus], 1, kw)) => Kind = Connections;

    public static AssetKind Connections { get; } =
        new("connections", "connection", "connected generator", SiteKind.Bus, [.. Generators.Columns]);

    public int Turn { get; init; }

    public override string Title => $"connection {Name}";

    public override IEnumerable<string> Terms() => [$"{Words.Exact(Siting.MaxSize)} kW of generation", .. base.Terms()];
}
