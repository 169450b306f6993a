using System.Numerics;
using Headroom.Grid.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;

namespace Headroom.Planning.Tests;

/// <summary>Studies on networks that are small enough to enumerate.</summary>
internal static class SmallStudies
{
    /// <summary>Lines of 10 kV from a source at bus 0, each with two thirds as much reactance as resistance.</summary>
    public static Network Lines(
        (int From, int To, double Ohm, bool Closed)[] lines,
        params (int Bus, double Kw, double Kvar)[] loads) =>
        new(
            "lines",
            [.. Enumerable.Range(0, lines.Max(line => Math.Max(line.From, line.To)) + 1).Select(bus => new Bus($"{bus}", 10))],
            [.. lines.Select((line, index) => new Branch($"{index}", line.From, line.To, line.Ohm, line.Ohm / 1.5, line.Closed))],
            [new Source(0, 1)], [.. loads.Select(load => new Load(load.Bus, load.Kw, load.Kvar))], []);

    public static Study Of(Network network) =>
        new("small", network, [new Objective(Metric.AnnualCost)]) { Switching = Switching.None };

    /// <summary>Rows from midnight on, with the profiles load and pv.</summary>
    public static ScenarioSettings Series(double[] load, double[]? pv = null, double stepHours = 1) =>
        new(
            new ScenarioTable(
                ["load", "pv"], [load, pv ?? new double[load.Length]], [.. load.Select(_ => 1.0)],
                [.. load.Select((_, row) => new DateTime(2025, 6, 2).AddHours(row * stepHours))]));

    public static Complex[] Demand(Network network, double scale) =>
        [
            .. network.Buses.Select(
                (_, bus) =>
                    network
                        .Loads.Where(load => load.Bus == bus)
                        .Aggregate(Complex.Zero, (sum, load) => sum + (scale * new Complex(load.PKw, load.QKvar)))),
        ];
}
