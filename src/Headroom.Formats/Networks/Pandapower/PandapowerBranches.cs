using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Networks.Json;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Pandapower;

/// <summary>The lines, transformers, impedances and switches of a pandapower network, each kind numbered apart.</summary>
internal sealed class PandapowerBranches(PandapowerTables tables, NetworkDraft draft, IReadOnlySet<int> deadBuses)
{
    /// <summary>pandapower's converters mark a line that has no rating by 99999 kA.</summary>
    private const double UnratedKa = 9999;

    private readonly ILookup<(string? Kind, string? Element), JsonRow> switches =
        tables.Rows("switch").ToLookup(row => (row.Text("et"), row.Text("element")));

    private readonly double frequencyHz = tables.Parameters.Optional("f_hz") ?? 50;
    private readonly bool byTemperature = tables.Options.Flag("consider_line_temperature", false);
    private readonly HashSet<(string?, string?)> switched = [];

    /// <summary>By the id of a switch, the rated current of the fuse that it stands for.</summary>
    private readonly Dictionary<string, double> fusesA = [];

    public void Read()
    {
        ReadProtection();
        bool linesHaveSwitches = switches.Any(group => group.Key.Kind == "l");
        foreach (JsonRow row in tables.Rows("line"))
        {
            Branch line = Line(row, Ends(row, "line", "l", "from_bus", "to_bus", switchable: !linesHaveSwitches));
            if (line is { InService: true, Switchable: false })
                draft.Assume(
                    line.Id,
                    "lines without a switch cannot be switched",
                    "To change that, convert the network and edit its column switchable");
            Add(line, row, new Extent("line", line.LengthKm ?? 0, "km"));
        }
        PandapowerTransformers transformers = new(tables, draft);
        foreach (JsonRow row in tables.Rows("trafo"))
        {
            Branch branch = transformers.Fill(row, Ends(row, "trafo", "t", "hv_bus", "lv_bus", switchable: false), Loadable(row));
            Add(branch, row, new Extent("transformer", 1000 * row.Glance("sn_mva"), "kVA"));
        }
        foreach (JsonRow row in tables.Rows("trafo3w"))
        {
            foreach ((Branch leg, string side) in transformers.Fill(row, Legs(row), Loadable(row))
                .Zip(PandapowerTransformers.Sides))
                Add(leg, row, new Extent("winding", 1000 * row.Glance($"sn_{side}_mva"), "kVA"));
        }
        foreach (JsonRow row in tables.Rows("impedance"))
            Add(Impedance(row, Ends(row, "impedance", "", "from_bus", "to_bus", switchable: false)), row,
                new Extent("impedance"));
        ReadBusSwitches();
        foreach (JsonRow row in switches.Where(group => group.Key.Kind is not "b" && !switched.Contains(group.Key))
            .SelectMany(group => group))
            draft.LeaveOut(row.Id, new Extent("switch"), "switches on an element that the network does not have are left out");
    }

    /// <summary>The share of its rating that a branch may carry. A cap of 0 is none, as in pandapower's optimal flow.</summary>
    private static double Loadable(JsonRow row) =>
        (row.Optional("df") ?? 1) * (row.Optional("max_loading_percent") is not (0 or >= 1e6) and double cap ? cap / 100 : 1);

    private static double? Amperes(double? ka) => ka is 0 or >= UnratedKa ? null : 1000 * ka;

    private void Add(Branch branch, JsonRow row, Extent extent)
    {
        if (!branch.InService)
            draft.LeaveOut(branch.Id, extent, "branches that are out of service, or on a bus that is, stay open");
        draft.Branches.Add((branch, row.Origin));
    }

    private void ReadProtection()
    {
        foreach (JsonRow row in tables.Rows("protection").Where(row => row.Flag("in_service", true)))
        {
            PandapowerObject device = PandapowerObject.Of(row);
            JsonRow state = device.For(0, row, draft);
            if (device.Class == "Fuse" && (state.Text("switch_index"), state.Optional("rated_i_a")) is ({ } id, > 0 and double a))
                fusesA[id] = Math.Min(a, fusesA.GetValueOrDefault(id, a));
            else
                draft.LeaveOut(state.Name, new Extent("device"), "the settings of this protection set no limit");
        }
    }

