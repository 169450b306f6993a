using System.Globalization;
using System.Text.RegularExpressions;
using Headroom.Formats.Networks.Checking;
using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Matpower;

/// <summary>Reads a MATPOWER case, of version 1 or 2. Its branch model is ours, per unit.</summary>
internal sealed partial class MatpowerReader(OrderedDictionary<string, Matrix> fields, NetworkDraft draft)
{
    private const int BusNumber = 0, BusType = 1, Pd = 2, Qd = 3, Gs = 4, Bs = 5, Va = 8, BaseKv = 9, Vmax = 11, Vmin = 12;
    private const int GenBus = 0, Pg = 1, Qg = 2, Qmax = 3, Qmin = 4, Vg = 5, GenStatus = 7, Pmax = 8, Pmin = 9;
    private const int FromBus = 0, ToBus = 1, R = 2, X = 3, B = 4, RateA = 5, RateB = 6, RateC = 7;
    private const int Tap = 8, Shift = 9, Status = 10, AngleMin = 11, AngleMax = 12;
    private const int Pq = 1, Pv = 2, Reference = 3, Isolated = 4;

    private const string OutOfService = "isolated buses (type 4) are out of service, with all that is on them";

    /// <summary>Those that are read, and those that have no bearing on a power flow.</summary>
    private static readonly string[] KnownFields =
        ["version", "baseMVA", "bus", "gen", "branch", "bus_name", "dcline", "gencost", "dclinecost",
            "areas", "gentype", "genfuel"];

    public static bool Recognises(string text) => Signature().IsMatch(text);

    public static void Read(string text, NetworkDraft draft) =>
        new MatpowerReader(MatlabScript.Run(text, draft.File), draft).Read();

    [GeneratedRegex(@"^[ \t]*(function[ \t\[][^=\n]*=|(\w+\.)?baseMVA[ \t]*=|mpc\.\w+[ \t]*=)", RegexOptions.Multiline)]
    private static partial Regex Signature();

