using System.Numerics;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Numerics;
using static Headroom.Formats.Networks.Tabular.PhaseColumns;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads how the branches and sources of our own tables are wired.</summary>
/// <param name="usable">A table that has these columns; null where there is none.</param>
/// <param name="draft">Takes the faults.</param>
internal sealed class TabularWirings(Func<TableKind, Column[], NetworkTable?> usable, NetworkDraft draft)
{
    private const int MostWindings = 10;

    private readonly KeyedRows lines =
        new(usable(PhaseTables.Lines, [Column.Branch, Conductor, Column.ROhm, Column.XOhm]), Column.Branch);

    private readonly KeyedRows admittances =
        new(usable(PhaseTables.Admittances, [Column.Branch, Conductor, Column.GUs, Column.BUs]), Column.Branch);

    private readonly KeyedRows windings =
        new(usable(PhaseTables.Windings, [Column.Branch, Side, Coils, CoilKv, RPercent, XPercent, Column.RatedKva]),
            Column.Branch);

    private readonly KeyedRows sources = new(usable(PhaseTables.Sources, [Column.AtBus, Node]), Column.AtBus);

    /// <summary>A row of the table of branches, with whichever wiring the other tables give it.</summary>
    public Branch ReadBranch(NetworkTable table, TableRow row, TabularTaps taps)
    {
        string id = table.Written(row, Column.Branch);
        (TableRow[] ohms, TableRow[] siemens, TableRow[] coils) = (lines.Take(id), admittances.Take(id), windings.Take(id));
        if (new[] { ohms, siemens, coils }.Count(rows => rows.Length > 0) > 1)
            draft.Refuse(
                table.At(row), $"branch '{id}' is in several of phase_lines, phase_admittances and phase_windings", "Keep one");
        bool hasFigures = ohms.Length + coils.Length == 0;
        Branch branch = new TabularBranches(table, draft).ReadBranch(row, hasFigures);
        if (hasFigures)
            branch = taps.Fill(branch, table.Optional(row, Column.TapPosition), table.At(row));
        if (!draft.HasPhases)
            return branch;

        (int[]? givenFrom, int[]? givenTo) = (table.Nodes(row, FromNodes), table.Nodes(row, ToNodes));
        if (coils.Length > 0)
        {
            if ((givenFrom ?? givenTo) is not null)
                draft.Assume(id, "the coils of these transformers give their nodes, so from_nodes and to_nodes are not used");
            return Wound(branch, coils);
        }
        (int[] from, int[] to) = (givenFrom ?? givenTo ?? [1, 2, 3], givenTo ?? givenFrom ?? [1, 2, 3]);
        if (from.Length != to.Length && siemens.Length == 0)
            table.Refuse(row, ToNodes, $"it names {Words.Count(to.Length, "node")}, and from_nodes {from.Length}",
                "Give one for each conductor");
        int[] Numbered(int count) => [.. Enumerable.Range(1, count)];
        if (ohms.Length > 0)
        {
            MatrixRows matrix = new(lines.Table, ohms, Conductor, WithConductor, Numbered(from.Length));
            return branch with { Wiring = new LineWiring(from, to, matrix.ReadOhms(), matrix.Read(Column.GUs, Column.BUs)) };
        }
        if (siemens.Length > 0)
        {
            MatrixRows matrix = new(admittances.Table, siemens, Conductor, WithConductor, Numbered(from.Length + to.Length));
            return branch with { Wiring = new MatrixWiring(from, to, 1e-6 * matrix.Read(Column.GUs, Column.BUs)) };
        }
        Wiring alike = Wiring.Alike(branch, from, draft.Kv(branch.From), draft.Kv(branch.To));
        return branch with { Wiring = alike is LineWiring pi ? pi with { To = to } : (MatrixWiring)alike with { To = to } };
    }

    /// <summary>Wires the draft's sources, and refuses the rows that belong to nothing.</summary>
    public void Finish()
    {
        for (int at = 0; at < draft.Sources.Count; at++)
        {
            (Source source, Origin origin) = draft.Sources[at];
            string bus = draft.Buses[source.Bus].Item.Id;
            if (sources.Take(bus) is not [_, ..] rows)
                continue;
            if (source is not { ROhm: 0, XOhm: 0 })
                draft.Assume(bus, "phase_sources gives the impedance, so source_r_ohm and source_x_ohm are not used, at buses");
            draft.Sources[at] = (source with { Wiring = Wired(source, sources.Table, rows) }, origin);
        }
        sources.RefuseRest(id => $"there is no source at a bus '{id}'", "Correct the id, or give that bus its source_pu");
        foreach (KeyedRows rows in (KeyedRows[])[lines, admittances, windings])
            rows.RefuseRest(id => $"there is no branch '{id}' in the table of branches");
    }

