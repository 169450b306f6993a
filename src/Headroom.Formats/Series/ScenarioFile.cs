using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>A time series or scenario table, with its rows weighted. A column is read only when a profile asks for it.</summary>
internal sealed class ScenarioFile
{
    /// <summary>Above this, a profile is more likely in kW, MW or percent than a multiple of nominal power.</summary>
    public const double PlausiblePeak = 2;

    public const int MaxRows = 2_000_000;

    private const double MaxValue = 1e15;
    private const int ShownFaults = 50;

    private static readonly string[] WeightNames = ["weight", "probability", "hours", "duration"];
    private static readonly string[] LabelNames = ["scenario", "id", "index"];

    private readonly Table table;
    private readonly List<Fault> warnings;
    private readonly int[] named;
    private readonly double[] weights;
    private readonly TimeAxis? axis;

    private ScenarioFile(Table table, SeriesLayout layout)
    {
        this.table = table;
        warnings = [.. table.Assumptions];
        if (table.Rows.Count == 0)
            throw new InputException(
                table.File, table.HeaderPlace, "there are no rows under the header", "Give at least one scenario");
        if (table.Rows.Count > MaxRows)
            throw new InputException(
                table.File, "", $"there are more than {MaxRows} rows", "Use a longer step, or a shorter period");
        int timeColumn = layout.TimeColumn is null ? TimeAxis.Find(table) : Find(layout.TimeColumn);
        // Beside a column of times, only "weight" is plainly not a profile or a count of hours.
        int weightColumn = WeightNames.Take(layout.Kind == ScenarioFileKind.Table || timeColumn < 0 ? WeightNames.Length : 1)
            .Select(table.Column).FirstOrDefault(column => column >= 0, -1);
        ScenarioFileKind kind =
            layout.Kind ?? (timeColumn >= 0 && weightColumn < 0 ? ScenarioFileKind.Series : ScenarioFileKind.Table);
        if (kind == ScenarioFileKind.Series)
            axis = timeColumn >= 0
                ? TimeAxis.Read(table, timeColumn, layout.DateOrder, warnings)
                : throw NoTimes(weightColumn >= 0);
        int[] others = [weightColumn, .. axis?.Columns ?? [timeColumn], .. LabelNames.Select(table.Column)];
        named = [.. Enumerable.Range(0, table.Header.Count).Except(others).Where(column => Header[column].Length > 0)];
        Columns = [.. named.Where(column => table.Rows.Any(row => NumberText.Readings(row[column]) != DecimalMarks.None))];
        weights = weightColumn >= 0 ? Weights(weightColumn)
            : axis is not null ? StepWeights.Of(table, axis, warnings)
            : EqualWeights();
    }

    /// <summary>The named columns that hold numbers, other than times, weights and row numbers.</summary>
    public IReadOnlyList<int> Columns { get; }

    public IReadOnlyList<string> Header => table.Header;

    public IReadOnlyList<Fault> Warnings => warnings;

    public static ScenarioFile Read(IInputFiles files, string path, SeriesLayout layout)
    {
        byte[] content = files.Read(path) ?? throw new InputException(path, "", "there is no such file", "Check the path");
        return new ScenarioFile(TableReader.Read(content, path, ["time", "weight", "load", "pv", "wind"], layout.Sheet), layout);
    }

    /// <summary>A fault that every row of a year shares is shown for the first rows only.</summary>
    public static IReadOnlyList<Fault> Abridged(List<Fault> faults) => faults.Count <= ShownFaults
        ? faults
        : [.. faults.Take(ShownFaults), new Fault(faults[0].File, "", $"{faults.Count - ShownFaults} more are like these", "")];

    /// <summary>The column with this name, whatever its letter case, spaces and punctuation; -1 where there is none.</summary>
    public int Column(string name) => table.Column(name);

    /// <exception cref="InputException">A cell is not a number, or two columns have this one's name.</exception>
    public double[] Values(int column)
    {
        List<Fault> faults = [];
        if (Header.Count(name => name == Header[column]) > 1)
            faults.Add(
                new Fault(table.File, table.HeaderPlace, $"two columns are named '{Header[column]}'", "Rename or remove one"));
        double[] values = [.. table.Rows.Select(row => table.Number(row, column, faults) ?? 0)];
        faults.AddRange(table.Rows.Where((_, row) => Math.Abs(values[row]) > MaxValue)
            .Select(row => table.Fault(row, column, $"{row[column]} is too large to be real", "Give the measured value")));
        return faults.Count > 0 ? throw new InputException(Abridged(faults)) : values;
    }

    public Fault Fault(int row, int column, string cause, string remedy) => table.Fault(table.Rows[row], column, cause, remedy);

    public ScenarioTable ToTable(IReadOnlyList<string> profiles, IReadOnlyList<double[]> columns) =>
        new(profiles, columns, weights, axis?.Local);

    /// <summary>The named columns as profiles, or with no names every column of numbers.</summary>
    public ScenarioTable ToTable(IReadOnlyList<string> names)
    {
        IReadOnlyList<int> chosen = names.Count > 0 ? [.. names.Select(Find).Distinct()] : Columns;
        if (chosen.Count == 0)
            throw new InputException(
                table.File, table.HeaderPlace, "no column holds a profile", "Add a column of numbers, such as load");
        if (names.Count == 0
            && named.Except(Columns).Select(column => $"'{Wording.Short(Header[column])}'").ToArray() is [_, ..] skipped)
            warnings.Add(
                new Fault(
                    table.File, table.HeaderPlace, $"columns with no numbers are left out: {string.Join(", ", skipped)}", ""));
        List<Fault> faults = [];
        double[][] values = [.. chosen.Select(column => faults.Collect(() => Values(column)) ?? [])];
        if (faults.Count > 0)
            throw new InputException([.. faults.Distinct()]);
        return ToTable([.. chosen.Select(column => Table.Key(Header[column]) == "load" ? "load" : Header[column])], values);
    }

    private int Find(string name) => table.Column(name) is >= 0 and int column
        ? column
        : throw new InputException(table.File, table.HeaderPlace, $"there is no column '{name}'", Nearest.Remedy(name, Header));

    private double[] Weights(int column)
    {
        double[] values = Values(column);
        List<Fault> faults =
            [
                .. table.Rows.Where((_, row) => values[row] < 0)
                .Select(row => table.Fault(row, column, "the weight is negative", "Give 0 or more")),
            ];
        if (faults.Count == 0 && values.Sum() == 0)
            faults.Add(Fault(0, column, "every weight is 0", "Give each row its hours or its probability"));
        return faults.Count > 0 ? throw new InputException(Abridged(faults)) : values;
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