    /// <summary>The lowest among some switches and their fuses.</summary>
    private double? Rating(IEnumerable<JsonRow> rows) =>
        rows.SelectMany(row => new[] { Amperes(row.Optional("in_ka")), fusesA.TryGetValue(row.Id, out double a) ? a : null })
            .Min();

    private Branch Line(JsonRow row, Branch line)
    {
        double km = row.Number("length_km"), parallel = row.Number("parallel", 1);
        double warming = byTemperature ? (row.Optional("alpha") ?? 4e-3) * (row.Number("temperature_degree_celsius") - 20) : 0;
        double? ka = row.Optional("max_i_ka");
        if (ka is null or 0)
            draft.LeaveOut(line.Id, new Extent("line", km, "km"), "lines whose max_i_ka is missing, NaN or 0 have no rating");
        // pandapower judges a line's switches by the current at its more loaded end.
        double? switchA = new[] { line.FromSwitchA, line.ToSwitchA }.Min();
        line = line with
        {
            ROhm = row.Number("r_ohm_per_km") * km / parallel * (1 + warming),
            XOhm = row.Number("x_ohm_per_km") * km / parallel,
            BUs = 2e-3 * Math.PI * frequencyHz * row.Number("c_nf_per_km") * km * parallel,
            GUs = (row.Optional("g_us_per_km") ?? 0) * km * parallel,
            LengthKm = km,
            MaxA = Amperes(ka) * Loadable(row) * parallel,
            FromSwitchA = switchA,
            ToSwitchA = switchA,
        };
        if (!draft.HasPhases)
            return line;
        // Only a line that is out of service can lack these.
        double PerKm(string figure, string unit) =>
            row.Optional($"{figure}0_{unit}_per_km") ?? row.Number($"{figure}_{unit}_per_km");
        Complex zeroOhm = new Complex(PerKm("r", "ohm"), PerKm("x", "ohm")) * km / parallel;
        return line with
        {
            Wiring = Sequences.Line(line, zeroOhm, new(0, 2e-3 * Math.PI * frequencyHz * PerKm("c", "nf") * km * parallel)),
        };
    }

    /// <summary>From the high side of a three-winding transformer to its star point, and from there to the others.</summary>
    private Branch[] Legs(JsonRow row)
    {
        int[] buses = [.. PandapowerTransformers.Sides.Select(side => row.Bus($"{side}_bus"))];
        int star = StarEquivalent.AddStarPoint(draft, $"trafo3w:{row.Id}", buses[0], row.Origin);
        (JsonRow Row, int Bus)[] own = SwitchesOf(row, "t3", buses);
        return [.. buses.Select((bus, at) => Switched(
            row, new Branch(
                $"trafo3w:{row.Id}:{PandapowerTransformers.Sides[at]}", at == 0 ? bus : star, at == 0 ? star : bus, 0, 0, true),
            isLine: false, Array.FindAll(own, each => each.Bus == bus), switchable: false))];
    }

    private Branch Ends(JsonRow row, string table, string switchKind, string fromColumn, string toColumn, bool switchable)
    {
        Branch branch = new($"{table}:{row.Id}", row.Bus(fromColumn), row.Bus(toColumn), 0, 0, true);
        return Switched(row, branch, table == "line", SwitchesOf(row, switchKind, branch.From, branch.To), switchable);
    }

    private (JsonRow Row, int Bus)[] SwitchesOf(JsonRow row, string switchKind, params int[] ends)
    {
        switched.Add((switchKind, row.Id));
        (JsonRow Row, int Bus)[] own = [.. switches[(switchKind, row.Id)].Select(each => (each, each.Bus("bus")))];
        foreach ((JsonRow stray, _) in own.Where(each => !ends.Contains(each.Bus) && each.Bus != NetworkDraft.NoBus))
            stray.Refuse("bus", $"the switch is at neither end of {row.Name}", "Correct its bus or its element");
        return own;
    }

