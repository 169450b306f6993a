using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>The commands for a case's lines and transformers, with their switches and regulators.</summary>
internal sealed class DssBranches(GridCase grid, string[] buses, GroupedWarnings warnings)
{
    private readonly Network network = grid.Network;

    private readonly WiredLines lines = new(grid.Network, buses, warnings);
    private readonly WiredTransformers transformers = new(grid.Network, buses, warnings);
    private readonly SequenceWindings windings = new(grid.Network, warnings);

    private readonly UniqueNames regulators = new([]);

    /// <summary>By id, each branch as it is written, and the name of its first element.</summary>
    private readonly Dictionary<string, (Branch Line, string Element)> written = [];

    /// <summary>A script without any switch means that just its lines can be switched, each at both ends.</summary>
    private readonly bool marksSwitches = grid.Network.Lines().Any(line =>
        line.Switchable == line.IsTransformer || !line.InService || (line.Closed && line.OpensAt != BranchEnds.Both));

    public List<string> Commands()
    {
        NetworkFlow? flow = network.Lines()
            .Any(line => line is { IsTransformer: true, Wiring: null } or { Wiring: MatrixWiring }) ? grid.Solve() : null;
        Queue<string> names = new(DssNames.Of(grid.Network.Lines().Select(line => line.Id), warnings));
        (List<string> elements, List<string> controls) = ([], []);
        foreach ((int index, Branch branch) in network.Branches.Index())
        {
            foreach (Branch given in branch.Members().Select(member => member.Line))
            {
                // Transformers in parallel are fitted as one.
                DssCore FitOf(Branch line) =>
                    DssCore.Of(network, branch.Parallel.Count > 0 ? branch : line, index, flow) is var fit
                    && line.From == branch.From ? fit : fit with { OnRatio = 1 / fit.OnRatio };
                (Branch line, IEnumerable<Leak> leaks) = given.Wiring switch
                {
                    MatrixWiring matrix => windings.Of(given, matrix, FitOf),
                    LineWiring pi => (given, WiredLines.LeaksOf(given, pi)),
                    _ => (given, []),
                };
                string name = names.Dequeue();
                (string[] parts, string? regulator) = line.Wiring switch
                {
                    LineWiring pi => ([lines.Of(line, pi)], null),
                    TransformerWiring wound => (
                        transformers.Of(line, wound),
                        line.Taps?.Regulator is { } own ? transformers.Regulator(line, wound, own) : null),
                    _ => line.IsTransformer ? Transformer(line, FitOf(line)) : ([Line(line)], null),
                };
                foreach ((int at, string figures) in parts.Index())
                    Add(line, parts.Length == 1 ? name : $"{name}-limb{at + 1}", figures, regulator, elements, controls);
                elements.AddRange(lines.Commands(line, name, leaks));
                if ((line.MaxKva ?? line.FromSwitchA ?? line.ToSwitchA) is not null)
                    warnings.Add(line.Id, "ratings in kVA and of switches become the least current at nominal voltage");
                if (line is { Wiring: null, ShiftDegrees: not 0 })
                    warnings.Add($"{line.Id} ({line.ShiftDegrees:G6} degrees)",
                        "what the shifts around a closed loop add up to is left out");
            }
        }
        return [.. elements, .. controls];
    }

    /// <summary>Of an end of a branch that has been written; null where it is not enabled.</summary>
    public (string Element, int Terminal)? TerminalOf(string id, bool isAtTo) =>
        written.TryGetValue(id, out (Branch Line, string Element) own) && own.Line.IsEnabled()
            ? (own.Element, TerminalOf(own.Line, isAtTo))
            : null;

    private static int TerminalOf(Branch line, bool isAtTo) =>
        line.Wiring is TransformerWiring wound
            ? 1 + Array.FindIndex(wound.Windings, each => each.IsAtTo == isAtTo)
            : isAtTo ? 2 : 1;

