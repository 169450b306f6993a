using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;
using Headroom.Grid.PowerFlow;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>The commands for a case's lines and transformers, with their switches and regulators.</summary>
internal sealed class DssBranches(GridCase grid, string[] buses, GroupedWarnings warnings)
{
    /// <summary>What a regulator sees at nominal voltage, and the current at which its compensation is given.</summary>
    private const double ControlVolts = 120, ControlA = 100;

    private readonly Network network = grid.Network;

    /// <summary>A script without any switch means that just its lines can be switched, each at both ends.</summary>
    private readonly bool marksSwitches = grid.Network.Lines().Any(line =>
        line.Switchable == line.IsTransformer || !line.InService || (line.Closed && line.OpensAt != BranchEnds.Both));

    public List<string> Commands()
    {
        NetworkFlow? flow = network.Branches.Any(branch => branch.IsTransformer) ? grid.Solve() : null;
        Queue<string> names = new(DssNames.Of(grid.Network.Lines().Select(line => line.Id), warnings));
        (List<string> elements, List<string> controls) = ([], []);
        foreach ((int index, Branch branch) in network.Branches.Index())
        {
            foreach (Branch line in branch.Members().Select(member => member.Line))
            {
                string name = names.Dequeue(), element = $"{(line.IsTransformer ? "Transformer" : "Line")}.{name}";
                string figures = line.IsTransformer
                    ? Transformer(line, name, DssCore.Of(network, index, flow), line.From == branch.From, controls)
                    : Line(line);
                string comment = DssNames.Comment(name, line.Id, line.Label);
                elements.Add($"New {element} {figures}{(line.IsEnabled() ? "" : " enabled=no")}{comment}");
                controls.AddRange(line.IsEnabled() ? Switches(line, name, element) : []);
                if ((line.MaxKva ?? line.FromSwitchA ?? line.ToSwitchA) is not null)
                    warnings.Add(line.Id, "ratings in kVA and of switches become the least current at nominal voltage");
            }
        }
        return [.. elements, .. controls];
    }

    private string Line(Branch line)
    {
        double length = line.LengthKm is > 0 and var km ? km : 1;
        (string r, string x, string b) = (Number(line.ROhm / length), Number(line.XOhm / length), Number(line.BUs / length));
        string amperes = Number(network.RatingA(line) ?? 0);
        return $"phases=3 bus1={buses[line.From]} bus2={buses[line.To]} r1={r} x1={x} b1={b} r0={r} x0={x} b0={b} "
            + $"length={Number(length)}{(line.LengthKm > 0 ? " units=km" : "")} normamps={amperes} emergamps={amperes}";
    }

    private string Transformer(Branch line, string name, DssCore fit, bool isAligned, List<string> controls)
    {
        TransformerPlate plate = TransformerPlate.Of(network, line, isTModel: false, warnings);
        if (plate.CorePu != 0)
            warnings.Add(
                line.Id, "OpenDSS has a transformer's core on one side, so no-load figures are fitted to this case's power flow");
        Complex core = 100 * plate.CorePu * fit.OnCore;
        double fromKv = network.Buses[line.From].Kv * (isAligned ? fit.OnRatio : 1 / fit.OnRatio);
        double mostKva = network.RatingA(line) / network.RatingA(line with { FromSwitchA = null, ToSwitchA = null }) * plate.Kva
            ?? plate.Kva;
        int tapped = plate.TapsTo ? 2 : 1;
        string range = "";
        if (plate.StepSize != 0 && line.Taps is { } taps)
        {
            int steps = taps.Positions.Count - 1;
            double[] ends = [plate.Tap - (taps.Present * plate.StepSize), plate.Tap + ((steps - taps.Present) * plate.StepSize)];
            range = $" mintap={Number(ends.Min())} maxtap={Number(ends.Max())} numtaps={steps}";
            if (taps.Regulator is { } regulator)
                controls.Add(Regulator(line, name, regulator, tapped));
        }
        return $"phases=3 windings=2 buses=[{buses[line.From]} {buses[line.To]}] conns=[wye wye] "
            + $"kvs=[{Number(fromKv)} {Number(plate.ToKv)}] kvas=[{Number(plate.Kva)} {Number(plate.Kva)}] "
            + $"xhl={Number(100 * plate.SeriesPu.Imaginary)} %loadloss={Number(100 * plate.SeriesPu.Real)} "
            + $"%noloadloss={Number(Math.Max(0, core.Real))} %imag={Number(Math.Round(Math.Max(0, -core.Imaginary), 12))} "
            + $"normhkva={Number(mostKva)} emerghkva={Number(mostKva)} wdg={tapped} tap={Number(plate.Tap)}{range}";
    }

    private string Regulator(Branch line, string name, Regulator regulator, int tapped)
    {
        double turns = 1000 * network.Buses[regulator.WatchesFrom ? line.From : line.To].Kv / Math.Sqrt(3) / ControlVolts;
        if (regulator.WaitsForUpstream)
            warnings.Add(line.Id, "regulators do not wait for one another");
        return $"New RegControl.{name} transformer={name} winding={(regulator.WatchesFrom ? 1 : 2)} tapwinding={tapped} "
            + $"vreg={Number(ControlVolts * (regulator.MinPu + regulator.MaxPu) / 2)} "
            + $"band={Number(ControlVolts * (regulator.MaxPu - regulator.MinPu))} ptratio={Number(turns)} ctprim={ControlA} "
            + $"r={Number(regulator.CompensationROhm * ControlA / turns)} "
            + $"x={Number(regulator.CompensationXOhm * ControlA / turns)} "
            + $"maxtapchange=1{(regulator.Acts && line.IsEnabled() ? "" : " enabled=no")}";
    }

    /// <summary>A control that is reset goes to its normal state, so that of an open switch says open too.</summary>
    private IEnumerable<string> Switches(Branch line, string name, string element)
    {
        int[] cut = line.OpensAt switch { BranchEnds.From => [1], BranchEnds.To => [2], _ => [1, 2] };
        return
        [
            .. (marksSwitches && line.Switchable ? cut : []).Select(terminal =>
                $"New SwtControl.{name}-{terminal} switchedobj={element} switchedterm={terminal}"
                + (line.Closed ? "" : " normal=open state=open")),
            .. (line.Closed ? [] : cut).Select(terminal => $"Open {element} {terminal}"),
        ];
    }
}
