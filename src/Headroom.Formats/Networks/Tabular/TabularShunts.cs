using System.Numerics;
using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using static Headroom.Formats.Networks.Tabular.PhaseColumns;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads our own tables of a three-phase network's capacitors and reactors, and of their controls.</summary>
internal static class TabularShunts
{
    private const int MostSteps = 100;

    /// <summary>The draft has its buses and branches.</summary>
    public static void Read(NetworkTable? table, NetworkTable? controlTable, NetworkDraft draft)
    {
        (KeyedRows controls, HashSet<string> ids) = (new(controlTable, PhaseColumns.Shunt), []);
        HashSet<string> branches = [.. draft.Branches.Select(branch => branch.Item.Id)];
        foreach (TableRow row in table?.Rows ?? [])
        {
            Shunt shunt = Read(table!, row, draft);
            if (shunt.Id.Length == 0 || !ids.Add(shunt.Id))
                table!.Refuse(row, PhaseColumns.Shunt, $"the id '{shunt.Id}' is blank, or given twice", "Give each its own id");
            CapacitorControl? control = controls.TakeOne(shunt.Id) is { } own ? Control(controls.Table, own, branches) : null;
            draft.Shunts.Add((shunt with { Control = control }, table!.At(row)));
        }
        controls.RefuseRest(id => $"there is no shunt '{id}' in phase_shunts");
    }

    private static Shunt Read(NetworkTable table, TableRow row, NetworkDraft draft)
    {
        (int bus, Leg[] legs) = (table.Bus(row, Column.AtBus), table.Legs(row, Legs) ?? [new(1), new(2), new(3)]);
        (double[] kvar, double[] kw) = (table.Numbers(row, Column.QKvar) ?? [0], table.Numbers(row, Column.PKw) ?? [0]);
        int steps = table.Whole(row, Steps, 1, MostSteps, usual: Math.Clamp(Math.Max(kvar.Length, kw.Length), 1, MostSteps));
        if (new[] { kvar, kw }.Any(values => values.Length > 1 && values.Length != steps))
            table.Refuse(row, Column.QKvar, $"its powers are not those of {Words.Count(steps, "step")}",
                "Give one for all, or one for each");
        double kv = TabularLaws.LegKvOf(table, row, legs, draft.Kv(bus));
        static double Of(double[] values, int step) => values.ElementAtOrDefault(values.Length == 1 ? 0 : step);
        return new(
            table.Text(row, PhaseColumns.Shunt) ?? "", bus, legs,
            [.. Enumerable.Range(0, steps)
                .Select(step => new Complex(Of(kw, step), Of(kvar, step)) / (1000 * kv * kv * legs.Length))],
            table.Whole(row, StepsClosed, 0, steps, usual: steps));
    }

    private static CapacitorControl Control(NetworkTable table, TableRow row, HashSet<string> branches)
    {
        CapacitorControl usual = new(
            (Sensed)table.Choice(row, Senses, [.. Keywords.Of<Sensed>().Select(Table.Key)]), table.Number(row, OnSetting),
            table.Number(row, OffSetting), table.Text(row, Column.Branch));
        if (usual.Branch is null ? usual.Senses != Sensed.Voltage : !branches.Contains(usual.Branch))
            table.Refuse(row, Column.Branch, $"there is no branch '{usual.Branch}' to sense", "Give the id of one");
        (double? min, double? max) = (table.Optional(row, OverrideMinV), table.Optional(row, OverrideMaxV));
        if (min is null != max is null)
            table.Refuse(row, min is null ? OverrideMaxV : OverrideMinV, "the override has only one end", "Give both");
        return usual with
        {
            IsAtTo = table.Choice(row, SensedEnd, "from", "to") == 1,
            VoltagePhase = table.Phase(row, VoltagePhase),
            CurrentPhase = table.Phase(row, CurrentPhase),
            IsBetweenPhases = table.Flag(row, BetweenPhases) ?? false,
            OverrideV = (min, max) is ({ } low, { } high) ? (low, high) : null,
            OverrideBus = table.Written(row, OverrideBus).Length > 0 ? table.Bus(row, OverrideBus) : null,
            LeastKvar = table.Optional(row, LeastKvar) ?? 0,
            OnDelayS = table.Optional(row, OnDelayS) ?? usual.OnDelayS,
            OffDelayS = table.Optional(row, OffDelayS) ?? usual.OffDelayS,
            DeadTimeS = table.Optional(row, DeadTimeS) ?? usual.DeadTimeS,
            Acts = table.Flag(row, Column.Acts) ?? true,
        };
    }
}