    private static SourceWiring Wired(Source source, NetworkTable table, TableRow[] rows)
    {
        int[] nodes = [.. rows.Select(row => table.Whole(row, Node, 1, 9999)).Distinct().Take(100)];
        MatrixRows matrix = new(table, rows, Node, WithNode, nodes);
        foreach (TableRow row in rows.Except(nodes.Select((_, at) => matrix.Diagonal(at)).OfType<TableRow>()))
        {
            foreach (Column column in ((Column[])[VoltageFactor, AngleDegrees]).Where(each => table.Written(row, each) != ""))
                table.Refuse(row, column, "only a node's own row has its voltage", "Leave it blank");
        }
        Complex Phasor(int node, int at) => matrix.Diagonal(at) is not { } row ? 1
            : table.Positive(row, VoltageFactor, 1)
                * Phasors.At(source.AngleDegrees + (table.Optional(row, AngleDegrees) ?? (120 - (120 * node))));
        return new(nodes, [.. nodes.Select(Phasor)], matrix.ReadOhms());
    }

    private Branch Wound(Branch branch, TableRow[] rows)
    {
        (NetworkTable table, TableRow first) = (windings.Table, rows[0]);
        if (rows.Length > MostWindings)
        {
            table.Refuse(
                rows[MostWindings], Column.Branch, $"'{branch.Id}' has more than {MostWindings} windings", "Check the ids");
            return branch with { IsTransformer = true };
        }
        TapCells[] taps = [.. rows.Select(row => TapCells.Read(table, row, draft))];
        Winding[] own = [.. rows.Zip(taps, (row, tap) => Read(table, row) with { Tap = tap.Factor(tap.Range.Present) })];
        double[][] against = [.. rows.Select(row => table.Numbers(row, XPercent) ?? [])];
        int[] tapped = [.. Enumerable.Range(0, rows.Length).Where(at => taps[at].Range.First != taps[at].Range.Last)];
        if (own.DistinctBy(winding => winding.IsAtTo).Count() < 2)
            table.Refuse(
                first, Side, $"transformer '{branch.Id}' has windings on one side only", "Give it one at from and one at to");
        if (tapped is [_, int second, ..])
            table.Refuse(
                rows[second], Column.TapMin, $"a second winding of '{branch.Id}' has a tap range", "Give one winding a range");
        foreach ((int at, TableRow row) in rows.Index())
        {
            if (own[at].Coils.Length == 0 || own[at].Coils.Length != own[0].Coils.Length)
                table.Refuse(row, Coils, "the windings of a transformer need as many coils each", "Give one for each limb");
            if (against[at].Length != at)
                table.Refuse(row, XPercent, $"it needs {Words.Count(at, "value")}",
                    "Give one for each winding of the transformer above it");
            if (own[at].Tap is <= 0.5 or >= 2)
                draft.Refuse(table.At(row), $"the tap makes the winding's voltage {own[at].Tap:G4} of its rated one",
                    "Check its tap columns");
            if (at > 0 && new[] { Column.RatedKva, IronPercent, MagnetisingPercent, StrayPpm }
                .Any(column => table.Optional(row, column) is { } value && value != table.Optional(first, column)))
                draft.Assume(branch.Id, "only the first winding's row gives the rating and the core of these transformers");
        }
        TransformerWiring wiring = new(
            own, table.Positive(first, Column.RatedKva),
            [.. own.SelectMany((_, low) => against.Skip(low + 1).Select(values => values.ElementAtOrDefault(low)))])
        {
            NoLoadLossPercent = table.Optional(first, IronPercent) ?? 0,
            MagnetisingPercent = table.Optional(first, MagnetisingPercent) ?? 0,
            AntiFloatPpm = table.Optional(first, StrayPpm) ?? 1,
            TappedWinding = tapped.FirstOrDefault(1),
        };
        branch = branch with { IsTransformer = true, Wiring = wiring };
        if (tapped is not [int moving])
            return branch;
        // Until its balanced figures are known, ratios are relative to the present one.
        (TapRange range, Func<double, double> factor) = taps[moving];
        return range.TabulateFigures(
            branch, step => branch with
            {
                Ratio = own[moving].IsAtTo ? own[moving].Tap / factor(step) : factor(
                step) / own[moving].Tap
            }, draft);
    }

    private static Winding Read(NetworkTable table, TableRow row)
    {
        (double? r, double? x) = (table.Optional(row, NeutralROhm), table.Optional(row, NeutralXOhm));
        if ((r ?? x) is not null && (r ?? 0, x ?? 0) is (0, 0) or ( < 0, _))
            table.Refuse(row, NeutralROhm, "this is no impedance to earth", "For a solid earth, end the coils at node 0");
        return new(
            table.Choice(row, Side, "from", "to") == 1, table.Legs(row, Coils) ?? [], table.Positive(row, CoilKv),
            table.Number(row, RPercent))
        {
            NeutralOhm = (r ?? x) is null ? null : new Complex(r ?? 0, x ?? 0),
        };
    }
}
