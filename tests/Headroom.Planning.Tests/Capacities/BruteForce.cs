using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Generators;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Capacities;

/// <summary>Whether a unit fits, by Newton-Raphson in every scenario, on every tap step and a grid of reactive powers.</summary>
internal sealed class BruteForce(Study study, int reactiveSteps = 0)
{
    private readonly ScenarioTable table = study.Scenarios.Table;

    public bool Fits(int bus, double kw)
    {
        double outside = 0;
        for (int row = 0; row < table.Count && outside <= study.Limits.Risk + 1e-12; row++)
            outside += Fits(bus, kw, row) ? 0 : table.Weights[row];
        return outside <= study.Limits.Risk + 1e-12;
    }

    public bool Fits(int bus, double kw, int row)
    {
        GeneratorGroup group = study.Generators[0];
        double output = kw * Profile(group.Profile, row);
        double[] taps = study.TapChanger is var (_, min, max, step)
            ? [.. Enumerable.Range(0, (int)Math.Round((max - min) / step) + 1).Select(at => min + (at * step))]
            : [double.NaN];
        // The studies with a tap changer break no limit without a unit.
        NewtonRaphson? before = study.TapChanger is null ? Solve(row, null, double.NaN) : null;
        return Enumerable.Range(-reactiveSteps, (2 * reactiveSteps) + 1).Any(part => taps.Any(tap =>
            Solve(
                row, new ExistingGenerator(bus, output, output * group.KvarPerKw * part / Math.Max(1, reactiveSteps)),
                tap) is { } flow
                && Keeps(flow, before)));
    }

    private bool Keeps(NewtonRaphson flow, NewtonRaphson? before)
    {
        (Network network, LimitRules limits) = (study.Network, study.Limits);
        return flow.VoltagesPu.Index().All(bus => network.Sources.Any(source => source.Bus == bus.Index)
                || (bus.Item <= Math.Max(limits.MaxVoltagePu ?? 1.1, before?.VoltagesPu[bus.Index] ?? 0) + 1e-9
                    && bus.Item >= Math.Min(limits.MinVoltagePu ?? 0.9, before?.VoltagesPu[bus.Index] ?? 9) - 1e-9))
            && flow.CurrentsA.Index()
            .All(branch => !(branch.Item > Math.Max(limits.CurrentA ?? double.NaN, before?.CurrentsA[branch.Index] ?? 0) + 1e-6))
            && !(-flow.ImportKw > Math.Max(limits.ExportKw ?? double.NaN, -before?.ImportKw ?? 0) + 1e-6);
    }

    private NewtonRaphson? Solve(int row, ExistingGenerator? unit, double tapPu)
    {
        Network network = study.Network;
        double load = Profile("load", row);
        try
        {
            return NewtonRaphson.Solve(
                network with
                {
                    Sources =
                        [.. network.Sources.Select(source => double.IsNaN(tapPu) ? source : source with { VoltagePu = tapPu })],
                    Loads = [.. network.Loads.Select(each => each with { PKw = load * each.PKw, QKvar = load * each.QKvar })],
                    Generators = unit is null ? network.Generators : [.. network.Generators, unit],
                },
                network.OpenBranches());
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    private double Profile(string? name, int row) => table.IndexOf(name) is >= 0 and int column ? table.Columns[column][row] : 1;
}
