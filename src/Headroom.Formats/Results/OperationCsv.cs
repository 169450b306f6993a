using System.Globalization;
using Headroom.Formats.Networks;
using Headroom.Formats.Tables;
using Headroom.Grid.Networks;
using Headroom.Operation.Operators;

namespace Headroom.Formats.Results;

/// <summary>operation.csv: a plan's set-points and figures, a row a scenario. One with no solution has empty cells.</summary>
internal static class OperationCsv
{
    public const string FileName = "operation.csv";
    public const long MaxScenariosInFull = 100_000;

    private const string Power = "F4";
    private const string Fine = "F6";

    /// <summary>The scenarios that a result lists, in order: all, or of a very large set the worst.</summary>
    public static IEnumerable<long> Listed(StudyResult result) => result.Study.Scenarios.Count <= MaxScenariosInFull
        ? OperationLog.Range(0, result.Study.Scenarios.Count)
        : result.RecommendedPlan.WorstScenarios.Order();

    /// <summary>The file, or without its header a later part of it.</summary>
    public static ResultFile Of(Study study, Plan plan, IEnumerable<OperationRow> rows, bool withHeader = true) =>
        ResultFile.Csv(FileName, csv => Write(csv, study, plan, rows, withHeader));

    /// <summary>What a unit's columns start with, such as pv@18.</summary>
    public static string NameOf(Study study, Unit unit) =>
        $"{study.AssetOf(unit).Name}@{unit.Kind.SiteId(study.Network, unit.Site)}";

    private static void Write(CsvWriter csv, Study study, Plan plan, IEnumerable<OperationRow> rows, bool withHeader)
    {
        Column[] columns = [.. Figures(study, plan), .. SetPoints(study, plan), .. Taps(study.Network), .. Origin(study)];
        if (withHeader)
            csv.Row(columns.Select(column => column.Name));
        foreach (OperationRow row in rows)
        {
            foreach (Column column in columns)
                column.Write(csv, row);
            csv.EndRow();
        }
    }

    private static IEnumerable<Column> Figures(Study study, Plan plan)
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
            yield return new(
                "open", (csv, row) => csv.Text(row.Solved ? IdList.Join(plan.IdsOf(study.Network, row.Open!)) : null));
    }

    private static IEnumerable<Column> SetPoints(Study study, Plan plan) =>
        from unit in study.UnitsUnder(plan).Index()
        let name = NameOf(study, unit.Item)
        from column in unit.Item.Kind.Columns.Index()
        select Solved(
            $"{name}.{column.Item.Name}", $"F{column.Item.Decimals}", row => row.SetPoints[unit.Index].Values[column.Index]);

    private static IEnumerable<Column> Taps(Network network) =>
        from tap in network.RegulatedTaps().Index()
        from id in tap.Item.Ids
        select Solved($"tap@{id}.step", "0.####", row => row.TapSteps[tap.Index]);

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
