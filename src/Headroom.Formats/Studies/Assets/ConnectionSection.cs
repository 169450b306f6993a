using Headroom.Formats.Studies.Keys;
using Headroom.Grid.Networks;
using Headroom.Operation.Assets.Connections;
using static Headroom.Formats.Studies.Keys.CommonShapes;

namespace Headroom.Formats.Studies.Assets;

internal sealed class ConnectionSection() : AssetSection(
    ConnectedGenerator.Connections, new ListShape(Entry, "a list of connections", 0, 10_000),
    "Generators and loads that are given, and that every plan must take.")
{
    private const string OfLoad = "load";

    private static readonly SectionShape Entry = new(
    [
        new("name", Name, "Names it in results.", Required: true),
        new("bus", Id, "Where it connects.", Required: true),
        new("kw", Positive, "Its power where its profile is 1.", Required: true),
        new("kind", new ChoiceShape(["generator", OfLoad]), "Default generator."),
        new("power_factor", new NumberShape(0.01, 1), "Of a load, lagging. Default 1."),
        .. GeneratorSection.OperatingKeys,
    ]);

    public override IEnumerable<Setting> Profiles(Setting given) => given.Items.Select(item => item["profile"]);

    /// <summary>Faults are left for the binding to report.</summary>
    public override Network Extend(Network network, Setting given, Places places, Findings findings) => network with
    {
        Loads = [.. network.Loads, .. Connections(given, places, new Findings("")).OfType<ConnectedLoad>()
            .Select(each => each.Load)],
    };

    public override IEnumerable<Asset> Bind(Setting given, Setting root, Places? places, Findings findings)
    {
        CheckNames(given, "connection or group of generators", findings, earlier: root["generators"]);
        foreach (Setting item in given.Items.Where(item => !item["kind"].Faulty))
        {
            bool isLoad = item["kind"].Text == OfLoad;
            IEnumerable<string> others =
                isLoad ? GeneratorSection.OperatingKeys.Select(key => key.Name).Except(["profile"]) : ["power_factor"];
            foreach (Setting key in others.Select(name => item[name]).Where(key => key.Given))
            {
                findings.Fault(
                    key,
                    $"is for a {(isLoad ? "generator" : "load")}, and this connection is a {(isLoad ? "load" : "generator")}",
                    isLoad ? "Remove it" : "Add 'kind: load', or give min_power_factor");
            }
        }
        return places is null ? [] : [.. Connections(given, places, findings)];
    }

    private static IEnumerable<Asset> Connections(Setting given, Places places, Findings findings)
    {
        foreach ((int turn, Setting item) in given.Items.Index())
        {
            if (places.Bus(item["bus"], findings, places.AgainstConnection) is not { } bus)
                continue;
            (string name, double kw) = (item["name"].Text ?? "", item["kw"].Number ?? 0);
            yield return item["kind"].Text == OfLoad
                ? new ConnectedLoad(name, bus, kw)
                {
                    Turn = turn,
                    Profile = item["profile"].Text,
                    PowerFactor = item["power_factor"].Number ?? 1,
                }
                : GeneratorSection.Operated(new ConnectedGenerator(name, bus, kw) { Turn = turn }, item, findings);
        }
    }
}
