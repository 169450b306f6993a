using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>Reads columns of one file, and gathers what is wrong or doubtful in them, so as to say each kind once.</summary>
internal sealed class ColumnReader
{
    private const double MaxValue = 1e15;

    /// <summary>Rows are passed once for so many columns, which the processor's cache can hold side by side.</summary>
    private const int ColumnsAtOnce = 64;

    private const string SetMark = "Set scenarios.decimal_mark (or --decimal-mark) to point or comma";

    private readonly Table table;
    private readonly SeriesLayout layout;
    private readonly bool isSeries;
    private readonly bool hasDottedDates;
    private readonly double[]? givenCodes;
    private readonly MissingReadings missing;
    private readonly OrderedDictionary<Trouble, (Fault First, int Count)> troubles = [];
    private readonly List<Fault> spikes = [], possibleCodes = [], guessedMarks = [];

    private ColumnReader(Table table, SeriesLayout layout, TimeAxis? axis)
    {
        (this.table, this.layout, isSeries, hasDottedDates) = (table, layout, axis is not null, axis?.HasDottedDates == true);
        givenCodes = layout.Missing?.Numbers.ToArray();
        missing = new MissingReadings(table, givenCodes is not null);
    }

    private enum Trouble
    {
        NamedTwice,
        NoReadings,
        Missing,
        NoNumber,
        Ambiguous,
        TooLarge,
    }

    /// <param name="table">Of the file.</param>
    /// <param name="columns">Those to read.</param>
    /// <param name="layout">What the user says about the file.</param>
    /// <param name="axis">Null for a table of scenarios, whose rows are no readings: none may be missing.</param>
    /// <exception cref="InputException">A cell is ambiguous or no number, or no row has all its readings.</exception>
    public static Readings Read(Table table, IReadOnlyList<int> columns, SeriesLayout layout, TimeAxis? axis)
    {
        ColumnReader reader = new(table, layout, axis);
        double[][] values = [.. columns.Chunk(ColumnsAtOnce).SelectMany(reader.PlainNumbers)];
        foreach ((int column, double[] numbers) in columns.Zip(values))
            reader.Settle(column, numbers);
        if (reader.troubles.Count > 0)
            throw new InputException([.. reader.troubles.Select(kind => kind.Value.First.AndMore(
                kind.Value.Count - 1, kind.Key is Trouble.NamedTwice or Trouble.NoReadings ? "column" : "cell"))]);
        List<Fault> warnings =
            [.. reader.spikes.AsOne("reading"), .. reader.possibleCodes.AsOne("reading"), .. reader.guessedMarks.AsOne("column")];
        if (axis is not null && reader.missing.Warning(axis) is { } leftOut)
            warnings.Insert(0, leftOut);
        return new Readings(values, reader.missing.Lacking, warnings);
    }

    /// <summary>Whether a column holds a number other than a sure code for a missing reading.</summary>
    public static bool HoldsReadings(Table table, int column, SeriesLayout layout) =>
        table.Rows.Any(row => row.HoldsNumber(column) && (row.Reading(column).Value is not { } value
            || !(layout.Missing?.Numbers.Contains(value) ?? (value < 0 && OddReadings.Codes([value]).Length > 0))));

    /// <summary>The cells that are numbers beyond doubt, and NaN for all others.</summary>
    private double[][] PlainNumbers(int[] columns)
    {
        DecimalMarks mark = layout.DecimalMark == DecimalMark.Comma ? DecimalMarks.Comma : DecimalMarks.Point;
        double[][] values = [.. columns.Select(_ => new double[table.Rows.Count])];
        foreach ((int at, TableRow row) in table.Rows.Index())
        {
            for (int each = 0; each < columns.Length; each++)
            {
                values[each][at] = row.StoredNumber(columns[each])
                    ?? (layout.DecimalMark is null ? row.Reading(columns[each]).Value : row.Reading(columns[each]).Under(mark))
                    ?? double.NaN;
            }
        }
        return values;
    }

