using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Results;
using Headroom.Grid.Flows;
using Headroom.Grid.Networks;
using static Headroom.Formats.Exports.Spelling;

namespace Headroom.Formats.Exports;

/// <summary>
/// Writes a case as one OpenDSS script. A balanced one has three equal, uncoupled phases, and holds at any base frequency.
/// </summary>
internal sealed class OpenDssWriter
{


    /// <summary>OpenDSS gives a bus the base nearest to its voltage at no load, so it may mix up closer ones.</summary>
    private const double CloseBases = 1.5;

    /// <summary>OpenDSS refuses to solve unless its band for emergencies is wider than the normal one.</summary>
    private const double EmergencyPu = 0.05;

    private static readonly string ConstantPower =
        $"model=1 vminpu={Number(WiredPowers.MinPu)} vmaxpu={Number(WiredPowers.MaxPu)}";

    private readonly GridCase grid;
    private readonly GroupedWarnings warnings;
    private readonly string[] buses;

    /// <summary>A bus exists only once an element that is enabled stands on it.</summary>
    private readonly HashSet<int> existing;

    private OpenDssWriter(GridCase given, GroupedWarnings warnings)
    {
        Network network = given.Network.HasPhases ? given.Network : given.Network.WithLinesAs(
            line => line.IsTransformer ? Equivalents.WithPlainCore(line) : line with { GUs = 0 },
            "a line's conductance and a transformer's charging become shunts, which OpenDSS's losses leave out", warnings)
            .WithoutShorts(warnings);
        (grid, this.warnings) = (given with { Network = network }, warnings);
        buses = DssNames.Of(network.Buses.Select(bus => bus.Id), warnings);
        existing = [.. network.Lines().Where(Equivalents.IsEnabled).SelectMany(line => new[] { line.From, line.To })];
    }

    private Network Network => grid.Network;

    private WiredPowers Powers => field ??= new(Network, buses, warnings);

    public static ResultFile Of(GridCase grid, string name, GroupedWarnings warnings)
    {
        OpenDssWriter writer = new(grid, warnings);
        DssBranches branches = new(writer.grid, writer.buses, warnings);
        string[] frequency = grid.Network.HasPhases ? [$"Set DefaultBaseFrequency={Number(DssText.FrequencyHz)}"] : [];
        WiredShunts shunts = new(writer.Network, writer.buses, warnings);
        (Shunt Shunt, string Name)[] wired = writer.NamedShunts(shunts);
        string[][] parts =
        [
            ["Clear", .. frequency, .. writer.Sources(DssNames.Of([grid.Network.Name], new GroupedWarnings(name))[0])],
            [.. branches.Commands()], [.. writer.Loads()], [.. writer.Generators()],
            [.. grid.Network.HasPhases ? wired.SelectMany(each => shunts.Commands(each.Shunt, each.Name)) : writer.Shunts()],
            [.. writer.Buses()],
            // A control can name a bus only once the buses are known.
            [.. wired.SelectMany(each => shunts.Control(each.Shunt, each.Name, branches.TerminalOf))],
            ["Set tolerance=1e-8 maxiterations=1000 maxcontroliter=1000", "Solve"],
        ];
        IEnumerable<string> blocks = parts.Where(part => part.Length > 0).Select(part => $"\n{string.Join('\n', part)}\n");
        return ResultFile.Text(name, grid.Comment("! ", warnings) + string.Concat(blocks));
    }

    private string At(int bus)
    {
        existing.Add(bus);
        return $"phases=3 bus1={buses[bus]} kv={Number(Network.Buses[bus].Kv)}";
    }

    private IEnumerable<string> Sources(string circuit) => Network.Sources.SelectMany(Source)
        .Select((figures, at) => $"New {(at == 0 ? $"Circuit.{circuit}" : $"Vsource.source{at + 1}")} {figures}");

    /// <summary>OpenDSS's ideal source has 0.001 pu of reactance, so its base is made large enough for that to vanish.</summary>
    private IEnumerable<string> Source(Source source)
    {
        existing.Add(source.Bus);
        string ohms = DssText.List([source.ROhm, source.XOhm]);
        return source.Wiring is not null ? WiredSources.Of(source, Network.Buses[source.Bus], buses[source.Bus], warnings) :
        [
            $"phases=3 bus1={buses[source.Bus]} basekv={Number(Network.Buses[source.Bus].Kv)} pu={Number(source.VoltagePu)} "
                + (source.AngleDegrees == 0 ? "" : $"angle={Number(source.AngleDegrees)} ")
                + (source is { ROhm: 0, XOhm: 0 } ? "model=ideal basemva=1000000" : $"z1={ohms} z0={ohms}"),
        ];
    }

    private IEnumerable<string> Loads() => Network.Loads.Zip(
        DssNames.Of(Network.Loads.Select((_, at) => grid.LoadNames.GetValueOrDefault(at, $"load{at + 1}")), warnings),
        (load, name) => Network.HasPhases ? Powers.Load(name, load) :
        [
            $"New Load.{name} {At(load.Bus)} kw={Number(load.PKw)} kvar={Number(load.QKvar)} {ConstantPower} "
                + $"vlowpu={Number(WiredPowers.LowPu)}",
        ]).SelectMany(commands => commands);

