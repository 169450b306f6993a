using Headroom.Formats.Inputs;
using Headroom.Formats.Networks.Checking;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using static Headroom.Formats.Networks.Tabular.PhaseColumns;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Reads how the loads and generators of our own tables are connected, and how they follow their voltage.</summary>
internal sealed class TabularLaws
{
    private readonly Dictionary<string, VoltageLaw> laws = PhaseTables.PlainLaws.ToDictionary();
    private readonly NetworkDraft draft;

    /// <param name="table">Of the laws; null where there is none.</param>
    /// <param name="draft">Takes the faults.</param>
    public TabularLaws(NetworkTable? table, NetworkDraft draft)
    {
        this.draft = draft;
        foreach (TableRow row in table?.Rows ?? [])
        {
            string name = table!.Text(row, Law) ?? "";
            if (!laws.TryAdd(name, Read(table, row)))
                table.Refuse(row, Law, $"there is a law '{name}' already", "Give each its own name");
        }
    }

    /// <summary>Across each of some legs. Left out, it is that between two phases, or else that from phase to earth.</summary>
    public static double LegKvOf(NetworkTable table, TableRow row, Leg[] legs, double busKv) =>
        table.Positive(row, LegKv, legs is [{ From: >= 1 and <= 3, To: >= 1 and <= 3 }, ..] ? busKv : busKv / Math.Sqrt(3));

    /// <summary>Null where it names no legs, and so takes all phases of its bus at constant power.</summary>
    public LoadWiring? WiringOf(NetworkTable table, TableRow row, int bus)
    {
        if (!draft.HasPhases)
            return null;
        (Leg[]? legs, string name) = (table.Legs(row, Legs), table.Text(row, Law) ?? "power");
        double kv = LegKvOf(table, row, legs ?? [], draft.Kv(bus));
        if (!laws.TryGetValue(name, out VoltageLaw? law))
            table.Refuse(row, Law, $"there is no law '{name}'", draft.HasFaults ? "" : Nearest.Remedy(name, laws.Keys));
        else if (legs is null && law != VoltageLaw.ConstantPower)
            table.Refuse(row, Law, "a law needs legs", "Give them, such as 1 2 3");
        return legs is null || law is null ? null : new(legs, kv, law);
    }

    private static VoltageLaw Read(NetworkTable table, TableRow row)
    {
        (PowerLaw active, PowerLaw reactive) = (Read(table, row, Active), Read(table, row, Reactive));
        // The solver works one out for both where they are the same object.
        VoltageLaw law = new(
            active, reactive == active ? active : reactive, table.Optional(row, LowPu) ?? 0,
            table.Optional(row, Column.MinPu) ?? 0,
            table.Optional(row, Column.MaxPu) ?? VoltageLaw.ConstantPower.MaxPu);
        if (law.LowPu < 0 || law.MinPu < 0 || law.MaxPu < law.MinPu)
            table.Refuse(row, Column.MinPu, $"the law has no range, from {law.MinPu} up to {law.MaxPu} pu",
                "Give voltages from 0 up, the lower first");
        return law;
    }

    private static PowerLaw Read(NetworkTable table, TableRow row, LawColumns columns)
    {
        (double impedance, double current) =
            (table.Optional(row, columns.Impedance) ?? 0, table.Optional(row, columns.Current) ?? 0);
        return new(impedance, current, table.Optional(row, columns.Power) ?? (1 - impedance - current),
            table.Optional(row, columns.Exponent))
        {
            Above = table.Optional(row, columns.Above) ?? 1,
            Below = table.Optional(row, columns.Below) ?? 1,
            Lowest = table.Optional(row, columns.Lowest) ?? 1,
        };
    }
}
