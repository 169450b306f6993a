using System.Numerics;
using System.Text;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Results;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Numerics;

namespace Headroom.Formats.Exports;

/// <summary>Writes a case as a MATPOWER function of version 2. Its branch model is ours, but for conductance.</summary>
internal sealed class MatpowerWriter
{
    private const double BaseMva = 10, NoLimit = 1e9;
    private const int Pq = 1, Reference = 3, Isolated = 4, LongestName = 63;

    private readonly GridCase grid;
    private readonly GroupedWarnings warnings;
    private readonly int[] numbers;
    private readonly HashSet<int> sources;
    private readonly StringBuilder text = new();

    private MatpowerWriter(GridCase given, GroupedWarnings warnings)
    {
        Network network = given.Network.WithIdealSources(warnings)
            .WithLinesAs(
                line => line with { OpensAt = BranchEnds.Both },
                "a branch cannot be open at one end, so its charging becomes a shunt at the other", warnings)
            .WithLinesAs(
                line => line with { GUs = 0 },
                "iron and dielectric losses become shunts at the buses, which MATPOWER's branch losses leave out", warnings)
            .WithShunts(given.Attachments.Where(each => each.IsShunt).Select(each => (each.Bus, each.Power)))
            .WithoutShorts(warnings);
        (grid, this.warnings) = (given with { Network = network }, warnings);
        numbers = Spelling.Numbers(network.Buses.Select(bus => bus.Id), lowest: 1);
        sources = [.. network.Sources.Select(source => source.Bus)];
    }

    private Network Network => grid.Network;