    private static string Id(double number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Null where the matrix ends before that column.</summary>
    private static double? Optional(Matrix table, int row, int column) => column < table.Columns ? table[row, column] : null;

    private void Read()
    {
        double baseMva = fields.GetValueOrDefault("baseMVA")?.Cells is [double given] ? given : 0;
        if (!(baseMva > 0))
            draft.Refuse(new Origin(draft.File, ""), "the case has no baseMVA above 0", "Add mpc.baseMVA");
        (Matrix buses, Matrix generators, Matrix branches) =
            (Table("bus", BaseKv), Table("gen", GenStatus), Table("branch", Status));
        draft.ThrowIfFaulty();

        draft.HasVoltageBase = Enumerable.Range(0, buses.Rows).All(row => buses[row, BaseKv] != 0);
        if (!draft.HasVoltageBase)
            draft.Assumptions.Add(
                new Origin(draft.File, "").Fault("a baseKV is 0, so figures are per unit and amperes mean nothing", ""));
        for (int row = 0; row < buses.Rows; row++)
            ReadBus(buses, row);
        ReadGenerators(generators, buses);
        for (int row = 0; row < branches.Rows; row++)
            ReadBranch(branches, row, buses, baseMva);
        if (fields.GetValueOrDefault("dcline") is { Columns: > 2 } dc)
        {
            foreach (int row in Enumerable.Range(0, dc.Rows).Where(row => dc[row, 2] != 0))
                draft.Refuse(At(dc, "dcline", row), "a DC line is not modelled", "Replace it by a load and a generator");
        }
        foreach (string field in fields.Keys.Except(KnownFields))
            draft.Assume(field, "these fields of the case are not used");
        NameExtraColumns(buses, "bus", inputs: 13, solved: [17]);
        NameExtraColumns(generators, "gen", inputs: 21, solved: [25]);
        NameExtraColumns(branches, "branch", inputs: 13, solved: [15, 17, 19, 21]);
    }

    /// <summary>A solved case has its results after its inputs. Any other columns there are their author's own.</summary>
    private void NameExtraColumns(Matrix table, string name, int inputs, int[] solved)
    {
        for (int column = inputs; column < table.Columns && !solved.Contains(table.Columns); column++)
        {
            if (Enumerable.Range(0, table.Rows).Any(row => table[row, column] != 0))
                draft.Assume($"{column + 1} of {name}", "these columns are not used");
        }
    }

    private Matrix Table(string name, int lastColumn)
    {
        Matrix table = fields.GetValueOrDefault(name) ?? new Matrix(0, 0, []);
        if (table.Rows == 0)
            draft.Refuse(new Origin(draft.File, ""), $"the case has no rows of {name}", $"Add mpc.{name}");
        else if (table.Columns <= lastColumn)
            draft.Refuse(
                At(table, name, 0),
                $"the matrix has {table.Columns} columns, and needs {lastColumn + 1}",
                "See MATPOWER's caseformat");
        return table;
    }

    private Origin At(Matrix table, string name, int row) =>
        new(draft.File, $"{(row < table.Lines?.Length ? $"line {table.Lines[row]}, " : "")}row {row + 1} of {name}");

    private void ReadBus(Matrix buses, int row)
    {
        Origin origin = At(buses, "bus", row);
        string[]? names = fields.GetValueOrDefault("bus_name")?.Texts;
        Bus bus = new(Id(buses[row, BusNumber]), draft.HasVoltageBase ? buses[row, BaseKv] : NetworkDraft.PlaceholderKv)
        {
            Label = names?.Length == buses.Rows && names[row].Trim() is { Length: > 0 } name ? name : null,
            ShuntKw = 1000 * buses[row, Gs],
            ShuntKvar = 1000 * buses[row, Bs],
        };
        draft.AddBus(bus.Within(Optional(buses, row, Vmin), Optional(buses, row, Vmax)), origin);
        if (buses[row, BusType] is not (Pq or Pv or Reference or Isolated))
            draft.Refuse(origin, $"the type of bus '{bus.Id}' is {buses[row, BusType]}", "Give 1, 2, 3 or 4");
        if (buses[row, BusType] == Isolated)
            draft.LeaveOut(bus.Id, Extent.Load(1000 * buses[row, Pd]), OutOfService);
        else
            draft.Loads.Add((new Load(row, 1000 * buses[row, Pd], 1000 * buses[row, Qd]), origin));
    }

    private void ReadGenerators(Matrix generators, Matrix buses)
    {
        List<(int Row, int Bus)> running = [];
        for (int row = 0; row < generators.Rows; row++)
        {
            int bus = draft.FindBus(Id(generators[row, GenBus]), At(generators, "gen", row));
            Extent extent = Extent.Generator(1000 * generators[row, Pg]);
            if (double.IsNaN(generators[row, GenStatus]))
                draft.Refuse(At(generators, "gen", row), "the status of the generator is NaN", "Give 1 or 0");
            else if (generators[row, GenStatus] <= 0)
                draft.LeaveOut($"row {row + 1}", extent, "generators that are out of service are left out");
            else if (bus != NetworkDraft.NoBus && buses[bus, BusType] == Isolated)
                draft.LeaveOut($"row {row + 1} of gen", extent, OutOfService);
            else if (bus != NetworkDraft.NoBus)
                running.Add((row, bus));
        }
        // With no reference bus, MATPOWER takes the first voltage-controlled one.
        int stand = running.Any(unit => buses[unit.Bus, BusType] == Reference) ? NetworkDraft.NoBus
            : running.Select(unit => unit.Bus).Where(bus => buses[bus, BusType] == Pv).DefaultIfEmpty(NetworkDraft.NoBus).Min();
        Dictionary<int, double> heldPu = SetPoints(generators, running.Where(unit => buses[unit.Bus, BusType] != Pq));
        HashSet<int> sources = [];
        foreach ((int row, int bus) in running)
        {
            Origin origin = At(generators, "gen", row);
            if (buses[bus, BusType] == Reference || bus == stand)
            {
                if (sources.Add(bus))
                    draft.Sources.Add((new Source(bus, heldPu[bus]) { AngleDegrees = buses[bus, Va] }, origin));
                draft.LeaveOutSourceLimits(
                    $"row {row + 1} of gen",
                    [
                        ("PMIN", Optional(generators, row, Pmin)), ("PMAX", Optional(generators, row, Pmax)),
                        ("QMIN", generators[row, Qmin]), ("QMAX", generators[row, Qmax]),
                    ]);
                continue;
            }
            if (buses[bus, BusType] == Pv)
                draft.VoltageControls.Add(
                    new VoltageControl(
                        draft.Generators.Count, $"the generator at bus '{draft.Buses[bus].Item.Id}'", heldPu[bus]));
            draft.Generators.Add((new ExistingGenerator(bus, 1000 * generators[row, Pg], 1000 * generators[row, Qg]), origin));
        }
        if (sources.Count == 0)
            draft.Refuse(
                new Origin(draft.File, ""),
                "no generator in service stands on a bus of type 3",
                "Give the bus that feeds the network type 3 and a row of gen");
    }

    /// <summary>By bus. Where its generators disagree, MATPOWER holds the voltage of the last.</summary>
    private Dictionary<int, double> SetPoints(Matrix generators, IEnumerable<(int Row, int Bus)> holding)
    {
        Dictionary<int, double> heldPu = [];
        foreach (IGrouping<int, double> onBus in holding.GroupBy(unit => unit.Bus, unit => generators[unit.Row, Vg]))
        {
            heldPu[onBus.Key] = onBus.Last();
            if (onBus.Distinct().Count() > 1)
                draft.Assume(
                    $"{draft.Buses[onBus.Key].Item.Id} ({onBus.Last()} pu, not {onBus.First(pu => !pu.Equals(onBus.Last()))})",
                    "where generators hold different voltages, the last one's counts, as in MATPOWER, at buses");
        }
        return heldPu;
    }

    private void ReadBranch(Matrix branches, int row, Matrix buses, double baseMva)
    {
        Origin origin = At(branches, "branch", row);
        int from = draft.FindBus(Id(branches[row, FromBus]), origin), to = draft.FindBus(Id(branches[row, ToBus]), origin);
        if (from == NetworkDraft.NoBus || to == NetworkDraft.NoBus)
            return;
        if (branches[row, Status] is not (0 or 1))
            draft.Refuse(origin, $"the status of the branch is {branches[row, Status]}", "Give 1 for closed or 0 for open");
        double baseOhm = draft.Kv(to) * draft.Kv(to) / baseMva;
        bool dead = buses[from, BusType] == Isolated || buses[to, BusType] == Isolated;
        bool closed = branches[row, Status] == 1 && !dead;
        bool isTransformer = branches[row, Tap] is not (0 or 1) || draft.Kv(from) != draft.Kv(to);
        Branch branch = new($"{row + 1}", from, to, branches[row, R] * baseOhm, branches[row, X] * baseOhm, closed)
        {
            IsTransformer = isTransformer,
            InService = !dead,
            Switchable = !dead && !(isTransformer && closed),
            Ratio = branches[row, Tap] == 0 ? 1 : branches[row, Tap],
            ShiftDegrees = branches[row, Shift],
            BUs = 1e6 * branches[row, B] / baseOhm,
            MaxKva = branches[row, RateA] is 0 or double.PositiveInfinity ? null : 1000 * branches[row, RateA],
        };
        if (new[] { RateB, RateC }.Any(column => branches[row, column] != 0 && branches[row, column] != branches[row, RateA]))
            draft.LeaveOut(branch.Id, new Extent("branch"), "RATE_B and RATE_C are not applied, so RATE_A holds in outages too");
        if (new[] { AngleMin, AngleMax }.Any(column => Math.Abs(Optional(branches, row, column) ?? 0) is > 0 and < 360))
            draft.LeaveOut(branch.Id, new Extent("branch"), "the limits ANGMIN and ANGMAX are not applied");
        draft.Branches.Add((branch, origin));
    }
}