    private void Add(Branch line, string name, string figures, string? regulator, List<string> elements, List<string> controls)
    {
        string element =
            $"{(line is { Wiring: TransformerWiring } or { Wiring: null, IsTransformer: true } ? "Transformer" : "Line")}.{name}";
        written.TryAdd(line.Id, (line, element));
        elements.Add(
            $"New {element} {figures}{(line.IsEnabled() ? "" : " enabled=no")}{DssNames.Comment(name, line.Id, line.Label)}");
        if (regulator is not null && line.Taps?.Regulator is { } own)
            controls.Add(
                $"New RegControl.{regulators.Take(DssNames.Plain(own.Relay?.Id ?? name))} transformer={name} {regulator}"
                + (own.Acts && line.IsEnabled() ? "" : " enabled=no"));
        controls.AddRange(line.IsEnabled() ? Switches(line, name, element) : []);
    }

    private string Line(Branch line)
    {
        double length = line.LengthKm is > 0 and var km ? km : 1;
        (string r, string x, string b) = (Number(line.ROhm / length), Number(line.XOhm / length), Number(line.BUs / length));
        string amperes = Number(network.RatingA(line) ?? 0);
        return $"phases=3 bus1={buses[line.From]} bus2={buses[line.To]} r1={r} x1={x} b1={b} r0={r} x0={x} b0={b} "
            + $"length={Number(length)}{(line.LengthKm > 0 ? " units=km" : "")} normamps={amperes} emergamps={amperes}";
    }

    private (string[] Parts, string? Regulator) Transformer(Branch line, DssCore fit)
    {
        TransformerPlate plate = TransformerPlate.Of(network, line, isTModel: false, warnings);
        (Complex core, double fromKv) = (fit.Percent(plate, line, warnings), network.Buses[line.From].Kv * fit.OnRatio);
        double mostKva = network.RatingA(line) / network.RatingA(line with { FromSwitchA = null, ToSwitchA = null }) * plate.Kva
            ?? plate.Kva;
        int tapped = plate.TapsTo ? 2 : 1;
        (string range, string? control) = ("", null);
        if (plate.StepSize != 0 && line.Taps is { } taps)
        {
            int steps = taps.Positions.Count - 1;
            double[] ends = [plate.Tap - (taps.Present * plate.StepSize), plate.Tap + ((steps - taps.Present) * plate.StepSize)];
            range = $" mintap={Number(ends.Min())} maxtap={Number(ends.Max())} numtaps={steps}";
            if (taps.Regulator is { } regulator)
                control = Regulator(line, regulator, tapped);
        }
        string figures = $"phases=3 windings=2 buses=[{buses[line.From]} {buses[line.To]}] conns=[wye wye] "
            + $"kvs=[{Number(fromKv)} {Number(plate.ToKv)}] kvas=[{Number(plate.Kva)} {Number(plate.Kva)}] "
            + $"xhl={Number(DssText.XPercent(100 * plate.SeriesPu.Imaginary))} %loadloss={Number(100 * plate.SeriesPu.Real)} "
            + $"%noloadloss={Number(core.Real)} %imag={Number(core.Imaginary)} "
            + $"normhkva={Number(mostKva)} emerghkva={Number(mostKva)} wdg={tapped} tap={Number(plate.Tap)}{range}";
        return ([figures], control);
    }

    private string Regulator(Branch line, Regulator regulator, int tapped)
    {
        DssRelay scale = new(network.Buses[regulator.WatchesFrom ? line.From : line.To].Kv / Math.Sqrt(3));
        if (regulator.WaitsForUpstream)
            warnings.Add(line.Id, "regulators do not wait for one another");
        return $"winding={(regulator.WatchesFrom ? 1 : 2)} tapwinding={tapped} {scale.Forward(regulator)} maxtapchange=1";
    }

    /// <summary>A control that is reset goes to its normal state, so that of an open switch says open too.</summary>
    private IEnumerable<string> Switches(Branch line, string name, string element)
    {
        (int from, int to) = (TerminalOf(line, isAtTo: false), TerminalOf(line, isAtTo: true));
        int[] cut = line.OpensAt switch { BranchEnds.From => [from], BranchEnds.To => [to], _ => [from, to] };
        return
        [
            .. (marksSwitches && line.Switchable ? cut : []).Select(terminal =>
                $"New SwtControl.{name}-{terminal} switchedobj={element} switchedterm={terminal}"
                + (line.Closed ? "" : " normal=open state=open")),
            .. (line.Closed ? [] : cut).Select(terminal => $"Open {element} {terminal}"),
        ];
    }
}
