using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>A time series or scenario table, with its rows weighted. A column is read only when a profile asks for it.</summary>
internal sealed class ScenarioFile
{
    /// <summary>Above this, a profile is more likely in kW, MW or percent than a multiple of nominal power.</summary>
    public const double PlausiblePeak = 2;

    public const int MaxRows = 2_000_000;

    private const string GiveWeight = "Give each row its hours or its probability";

    private static readonly string[] ExpectedNames = ["time", "weight", "load", "pv", "wind"];
    private static readonly string[] WeightNames = ["weight", "probability", "hours", "duration"];
    private static readonly string[] LabelNames = ["scenario", "id", "index"];

    private readonly Table table;
    private readonly SeriesLayout layout;
    private readonly List<Fault> warnings = [];
    private readonly int[] named;

    /// <param name="content">Delimited text, or a workbook.</param>
    /// <param name="name">The file's name, for messages.</param>
    /// <param name="layout">What the user says about it.</param>
    /// <exception cref="InputException">It has no table, or its times or weights cannot be read.</exception>
    public ScenarioFile(byte[] content, string name, SeriesLayout layout)
    {
        this.layout = layout;
        table = TableReader.Read(content, name, ExpectedNames, layout.Sheet, WithoutLegend);
        warnings.InsertRange(0, table.Assumptions);
        int timeColumn = TimeColumn(table);
        // Beside a column of times, only "weight" is plainly not a profile or a count of hours.
        int weightColumn = WeightNames.Take(layout.Kind == ScenarioFileKind.Table || timeColumn < 0 ? WeightNames.Length : 1)
            .Select(table.Column).FirstOrDefault(column => column >= 0, -1);
        ScenarioFileKind kind =
            layout.Kind ?? (timeColumn >= 0 && weightColumn < 0 ? ScenarioFileKind.Series : ScenarioFileKind.Table);
        if (kind == ScenarioFileKind.Series && timeColumn < 0)
            throw NoTimes(weightColumn >= 0);
        if (kind == ScenarioFileKind.Series && weightColumn < 0)
            timeColumn = TimeColumn(table = DayRows.Unfold(table, timeColumn, warnings));
        if (kind == ScenarioFileKind.Series)
            (table, Axis) = TimeAxis.Read(table, timeColumn, layout, warnings);
        int[] others = [weightColumn, .. Axis?.Columns ?? [timeColumn], .. LabelNames.Select(table.Column)];
        named = [.. Enumerable.Range(0, table.Header.Count).Except(others).Where(column => Header[column].Length > 0)];
        Columns = [.. named.Where(column => ColumnReader.HoldsReadings(table, column, layout))];
        HasOwnWeights = weightColumn >= 0;
        Weights = HasOwnWeights ? OwnWeights(weightColumn)
            : Axis is not null ? StepWeights.Of(table, Axis, warnings)
            : EqualWeights();
    }

    public string Name => table.File;

    /// <summary>The named columns that hold numbers, other than times, weights and row numbers.</summary>
    public IReadOnlyList<int> Columns { get; }

    public IReadOnlyList<string> Header => table.Header;

    /// <summary>Null for a table.</summary>
    public TimeAxis? Axis { get; }

    /// <summary>For each row: its step in hours, unless the file has a column of weights.</summary>
    public double[] Weights { get; }

    public bool HasOwnWeights { get; }

    public IReadOnlyList<Fault> Warnings => warnings;

    public static ScenarioFile Read(IInputFiles files, string path, SeriesLayout layout) =>
        new(files.Read(path) ?? throw new InputException(path, "", "there is no such file", "Check the path"), path, layout);

    /// <summary>The column with this name, whatever its letter case, spaces and punctuation; -1 where there is none.</summary>
    public int Column(string name) => table.Column(name);

    /// <exception cref="InputException">A cell is ambiguous or no number, or no row has all its readings.</exception>
    public Readings Read(IReadOnlyList<int> columns) => ColumnReader.Read(table, columns, layout, Axis);

    /// <summary>How long each row of a series lasts, in hours.</summary>
    public double[] Hours() => HasOwnWeights ? StepWeights.Of(table, Axis!, []) : Weights;

    public Fault Fault(int row, int column, string cause, string remedy) => table.Fault(table.Rows[row], column, cause, remedy);

    /// <summary>The named columns as profiles, or with no names every column of numbers. It adds to the warnings.</summary>
    public ScenarioTable ToTable(IReadOnlyList<string> names)
    {
        IReadOnlyList<int> chosen = names.Count > 0 ? [.. names.Select(name => Find(table, name)).Distinct()] : Columns;
        if (chosen.Count == 0)
            throw new InputException(
                table.File, table.HeaderPlace, "no column holds a profile", "Add a column of numbers, such as load");
        if (names.Count == 0
            && named.Except(Columns).Select(column => $"'{Wording.Short(Header[column])}'").ToArray() is [_, ..] skipped)
            warnings.Add(
                new Fault(table.File, table.HeaderPlace, $"columns with no numbers are left out: {Words.List(skipped)}", ""));
        Readings readings = Read(chosen);
        warnings.AddRange(readings.Warnings);
        var rows = JoinedRows.Of(this, readings.Lacking);
        return new ScenarioTable(
            [.. chosen.Select(column => Table.Key(Header[column]) == "load" ? "load" : Header[column])],
            [.. readings.Values.Select(column => rows.Take(0, column))],
            rows.Weights,
            rows.Times);
    }

    private static int Find(Table table, string name) => table.Column(name) is >= 0 and int column
        ? column
        : throw new InputException(
            table.File, table.HeaderPlace, $"there is no column '{name}'", Nearest.Remedy(name, table.Header));

    private int TimeColumn(Table of) => layout.TimeColumn is null ? TimeColumns.Find(of) : Find(of, layout.TimeColumn);

    private Table WithoutLegend(Table whole) => whole.Rows.Count switch
    {
        0 => throw new InputException(
            whole.File, whole.HeaderPlace, "there are no rows under the header", "Give at least one scenario"),
        > MaxRows => throw new InputException(
            whole.File, "", $"there are more than {MaxRows} rows", "Use a longer step, or a shorter period"),
        _ => Legend.Cut(whole, layout.Kind == ScenarioFileKind.Table ? -1 : TimeColumn(whole), warnings),
    };

    private double[] OwnWeights(int column)
    {
        // A weight is no reading: none may be missing, and no number is a code.
        Readings weights = ColumnReader.Read(table, [column], layout with { Missing = new([]) }, null);
        double[] values = weights.Values[0];
        warnings.AddRange(weights.Warnings);
        IReadOnlyList<Fault> negative = table.Rows.Where((_, row) => values[row] < 0)
            .Select(row => table.Fault(row, column, $"the weight is negative: '{row[column]}'", GiveWeight))
            .AsOne("row");
        if (negative.Count > 0)
            throw new InputException(negative);
        return values.Sum() > 0
            ? values
            : throw new InputException([Fault(0, column, "every weight is 0", GiveWeight)]);
    }

    private double[] EqualWeights()
    {
        warnings.Add(new Fault(
            table.File,
            table.HeaderPlace,
            "there is no weight column, so every row counts the same",
            "Add one named weight, or name a file of times under scenarios.series"));
        return [.. table.Rows.Select(_ => 1.0)];
    }

    private InputException NoTimes(bool hasWeights) => new(
        table.File,
        table.HeaderPlace,
        "no column holds dates or times",
        hasWeights
            ? "A file of weights goes under scenarios.table"
            : "Add a time column such as 2025-06-30 13:15, or name it in scenarios.time_column");
}
