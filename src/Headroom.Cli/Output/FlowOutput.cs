using System.Text.Json;
using Headroom.Grid.Balanced;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Cli.Output;

/// <summary>One solved power flow, as text or JSON. Its extremes are over every supplied bus, the sources' too.</summary>
internal sealed class FlowOutput(Topology topology, NetworkFlow flow)
{
    /// <summary>
    /// A network that carries less than this share of its load was more likely given in the wrong unit than overloaded.
    /// </summary>
    private const double AbsurdShare = 0.1;

    private readonly Network network = topology.Grid.Network;

    private (int Index, double? Item) Lowest => flow.VoltagesPu.Index().Where(bus => bus.Item is not null).MinBy(bus => bus.Item);

    private (int Index, double? Item) Highest => flow.VoltagesPu.Index().MaxBy(bus => bus.Item);

    /// <summary>Says why there is no solution, and gives the exit code for that.</summary>
    public static int ReportNoSolution(Topology topology, double loadScale = 1, string? scenario = null)
    {
        Network network = topology.Grid.Network;
        (double share, int weakest) = VoltageCollapse.Find(topology, loadScale);
        string cause = weakest < 0
            ? "There is none even without load"
            : $"The network carries about {100 * share:G3} % of that, and its weakest bus is '{network.Buses[weakest].Id}'";
        string hint = share < AbsurdShare
            ? " Check the units: kW may have been given as MW, or volts or per-unit figures as kV or ohms."
            : "";
        Console.Error.WriteLine(
            TextTable.Printable(
                $"error: {network.Name}: the power flow has no solution in {scenario ?? $"the scenario of {loadScale:G6} times the given load"}, "
                    + $"with {loadScale * network.NominalLoadKw:0.###} kW in all. {cause}.{hint}"));
        return ExitCode.NoSolution;
    }

    public void WriteJsonFields(Utf8JsonWriter json)
    {
        json.WriteNumber("loss_kw", flow.LossKw);
        json.WriteNumber("import_kw", flow.ImportKw);
        json.WriteNumberOrNull("vmin_pu", Lowest.Item);
        json.WriteString("vmin_bus", network.Buses[Lowest.Index].Id);
        json.WriteNumberOrNull("vmax_pu", Highest.Item);
        json.WriteString("vmax_bus", network.Buses[Highest.Index].Id);
        json.WriteStartArray("buses");
        foreach ((int bus, double? voltagePu) in flow.VoltagesPu.Index().Where(bus => bus.Item is not null))
        {
            json.WriteStartObject();
            json.WriteString("bus", network.Buses[bus].Id);
            json.WriteNumberOrNull("v_pu", voltagePu);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStartArray("branches");
        foreach (LineFlow line in Lines())
        {
            json.WriteStartObject();
            json.WriteString("branch", line.Line.Id);
            json.WriteBoolean("closed", line.Closed);
            json.WriteNumberOrNull("current_a", line.CurrentA);
            json.WriteNumberOrNull("loading_percent", line.LoadingPercent);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    public void WriteSummary(TextWriter output)
    {
        TextTable table = new(TextTable.Printable(network.Name), ">value", "unit", "where");
        table.Add("loss", $"{flow.LossKw:F3}", "kW", null);
        table.Add("import", $"{flow.ImportKw:F3}", "kW", null);
        table.Add("lowest voltage", $"{Lowest.Item:F5}", "pu", $"bus {network.Buses[Lowest.Index].Id}");
        table.Add("highest voltage", $"{Highest.Item:F5}", "pu", $"bus {network.Buses[Highest.Index].Id}");
        if (Lines().MaxBy(line => line.LoadingPercent) is { LoadingPercent: { } percent } fullest)
            table.Add("highest loading", $"{percent:F1}", "%", $"branch {fullest.Line.Id}");
        table.Write(output);
    }

    public void WriteDetails(TextWriter output)
    {
        TextTable buses = new("bus", ">v_pu", "label");
        foreach ((int bus, double? voltagePu) in flow.VoltagesPu.Index())
            buses.Add(network.Buses[bus].Id, voltagePu is null ? "unsupplied" : $"{voltagePu:F5}", network.Buses[bus].Label);
        buses.Write(output);
        output.WriteLine();
        TextTable branches = new("branch", "from", "to", "state", ">current_a", ">loading_percent", "label");
        foreach ((Branch line, bool closed, double? currentA, double? percent) in Lines())
        {
            branches.Add(
                line.Id, network.Buses[line.From].Id, network.Buses[line.To].Id, closed ? "closed" : "open", $"{currentA:F2}",
                $"{percent:F1}", line.Label);
        }
        branches.Write(output);
    }

    private IEnumerable<LineFlow> Lines() =>
        from branch in Enumerable.Range(0, network.Branches.Count)
        from member in network.Branches[branch].Members()
        let currentA = member.CurrentShare * flow.Branches[branch].CurrentA
        select new LineFlow(
            member.Line, !topology.IsOpen(branch), network.HasVoltageBase ? currentA : null, 100 * currentA / member.Line.MaxA);

    private sealed record LineFlow(Branch Line, bool Closed, double? CurrentA, double? LoadingPercent);
}