    private IEnumerable<string> Generators()
    {
        Attachment[] units = [.. grid.Injectors()];
        return units.Zip(DssNames.Of(units.Select(unit => unit.Name), warnings), (unit, name) =>
            Network.HasPhases ? Powers.Generator(name, unit) :
        [
            $"New Generator.{name} {At(unit.Bus)} kw={Number(unit.Power.Kw)} kvar={Number(unit.Power.Kvar)} "
                + $"kva={Number(Math.Max(unit.Size, Math.Sqrt(unit.Power.Dot(unit.Power))))} {ConstantPower}",
        ]).SelectMany(commands => commands);
    }

    /// <summary>Those of the buses, and the devices that are shunts.</summary>
    private (string Name, int Bus, (int Count, int In, Injection Each) Steps)[] PlainShunts() =>
    [
        .. Network.Buses.Index().Where(each => each.Item is not { ShuntKw: 0, ShuntKvar: 0 }).Select(each =>
            ($"shunt@{buses[each.Index]}", each.Index, (1, 1, new Injection(-each.Item.ShuntKw, each.Item.ShuntKvar)))),
        .. grid.Attachments.Where(each => each.IsShunt).Select(each => (each.Name, each.Bus, each.Steps)),
    ];

    /// <summary>All of a three-phase network, each with its name. None of a balanced one.</summary>
    private (Shunt, string)[] NamedShunts(WiredShunts wired)
    {
        Shunt[] all = !Network.HasPhases ? []
            : [.. Network.Shunts, .. PlainShunts().Select(each => wired.Across(each.Name, each.Bus, each.Steps))
                .Where(each => each.Legs.Length > 0)];
        return [.. all.Zip(DssNames.Of(all.Select(shunt => shunt.Id), warnings))];
    }

    private IEnumerable<string> Shunts()
    {
        (string Name, int Bus, (int Count, int In, Injection Each) Steps)[] shunts = PlainShunts();
        foreach (((_, int bus, (int count, int on, Injection each)), string name) in
            shunts.Zip(DssNames.Of(shunts.Select(shunt => shunt.Name), warnings)))
        {
            double baseOhm = 1000 * Network.Buses[bus].Kv * Network.Buses[bus].Kv;
            string states = string.Join(' ', Enumerable.Range(0, count).Select(step => step < on ? 1 : 0));
            if (each.Kvar > 0)
                yield return $"New Capacitor.{name} {At(bus)} "
                    + $"kvar={Number(count * each.Kvar)} numsteps={count} states=[{states}]";
            if (on * new Injection(-each.Kw, Math.Max(0, -each.Kvar)) is var drawn && drawn != default)
                yield return $"New Reactor.{name} {At(bus)} "
                    + $"z=[{Number(baseOhm * drawn.Kw / drawn.Dot(drawn))} {Number(baseOhm * drawn.Kvar / drawn.Dot(drawn))}]";
        }
    }

    private IEnumerable<string> Buses()
    {
        double[] bases = [.. Network.Buses.Select(bus => bus.Kv).Distinct().OrderDescending()];
        HashSet<double> close = [.. bases.Zip(bases.Skip(1)).Where(pair => pair.First < CloseBases * pair.Second)
            .SelectMany(pair => new[] { pair.First, pair.Second })];
        yield return $"Set voltagebases=[{string.Join(' ', bases.Select(Number))}]";
        yield return "CalcVoltageBases";
        foreach ((int at, Bus bus) in Network.Buses.Index())
        {
            string comment = DssNames.Comment(buses[at], bus.Id, bus.Label);
            if (!existing.Contains(at))
                warnings.Add(bus.Id, "buses on which nothing is in service are left out");
            else if (bus.Position is var (x, y))
                yield return $"SetBusXY bus={buses[at]} x={Number(x)} y={Number(y)}{comment}";
            else if (comment != "")
                yield return $"! Bus {buses[at]}{comment}";
            // OpenDSS goes by the voltage to earth of a bus's first node.
            if (existing.Contains(at) && (close.Contains(bus.Kv) || bus.Phases is { IsEarthed: false }
                || bus.Phases?.Phases.Length < bus.Phases?.Nodes.Length))
                yield return $"SetkVBase bus={buses[at]} kvll={Number(bus.Kv)}";
        }
        if (!Network.Buses.Any(bus => (bus.MinPu ?? bus.MaxPu) is not null))
            yield break;
        VoltageBand band = Network.TightestBand();
        yield return $"Set normvminpu={Number(band.MinPu)} normvmaxpu={Number(band.MaxPu)} "
            + $"emergvminpu={Number(band.MinPu - EmergencyPu)} emergvmaxpu={Number(band.MaxPu + EmergencyPu)}";
        foreach (Bus bus in Network.LimitedBuses().Where(bus => bus.Band != band))
            warnings.Add(bus.Id, "a circuit has one voltage band, the tightest, which also replaces the wider ones of buses");
    }
}
