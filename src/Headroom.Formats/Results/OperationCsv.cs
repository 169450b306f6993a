using System.Globalization;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Tabular;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Planning.Certificates;

namespace Headroom.Formats.Results;

/// <summary>
/// operation.csv: a plan's set-points and figures, a row for each scenario. One with no solution has empty cells.
/// </summary>
internal static class OperationCsv
{
    private const string Power = "F4";
    private const string Fine = "F6";

    public static void Write(CsvWriter csv, Study study, Plan plan, IEnumerable<OperationRow> rows)
    {
        Column[] columns = [.. Figures(study), .. SetPoints(study, plan), .. Origin(study)];
        csv.Row(columns.Select(column => column.Name));
        foreach (OperationRow row in rows)
        {
            foreach (Column column in columns)
                column.Write(csv, row);
            csv.EndRow();
        }
    }

    private static IEnumerable<Column> Figures(Study study)
    {
        yield return new("scenario", (csv, row) => csv.Number(row.Scenario + 1));
        yield return new("weight", (csv, row) => csv.Number(row.Weight));
        yield return Solved("loss_kw", Power, row => row.LossKw);
        yield return Solved("import_kw", Power, row => row.ImportKw);
        yield return Solved("vmin_pu", Fine, row => row.VminPu);
        yield return Solved("vmax_pu", Fine, row => row.VmaxPu);
        yield return Solved("max_loading_percent", Power, row => row.MaxLoadingPercent);
        yield return new("within_limits", (csv, row) => csv.Flag(row.WithinLimits));
        if (study.Switching == Switching.PerScenario)
            yield return new("open", (csv, row) => csv.Text(row.Solved ? IdList.Join(study.Network.BranchIds(row.Open!)) : null));
    }

    private static IEnumerable<Column> SetPoints(Study study, Plan plan)
    {
        Network network = study.Network;
        foreach ((int at, GeneratorUnit unit) in plan.Generators.Index())
        {
            string name = $"{study.Generators[unit.Group].Name}@{network.Buses[unit.Bus].Id}";
            yield return Solved($"{name}.p_kw", Power, row => row.Generators[at].PKw);
            yield return Solved($"{name}.q_kvar", Power, row => row.Generators[at].QKvar);
        }
        foreach ((int at, Sop sop) in plan.Sops.Index())
        {
            string name = $"sop@{network.Branches[sop.Branch].Id}";
            yield return Solved($"{name}.p_from_kw", Power, row => row.Sops[at].From.PKw);
            yield return Solved($"{name}.q_from_kvar", Power, row => row.Sops[at].From.QKvar);
            yield return Solved($"{name}.p_to_kw", Power, row => row.Sops[at].To.PKw);
            yield return Solved($"{name}.q_to_kvar", Power, row => row.Sops[at].To.QKvar);
        }
        foreach ((int at, CapacitorBank bank) in plan.Capacitors.Index())
            yield return Solved($"capacitor@{network.Buses[bank.Bus].Id}.kvar", Fine, row => row.CapacitorsKvar[at]);
        foreach ((int at, Source source) in (study.TapChanger is null ? [] : network.Sources).Index())
            yield return Solved($"source@{network.Buses[source.Bus].Id}.pu", "F8", row => row.SourcesPu[at]);
        foreach ((int at, int bus) in (study.DemandResponse?.Buses ?? []).Index())
            yield return Solved($"shed@{network.Buses[bus].Id}.fraction", "F10", row => row.ShedFractions[at]);
    }

    /// <summary>Where in the input a scenario comes from.</summary>
    private static IEnumerable<Column> Origin(Study study)
    {
        ScenarioDemand? sampled = study.Scenarios.Sample is null ? null : new ScenarioDemand(study.Network, study.Scenarios);
        if (sampled is not null)
            yield return new("row", (csv, row) => csv.Number(TableRow(row) + 1));
        if (study.Scenarios.Table.Times is { } times)
            yield return new("time", (csv, row) => csv.Text(times[TableRow(row)].ToString("s", CultureInfo.InvariantCulture)));

        int TableRow(OperationRow row) =>
            sampled is null ? (int)row.Scenario : new ScenarioBatch(sampled, [row.Scenario]).Rows[0];
    }

    private static Column Solved(string name, string format, Func<OperationRow, double> value) =>
        new(name, (csv, row) => csv.Number(row.Solved ? value(row) : null, format));

    private sealed record Column(string Name, Action<CsvWriter, OperationRow> Write);
}
