using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Capacities;

/// <summary>Seeded studies that keep their limits without a unit, each with one of the things that grid codes ask for.</summary>
internal static class GridCodeStudies
{
    public static Study Of(string kind, int seed, int rows = 5)
    {
        Random random = new(seed);
        double[] Column(double low, double high) =>
            [.. Enumerable.Range(0, rows).Select(_ => low + ((high - low) * random.NextDouble()))];
        Network network = TestNetworks.Radial(seed, buses: 7, sources: 1 + (seed % 2));
        network = network with { Sources = [.. network.Sources.Select(source => source with { Fault = new(120, 0.2) })] };
        GeneratorGroup pv = new("pv", new Siting([], 1, 60_000)) { Profile = "pv" };
        Study study = new("random", network, [new Objective(Metric.HostingKw)])
        {
            Scenarios = new(new ScenarioTable(["load", "pv"], [Column(0.2, 0.6), Column(0.3, 1)], Column(0.5, 2))),
            Limits = new() { MinVoltagePu = 0.9, MaxVoltagePu = 1.05, CurrentA = 900 },
            Assets = [pv],
            Switching = Switching.None,
            Search = new SearchSettings { Population = 6, Generations = 2 },
        };
        LimitRules limits = study.Limits;
        VoltageCurve voltWatt = new([(1.03, 1), (1.07, 0.2)]);
        return kind switch
        {
            "plain" => study,
            "load" => study with { Capacity = new() { Of = CapacityOf.Load, LoadProfile = "pv", LoadPowerFactor = 0.9 } },
            "change" => study with { Limits = limits with { VoltageChangePu = 0.015 } },
            "one-way" => study with { Limits = limits with { OneWay = [0, 1, 3] } },
            "fault" => study with
            {
                Limits = limits with
                {
                    FaultKa = new GridCodeScan(study).FaultKa().Skip(network.Sources.Count)
                .Max() + 0.1
                }
            },
            "volt-var" => study with { Assets = [pv with { VoltVar = VoltageCurve.Ieee1547VoltVar }] },
            "volt-watt" => study with { Assets = [pv with { VoltWatt = voltWatt }] },
            "curves and change" => study with
            {
                Assets = [pv with { VoltVar = new([(0.97, 0.3), (1.04, -0.3)]), VoltWatt = voltWatt }],
                Limits = limits with { VoltageChangePu = 0.03 },
            },
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    /// <summary>A ring with one open point, so that each outage has one restoration.</summary>
    public static Study Ring(int seed, Security secure, int rows = 5)
    {
        (Study study, Random random) = (Of("plain", 2 * seed, rows), new(seed));
        int count = study.Network.Buses.Count;
        Branch Line(int bus) => new($"b{bus}", bus, (bus + 1) % count, 0.2 + (0.3 * random.NextDouble()), 0.3, Closed: bus != 3);
        return study with
        {
            Network = study.Network with { Branches = [.. Enumerable.Range(0, count).Select(Line)] },
            Contingencies = new([.. Enumerable.Range(0, count)]) { Secure = secure },
        };
    }

    /// <summary>With its one generator at a bus.</summary>
    public static Study At(this Study study, int bus) =>
        study with { Assets = [study.Generators[0] with { Siting = study.Generators[0].Siting with { Sites = [bus] } }] };
}
