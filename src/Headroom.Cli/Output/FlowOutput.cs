using System.Text.Json;
using Headroom.Formats.Answers;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Grid.Balanced;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;

namespace Headroom.Cli.Output;

/// <summary>One solved power flow, as text or JSON. Its extremes are over every supplied bus, the sources' too.</summary>
internal sealed class FlowOutput(Topology topology, NetworkFlow flow, IReadOnlyList<Fault> warnings)
{
    private readonly Network network = topology.Grid.Network;

    private (int Index, double? Item) Lowest => flow.VoltagesPu.Index().Where(bus => bus.Item is not null).MinBy(bus => bus.Item);

    private (int Index, double? Item) Highest => flow.VoltagesPu.Index().MaxBy(bus => bus.Item);

    /// <summary>Says why there is no solution, and gives the exit code for that.</summary>
    public static int ReportNoSolution(Topology topology, double loadScale = 1)
    {
        Console.Error.WriteLine(TextTable.Printable($"error: {CollapseWords.Of(topology, loadScale)}"));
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
        json.WriteStartObject("taps");
        foreach ((string id, double step) in Taps())
            json.WriteNumber(id, step);
        json.WriteEndObject();
        json.WriteStrings("warnings", warnings.Select(warning => warning.ToString()));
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
        foreach ((string id, double step) in Taps())
            table.Add("tap", $"{step}", "step", $"branch {id}");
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
        from each in flow.Branches[branch].Lines
        select new LineFlow(each.Line, !topology.IsOpen(branch), network.HasVoltageBase ? each.CurrentA : null, each.Percent);

    /// <summary>Of every transformer with a regulator, whether or not that acts.</summary>
    private IEnumerable<(string Id, double Step)> Taps() =>
        from branch in Enumerable.Range(0, network.Branches.Count)
        let taps = network.Branches[branch].Taps
        where taps?.Regulator is not null
        from id in network.BranchIds([branch])
        select (id, taps.Positions[flow.Taps.GetValueOrDefault(branch, taps.Present)].Step);

    private sealed record LineFlow(Branch Line, bool Closed, double? CurrentA, double? LoadingPercent);
}
