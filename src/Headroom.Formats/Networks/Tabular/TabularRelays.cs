using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using static Headroom.Formats.Networks.Tabular.PhaseColumns;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads what our own table of relays adds to the regulators of wound transformers.</summary>
internal static class TabularRelays
{
    /// <summary>The draft's branches have their regulators.</summary>
    public static void Read(NetworkTable? table, NetworkDraft draft)
    {
        KeyedRows rows = new(table, Column.Branch);
        for (int at = 0; at < draft.Branches.Count; at++)
        {
            (Branch branch, Origin origin) = draft.Branches[at];
            if (branch is { Wiring: TransformerWiring wiring, Taps: { Regulator: { } regulator } taps }
                && rows.TakeOne(branch.Id) is { } row)
            {
                Relay relay = Read(rows.Table, row, branch, wiring, regulator, draft);
                draft.Branches[at] = (branch with { Taps = taps with { Regulator = regulator with { Relay = relay } } }, origin);
            }
        }
        // After a fault, taps and regulators may be missing for that reason.
        if (!draft.HasFaults)
            rows.RefuseRest(
                id => $"there is no transformer '{id}' with windings and a regulator",
                    "Give it rows in phase_windings and in regulators");
    }

    private static Relay Read(
        NetworkTable table, TableRow row, Branch branch, TransformerWiring wiring, Regulator band, NetworkDraft draft)
    {
        int watched = Math.Max(0, Array.FindIndex(wiring.Windings, winding => winding.IsAtTo != band.WatchesFrom));
        Relay usual = new(
            table.Text(row, PhaseColumns.Relay) ?? branch.Id,
            table.Whole(row, PhaseColumns.Winding, 1, wiring.Windings.Length, watched + 1) - 1);
        return usual with
        {
            Phase = table.Phase(row, Limb),
            DelayS = table.Optional(row, DelayS) ?? usual.DelayS,
            IsInverseTime = table.Flag(row, InverseTime) ?? false,
            MostSteps = table.Whole(row, MostSteps, 0, int.MaxValue, usual.MostSteps),
            CeilingPu = table.Optional(row, CeilingPu),
            CompensationZOhm = table.Optional(row, CompensationZOhm) ?? 0,
            Remote = Remote(table, row, wiring.Windings[usual.Winding].Coils, draft),
            Reverse = Reverse(table, row, band),
        };
    }

    private static RemoteVoltage? Remote(NetworkTable table, TableRow row, Leg[] coils, NetworkDraft draft)
    {
        if (table.Written(row, RemoteBus).Length == 0)
            return null;
        (int bus, Leg[] legs) = (table.Bus(row, RemoteBus), table.Legs(row, RemoteLegs) ?? coils);
        return new(bus, legs, table.Positive(row, RemoteKv, TabularLaws.LegKvOf(table, row, legs, draft.Kv(bus))));
    }

    private static ReverseMode? Reverse(NetworkTable table, TableRow row, Regulator forward)
    {
        if (table.Optional(row, ReverseKw) is not { } thresholdKw)
            return null;
        Regulator band =
            new(table.Optional(row, ReverseMinPu) ?? forward.MinPu, table.Optional(row, ReverseMaxPu) ?? forward.MaxPu)
            {
                CompensationROhm = table.Optional(row, ReverseROhm) ?? 0,
                CompensationXOhm = table.Optional(row, ReverseXOhm) ?? 0,
            };
        if (band.MinPu > band.MaxPu)
            table.Refuse(
                row, ReverseMinPu, $"the band is empty, from {band.MinPu} up to {band.MaxPu} pu", "Give the lower end first");
        ReverseMode usual = new(thresholdKw, band);
        return usual with
        {
            CompensationZOhm = table.Optional(row, ReverseZOhm) ?? 0,
            DelayS = table.Optional(row, ReverseDelayS) ?? usual.DelayS,
            IsCogeneration = table.Flag(row, Cogeneration) ?? false,
            NeutralDelayS = table.Optional(row, NeutralDelayS),
        };
    }
}