    /// <summary>Settles a column's other cells. NaN is left for each missing reading.</summary>
    private void Settle(int column, double[] values)
    {
        string name = table.Header[column];
        if (table.Header.Count(other => other == name) > 1)
            Add(Trouble.NamedTwice, new(table.File, table.HeaderPlace, $"two columns are named '{name}'", "Rename one"));
        if (!SettleNumbers(column, values))
            return;
        double[] codes = givenCodes ?? OddReadings.Codes(values);
        for (int row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]) && (codes.Length == 0 || !codes.Contains(values[row])))
                continue;
            values[row] = double.NaN;
            if (isSeries)
                missing.Add(column, row);
            else
                Refuse(Trouble.Missing, table.Rows[row], column);
        }
        if (isSeries && values.All(double.IsNaN))
            Refuse(Trouble.NoReadings, table.Rows[0], column);
        else if (isSeries)
            NoteOddReadings(column, values);
    }

    /// <summary>False where a cell is neither a number nor a word for a missing one.</summary>
    private bool SettleNumbers(int column, double[] values)
    {
        TableRow? guessed = null;
        bool sound = true;
        for (int at = 0; at < values.Length; at++)
        {
            if (Math.Abs(values[at]) <= MaxValue || givenCodes?.Contains(values[at]) == true)
                continue;
            TableRow row = table.Rows[at];
            Trouble? trouble = double.IsNaN(values[at]) ? null : Trouble.TooLarge;
            if (trouble is null && row.Reading(column) is { IsAmbiguous: true } reading)
            {
                (DecimalMarks mark, bool isUsual) = table.MarkOf(column, reading);
                // Between commas, a point is decimal all over the world. Beside dates with points, it is more often not.
                bool isGuess = isUsual && table.Separator != ',';
                values[at] = isGuess && hasDottedDates ? double.NaN : reading.Under(mark) ?? double.NaN;
                trouble = double.IsNaN(values[at]) ? Trouble.Ambiguous : null;
                guessed ??= isGuess ? row : null;
            }
            else if (trouble is null && !IsMissingWord(row[column]))
            {
                trouble = Trouble.NoNumber;
            }
            if (trouble is { } kind)
                Refuse(kind, row, column);
            sound &= trouble is null;
        }
        if (guessed is not null)
            guessedMarks.Add(table.Fault(
                guessed,
                column,
                $"nothing shows whether the point in '{guessed[column]}' groups thousands, and it was taken as decimal",
                SetMark));
        return sound;
    }

    private bool IsMissingWord(string cell) =>
        MissingWords.Contain(cell) || layout.Missing?.Codes.Contains(cell, StringComparer.OrdinalIgnoreCase) == true;

    private void NoteOddReadings(int column, double[] values)
    {
        (int[] rows, double usual) = OddReadings.Spikes(values);
        spikes.AddRange(rows.Select(row => At(
            row, $"is a spike of {Words.Number(Math.Abs(values[row]) / usual)} times the usual peak, and counts as it stands")));
        if (givenCodes is null)
            possibleCodes.AddRange(OddReadings.PossiblyCoded(values).Except(rows)
                .Select(row => At(row, "may be a code for a missing reading, but is within the column's range, and counts")));

        Fault At(int row, string predicate) => table.Fault(
            table.Rows[row],
            column,
            $"'{table.Rows[row][column]}' {predicate}",
            "If it is no true reading, clear the cell or list it under scenarios.missing");
    }

    /// <summary>Only the first cell of each kind of trouble is put into words.</summary>
    private void Refuse(Trouble trouble, TableRow row, int column) =>
        Add(trouble, troubles.TryGetValue(trouble, out var known) ? known.First : Refusal(trouble, row, column));

    private void Add(Trouble trouble, Fault fault) =>
        troubles[trouble] = troubles.TryGetValue(trouble, out var known) ? (known.First, known.Count + 1) : (fault, 1);

    private Fault Refusal(Trouble trouble, TableRow row, int column)
    {
        (string text, string usual) = (row[column], table.NoNumber(row, column).Cause);
        string giveValue = isSeries
            ? "Give the measured value or, if this stands for a missing reading, list it under scenarios.missing"
            : "Give the scenario's value, or remove its row";
        (string cause, string remedy) = trouble switch
        {
            Trouble.NoReadings =>
                ($"this cell is {MissingReadings.Shown(text)}, and no other in the column holds a reading", "Use another column"),
            Trouble.TooLarge => ($"{text} is too large to be real", giveValue),
            Trouble.Ambiguous => (usual, SetMark),
            Trouble.Missing when row.HoldsNumber(column) =>
                ($"'{text}' is a code for a missing value", $"{giveValue}. If it is a true value, set scenarios.missing to []"),
            Trouble.NoNumber when row.HoldsNumber(column) =>
                ($"{usual} with a decimal {layout.DecimalMark?.Word()}", "Check scenarios.decimal_mark"),
            _ => (usual, giveValue),
        };
        return table.Fault(row, column, cause, remedy);
    }
}

/// <summary>Some columns of one file.</summary>
/// <param name="Values">For each column, its number in each row, with NaN for a missing reading.</param>
/// <param name="Lacking">For each row, whether any of them is missing.</param>
/// <param name="Warnings">What is left out, or doubtful.</param>
internal sealed record Readings(double[][] Values, bool[] Lacking, IReadOnlyList<Fault> Warnings);