    /// <summary>A branch that is open is cut where it is open now; a closed one would be cut where it has switches.</summary>
    private Branch Switched(JsonRow row, Branch branch, bool isLine, (JsonRow Row, int Bus)[] own, bool switchable)
    {
        (int from, int to) = (branch.From, branch.To);
        int[] dead = [.. new[] { from, to }.Where(deadBuses.Contains)];
        bool marked = row.Number("in_service", 1) != 0;
        // A file without any switch has no other way to show an open tie.
        bool inService = dead.Length == 0 && (marked || (isLine && switches.Count == 0));
        int[] open = !marked || (dead.Length > 0 && !isLine) ? [from, to]
            : [.. dead, .. own.Where(each => each.Row.Number("closed", 1) == 0).Select(each => each.Bus)];
        int[] cut = open.Length > 0 ? open : [.. own.Select(each => each.Bus)];
        return branch with
        {
            Closed = open.Length == 0,
            Label = row.Text("name"),
            InService = inService,
            Switchable = inService && (switchable || own.Length > 0),
            FromSwitchA = Rating(own.Where(each => each.Bus == from).Select(each => each.Row)),
            ToSwitchA = Rating(own.Where(each => each.Bus == to).Select(each => each.Row)),
            OpensAt = cut.Contains(from) == cut.Contains(to) ? BranchEnds.Both
                : cut.Contains(from) ? BranchEnds.From
                : BranchEnds.To,
        };
    }

    private Branch Impedance(JsonRow row, Branch branch)
    {
        double Both(string forward, string backward) => (row.Optional(forward) ?? 0) == (row.Optional(backward) ?? 0)
            ? row.Optional(forward) ?? 0
            : row.Refuse(backward, "an impedance that differs by direction is not modelled", $"Make it equal to {forward}");
        double baseOhm = draft.Kv(branch.To) * draft.Kv(branch.To) / row.Number("sn_mva");
        branch = branch with
        {
            ROhm = Both("rft_pu", "rtf_pu") * baseOhm,
            XOhm = Both("xft_pu", "xtf_pu") * baseOhm,
            GUs = 2e6 * Both("gf_pu", "gt_pu") / baseOhm,
            BUs = 2e6 * Both("bf_pu", "bt_pu") / baseOhm,
            IsTransformer = draft.Kv(branch.From) != draft.Kv(branch.To),
        };
        if (!draft.HasPhases)
            return branch;
        Complex ohm = baseOhm * new Complex(Both("rft0_pu", "rtf0_pu"), Both("xft0_pu", "xtf0_pu"));
        Complex half = new Complex(Both("gf0_pu", "gt0_pu"), Both("bf0_pu", "bt0_pu")) / baseOhm;
        double turns = draft.Kv(branch.From) / draft.Kv(branch.To);
        return branch with
        {
            Wiring = branch.IsTransformer
                ? Sequences.Transformer(branch, turns, TwoPort.Pi(Sequences.Siemens(ohm), half, half, turns))
                : Sequences.Line(branch, ohm, 2e6 * half),
        };
    }

    private void ReadBusSwitches()
    {
        BusSwitches busSwitches = new(draft);
        double rx = tables.Options.Optional("switch_rx_ratio") ?? 2, norm = Math.Sqrt(1 + (rx * rx));
        foreach (JsonRow row in switches.Where(group => group.Key.Kind == "b").SelectMany(group => group))
        {
            (int from, int to, double ohm) = (row.Bus("bus"), row.Bus("element"), row.Optional("z_ohm") ?? 0);
            bool live = !deadBuses.Contains(from) && !deadBuses.Contains(to);
            Branch branch = new($"switch:{row.Id}", from, to, rx * ohm / norm, ohm / norm, live && row.Number("closed", 1) != 0)
            {
                Label = row.Text("name"),
                InService = live,
                Switchable = live,
                MaxA = Rating([row]),
            };
            busSwitches.Add(branch, row.Origin);
        }
    }
}