    public static ResultFile Of(GridCase grid, string name, GroupedWarnings warnings)
    {
        string stem = Path.GetFileNameWithoutExtension(name);
        string function = string.Concat(stem.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_').Take(LongestName));
        function = function is [var first, ..] && char.IsAsciiLetter(first) ? function : $"case_{function}";
        if (function != stem)
            warnings.Add(stem, "MATLAB cannot call a file of this name", $"Rename it {function}.m");
        MatpowerWriter writer = new(grid, warnings);
        writer.WriteBuses();
        writer.WriteGenerators();
        writer.WriteBranches();
        return ResultFile.Text(
            name,
            $"function mpc = {function}\n{grid.Comment("%  ", warnings)}\n"
            + $"mpc.version = '2';\nmpc.baseMVA = {BaseMva};\n{writer.text}");
    }

    /// <summary>MATPOWER has no solution while a bus that nothing supplies is not marked.</summary>
    private Func<int, bool> Supplied()
    {
        DisjointSets joined = new(Network.Buses.Count);
        foreach (Branch branch in Network.Branches.Where(branch => branch.Closed))
            joined.Join(branch.From, branch.To);
        HashSet<int> fed = [.. sources.Select(joined.Root)];
        return bus => fed.Contains(joined.Root(bus));
    }

    private void WriteBuses()
    {
        Injection[] drawn = new Injection[Network.Buses.Count];
        foreach (Load load in Network.Loads)
            drawn[load.Bus] += new Injection(load.PKw, load.QKvar);
        foreach (Attachment each in grid.Injectors().Where(each => sources.Contains(each.Bus)))
        {
            drawn[each.Bus] += -1 * each.Power;
            warnings.Add(each.Name, "what injects at a source's bus is taken off that bus's load");
        }
        foreach (string name in grid.Attachments.Where(each => each.IsShunt).Select(each => each.Name)
            .Concat(grid.LoadNames.Values))
            warnings.Add(name, "these become part of their bus's load or shunt, without a name or steps");
        Func<int, bool> isSupplied = Supplied();
        Dictionary<int, double> degrees = Network.Sources.ToDictionary(source => source.Bus, source => source.AngleDegrees);
        Matrix(
            "bus", "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin",
            Network.Buses.Select(double[] (bus, at) =>
            [
                numbers[at], sources.Contains(at) ? Reference : isSupplied(at) ? Pq : Isolated, drawn[at].Kw / 1000,
                drawn[at].Kvar / 1000, bus.ShuntKw / 1000, bus.ShuntKvar / 1000, 1, 1, degrees.GetValueOrDefault(at),
                Network.HasVoltageBase ? bus.Kv : 0, 1, bus.Band.MaxPu, bus.Band.MinPu,
            ]));
        Names("bus_name", Network.Buses.Select(bus => bus.Label ?? bus.Id));
        (Bus Bus, int Number)[] renumbered = [.. Network.Buses.Zip(numbers).Where(each => $"{each.Second}" != each.First.Id)];
        foreach ((Bus bus, int number) in renumbered)
            warnings.Add($"{bus.Id} as {number}", "buses need numbers from 1, so their ids are in mpc.bus_id");
        if (renumbered.Length > 0)
            Names("bus_id", Network.Buses.Select(bus => bus.Id));
    }

    private void WriteGenerators()
    {
        Attachment[] units = [.. grid.Injectors().Where(each => !sources.Contains(each.Bus))];
        double[] unused = new double[11];
        Matrix(
            "gen", "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin Pc1 Pc2 Qc1min Qc1max Qc2min Qc2max "
            + "ramp_agc ramp_10 ramp_30 ramp_q apf",
            [
                .. Network.Sources.Select(double[] (source) =>
                    [numbers[source.Bus], 0, 0, NoLimit, -NoLimit, source.VoltagePu, BaseMva, 1, NoLimit, -NoLimit, .. unused]),
                .. from unit in units
                let mw = unit.Power.Kw / 1000
                let mvar = unit.Power.Kvar / 1000
                let mva = unit.Size > 0 ? unit.Size / 1000 : BaseMva
                select (double[])[numbers[unit.Bus], mw, mvar, mvar, mvar, 1, mva, 1, mw, mw, .. unused],
            ]);
        if (grid.Attachments.Count > 0)
            Names("gen_name", [.. Network.Sources.Select(_ => "source"), .. units.Select(unit => unit.Name)]);
    }

    private void WriteBranches()
    {
        Branch[] lines = [.. Network.Lines()];
        Matrix("branch", "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax", lines.Select(Row));
        if (lines.Where((line, at) => line.Id != $"{at + 1}").Any())
            Names("branch_id", lines.Select(line => line.Id));
        if (lines.Any(line => line.Label is not null))
            Names("branch_name", lines.Select(line => line.Label ?? line.Id));
        if (lines.Any(line => line.LengthKm is not null))
            warnings.Add("lengths", Omitted.NoPlace);
        if (Network.Buses.Any(bus => bus.Position is not null))
            warnings.Add("coordinates", Omitted.NoPlace);
        if (lines.Any(line => line.Taps is not null))
            warnings.Add("tap ranges", Omitted.NoPlace);
        if (lines.Any(line => line.Taps?.Regulator is not null))
            warnings.Add("regulators", Omitted.NoPlace);
        if (lines.Any(line => line is { IsTransformer: false, Switchable: false }))
            warnings.Add("which lines can be switched", Omitted.NoPlace);
    }

    private double[] Row(Branch line)
    {
        if ((line.MaxA ?? line.FromMaxA ?? line.FromSwitchA ?? line.ToSwitchA) is not null)
            warnings.Add(line.Id, "ratings in amperes become the power at nominal voltage");
        double mva = Network.RatingA(line) * Math.Sqrt(3) * Network.Buses[line.To].Kv / 1000 ?? 0, baseKva = 1000 * BaseMva;
        Complex series = baseKva * BranchModel.Series(Network, line);
        return
        [
            numbers[line.From], numbers[line.To], series.Real, series.Imaginary,
            2 * BranchModel.HalfShunt(Network, line).Imaginary / baseKva, mva, 0, 0,
            line.IsTransformer ? line.Ratio : 0, line.ShiftDegrees, line.Closed ? 1 : 0, -360, 360,
        ];
    }

    private void Matrix(string field, string header, IEnumerable<double[]> rows)
    {
        text.Append($"\n%\t{header.Replace(' ', '\t')}\nmpc.{field} = [\n");
        foreach (double[] row in rows)
            text.Append('\t').AppendJoin('\t', row.Select(Spelling.Number)).Append(";\n");
        text.Append("];\n");
    }

    private void Names(string field, IEnumerable<string> names)
    {
        text.Append($"\nmpc.{field} = {{\n");
        foreach (string name in names)
        {
            if (Spelling.OneLine(name) != name)
                warnings.Add(Spelling.OneLine(name), "line breaks and tabs in names become spaces");
            text.Append($"\t'{Spelling.OneLine(name).Replace("'", "''")}';\n");
        }
        text.Append("};\n");
    }
}
