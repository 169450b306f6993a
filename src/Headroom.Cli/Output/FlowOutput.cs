using System.Numerics;
using System.Text.Json;
using Headroom.Formats.Answers;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using Headroom.Grid.Topologies;
using Headroom.Model.Wording;
using Headroom.Numerics;

namespace Headroom.Cli.Output;

/// <summary>One solved power flow, as text or JSON. Its extremes are over every supplied bus, the sources' too.</summary>
internal sealed class FlowOutput(Topology topology, NetworkFlow flow, IReadOnlyList<Fault> warnings)
{
    private readonly Network network = topology.Grid.Network;

    private (int Index, double? Item) Lowest => Ranges(range => range.LowestPu).MinBy(bus => bus.Item);

    private (int Index, double? Item) Highest => Ranges(range => range.HighestPu).MaxBy(bus => bus.Item);

    public static int ReportHunting(Network network, NetworkFlow flow)
    {
        Console.Error.WriteLine(TextTable.Printable(
            $"error: {network.Name}: the control of {Words.List([.. flow.Hunting.Select(id => $"'{id}'")])} hunts, and "
            + "never comes to rest. Widen its band to more than one step, or hold the controls with --controls off."));
        return ExitCode.NoSolution;
    }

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
        if (network.HasPhases)
            WritePhases(json);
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
        foreach ((string id, _, double step) in Taps())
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
        if (flow.Phases.Index().MaxBy(bus => bus.Item?.UnbalancePercent) is (var uneven, { UnbalancePercent: > 0 } phases))
            table.Add("highest unbalance", $"{phases.UnbalancePercent:F2}", "%", $"bus {network.Buses[uneven].Id}");
        foreach ((_, Branch line, double step) in Taps())
            table.Add("tap", $"{step}", "step", $"branch {line.Id}");
        foreach (Shunt shunt in network.Shunts.Where(shunt => shunt.Control is not null))
            table.Add("capacitor", $"{flow.ShuntSteps[shunt.Id]}", "closed", shunt.Id);
        table.Write(output);
    }

    public void WriteDetails(TextWriter output)
    {
        TextTable buses = new("bus", ">v_pu", "label");
        foreach ((int bus, double? voltagePu) in flow.VoltagesPu.Index())
            buses.Add(network.Buses[bus].Id, voltagePu is null ? "unsupplied" : $"{voltagePu:F5}", network.Buses[bus].Label);
        buses.Write(output);
        output.WriteLine();
        if (network.HasPhases)
        {
            TextTable nodes = new("bus", ">phase", ">v_pu", ">degrees");
            foreach ((Bus bus, int node, Complex pu) in Nodes())
                nodes.Add(bus.Id, $"{node}", $"{pu.Size():F5}", $"{double.RadiansToDegrees(pu.Phase):F1}");
            nodes.Write(output);
            output.WriteLine();
        }
        TextTable branches = new("branch", "from", "to", "state", ">current_a", ">loading_percent", "label");
        foreach ((Branch line, bool closed, double? currentA, double? percent) in Lines())
        {
            branches.Add(
                line.Id, network.Buses[line.From].Id, network.Buses[line.To].Id, closed ? "closed" : "open", $"{currentA:F2}",
                $"{percent:F1}", line.Label);
        }
        branches.Write(output);
    }

    private void WritePhases(Utf8JsonWriter json)
    {
        json.WriteStartArray("nodes");
        foreach ((Bus bus, int node, Complex pu) in Nodes())
        {
            json.WriteStartObject();
            json.WriteString("bus", bus.Id);
            json.WriteNumber("phase", node);
            json.WriteNumberOrNull("v_pu", pu.Size());
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteNumberOrNull("unbalance_percent", flow.Phases.Max(bus => bus?.UnbalancePercent));
        json.WriteStartObject("capacitors");
        foreach (Shunt shunt in network.Shunts.Where(shunt => shunt.StepSiemens.Any(step => step.Imaginary > 0)))
            json.WriteNumber(shunt.Id, flow.ShuntSteps[shunt.Id]);
        json.WriteEndObject();
    }

    private IEnumerable<(int Index, double? Item)> Ranges(Func<(double LowestPu, double HighestPu), double> end) =>
        from bus in Enumerable.Range(0, network.Buses.Count)
        let range = flow.RangeOf(bus)
        where range is not null && !network.Buses[bus].IsInternal
        select (bus, (double?)end(range.Value));

    private IEnumerable<(Bus Bus, int Node, Complex Pu)> Nodes() =>
                        network.Buses.SelectMany(
                            (bus, at) => flow.Phases[at]?.NodesPu.Zip(bus.Phases!.Nodes, (pu, node) => (bus, node, pu)) ?? []);

    private IEnumerable<LineFlow> Lines() =>
        from branch in Enumerable.Range(0, network.Branches.Count)
        from each in flow.Branches[branch].Lines
        select new LineFlow(each.Line, !topology.IsOpen(branch), network.HasVoltageBase ? each.CurrentA : null, each.Percent);

    /// <summary>
    /// Of every transformer with a regulator, whether or not that acts, by the regulator's own id if it has one.
    /// </summary>
    private IEnumerable<(string Id, Branch Line, double Step)> Taps() =>
        from unit in network.Branches.SelectMany(branch => branch.TapUnits())
        where unit.Taps?.Regulator is not null
        let acting = Array.Find(topology.Grid.Regulated, table => table.Unit.Id == unit.Id)
        from member in unit.Members()
        select (
            unit.Taps!.Regulator!.Relay?.Id ?? member.Line.Id, member.Line,
            unit.Taps.Positions[acting is null ? unit.Taps.Present : flow.Taps[acting.Index]].Step);

    private sealed record LineFlow(Branch Line, bool Closed, double? CurrentA, double? LoadingPercent);
}
