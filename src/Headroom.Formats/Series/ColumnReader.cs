using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>Reads columns of one file, and keeps what is missing or doubtful in them, so as to say each kind once.</summary>
/// <param name="table">Of the file.</param>
/// <param name="layout">What the user says about it.</param>
/// <param name="axis">Null for a table of scenarios, whose rows are no readings: none may be missing.</param>
internal sealed class ColumnReader(Table table, SeriesLayout layout, TimeAxis? axis)
{
    private const double MaxValue = 1e15;

    private const string ClearIt = "If it is no true reading, clear the cell or list it under scenarios.missing";

    private readonly List<(Trouble Kind, Fault Fault, int Cells)> troubles = [];
    private readonly List<Fault> spikes = [], possibleCodes = [], usualMarks = [];
    private readonly Dictionary<string, int> missingByText = [];
    private readonly HashSet<int> columnsWithMissing = [];
    private (int Row, int Column) firstMissing = (int.MaxValue, 0);

    private enum Trouble
    {
        None,
        NamedTwice,
        NoReadings,
        Missing,
        NoNumber,
        Ambiguous,
        TooLarge,
    }

    /// <summary>For each row, whether a column that was read lacks its reading.</summary>
    public bool[] Lacking { get; } = new bool[table.Rows.Count];

    /// <summary>A column's numbers, with NaN for a missing reading. They hold only if <see cref="Finish"/> passes.</summary>
    public double[] Read(int column)
    {
        string name = table.Header[column];
        if (table.Header.Count(other => other == name) > 1)
            troubles.Add((Trouble.NamedTwice, AtHeader($"two columns are named '{name}'", "Rename or remove one"), 1));
        int before = troubles.Count;
        double[] values = Numbers(column);
        if (troubles.Count > before)
            return values;
        double[] codes = layout.Missing is { } given ? [.. given.Numbers] : OddReadings.Codes(values);
        List<int> missing = [];
        for (int row = 0; row < values.Length; row++)
        {
            if (double.IsNaN(values[row]) || (codes.Length > 0 && codes.Contains(values[row])))
            {
                values[row] = double.NaN;
                missing.Add(row);
            }
        }
        if (missing.Count > 0)
            NoteMissing(column, missing);
        if (axis is not null)
            NoteOddReadings(column, values);
        return values;
    }

    /// <summary>Whether a column holds a number that is no code for a missing reading.</summary>
    public bool HoldsReadings(int column) => table.Rows.Any(row => row.HoldsNumber(column)
        && (row.Reading(column).Value is not { } value
            || !(layout.Missing?.Numbers ?? OddReadings.Codes([value]).Where(code => code < 0)).Contains(value)));

    /// <summary>The warnings about all columns that were read.</summary>
    /// <exception cref="InputException">A cell is ambiguous or no number, or no row has all its readings.</exception>
    public List<Fault> Finish()
    {
        if (troubles.Count > 0)
            throw new InputException([.. troubles.Distinct().GroupBy(trouble => trouble.Kind).Select(kind => Summed([.. kind]))]);
        if (!Lacking.Contains(false))
            throw new InputException([MissingNote("no row has all its readings", "Leave out the columns that lack most")]);
        return
        [
            .. LeftOut(), .. spikes.AsOne("reading"), .. possibleCodes.AsOne("reading"), .. usualMarks.AsOne("column"),
        ];
    }

    private static Fault Summed((Trouble Kind, Fault Fault, int Cells)[] kind)
    {
        (Fault first, int more) = (kind[0].Fault, kind.Sum(trouble => trouble.Cells) - 1);
        string noun = kind[0].Kind is Trouble.NamedTwice or Trouble.NoReadings ? "more column" : "more cell";
        string spread = kind.Length > 1 && noun == "more cell" ? $", in {Words.Count(kind.Length, "column")}" : "";
        return more == 0 ? first : first with { Cause = $"{first.Cause}; likewise {Words.Count(more, noun)}{spread}" };
    }

    private static string Shown(string cell) => cell.Length == 0 ? "blank" : $"'{Wording.Short(cell)}'";

    private double[] Numbers(int column)
    {
        double[] values = new double[table.Rows.Count];
        DecimalMarks given = layout.DecimalMark switch
        {
            DecimalMark.Point => DecimalMarks.Point,
            DecimalMark.Comma => DecimalMarks.Comma,
            _ => DecimalMarks.None,
        };
        Dictionary<Trouble, (TableRow First, int Cells)> found = [];
        TableRow? guessed = null;
        for (int at = 0; at < values.Length; at++)
        {
            TableRow row = table.Rows[at];
            NumberReading reading = row.StoredNumber(column) is { } stored
                ? new(DecimalMarks.Both, stored, stored)
                : row.Reading(column);
            double? value = given == DecimalMarks.None ? reading.Value : reading.Under(given);
            if (value is null && reading.IsAmbiguous)
            {
                (DecimalMarks mark, bool isUsual) = table.MarkOf(column, reading);
                // Between commas, a point is decimal all over the world. Beside dates with points, it is more often not.
                bool isGuess = isUsual && table.Separator != ',';
                value = isGuess && axis is { HasDottedDates: true } ? null : reading.Under(mark);
                guessed ??= isGuess ? row : null;
            }
            values[at] = value ?? double.NaN;
            Trouble trouble = value is { } number ? (Math.Abs(number) > MaxValue ? Trouble.TooLarge : Trouble.None)
                : reading.IsAmbiguous ? Trouble.Ambiguous
                : IsMissingWord(row[column]) ? Trouble.None
                : Trouble.NoNumber;
            if (trouble != Trouble.None && !(value is { } code && layout.Missing?.Numbers.Contains(code) == true))
                found[trouble] = found.TryGetValue(trouble, out var known) ? (known.First, known.Cells + 1) : (row, 1);
        }
        troubles.AddRange(found.Select(each => (each.Key, Refusal(each.Key, each.Value.First, column), each.Value.Cells)));
        if (guessed is not null)
            usualMarks.Add(table.Fault(
                guessed,
                column,
                $"nothing shows whether the point in '{guessed[column]}' groups thousands, and it was taken as decimal",
                "Set scenarios.decimal_mark (or --decimal-mark) to point or comma"));
        return values;
    }

    private bool IsMissingWord(string cell) =>
        MissingWords.Contain(cell) || layout.Missing?.Codes.Contains(cell, StringComparer.OrdinalIgnoreCase) == true;

    private Fault Refusal(Trouble trouble, TableRow row, int column)
    {
        string remedy = axis is null
            ? "Give a number"
            : "Give the measured value or, if this stands for a missing reading, list it under scenarios.missing";
        return trouble switch
        {
            Trouble.TooLarge => table.Fault(row, column, $"{row[column]} is too large to be real", remedy),
            Trouble.Ambiguous => table.NoNumber(row, column) with
            {
                Remedy = "Set scenarios.decimal_mark (or --decimal-mark) to point or comma",
            },
            _ when row.HoldsNumber(column) => table.Fault(
                row, column, $"'{row[column]}' is not a number with a decimal {layout.DecimalMark?.Word()}", "Check decimal_mark"),
            _ => table.NoNumber(row, column) with { Remedy = remedy },
        };
    }

    private void NoteMissing(int column, List<int> rows)
    {
        TableRow first = table.Rows[rows[0]];
        if (axis is null)
        {
            Fault fault = first.HoldsNumber(column)
                ? table.Fault(
                    first,
                    column,
                    $"'{first[column]}' is a code for a missing value",
                    "Give the scenario's value, or remove its row. If it is a true value, set 'missing: []' under scenarios")
                : table.NoNumber(first, column) with { Remedy = "Give the scenario's value, or remove its row" };
            troubles.Add((Trouble.Missing, fault, rows.Count));
            return;
        }
        if (rows.Count == table.Rows.Count)
        {
            string cause = $"this cell is {Shown(first[column])}, and no other in the column holds a reading";
            troubles.Add((Trouble.NoReadings, table.Fault(first, column, cause, "Use another column"), 1));
        }
        columnsWithMissing.Add(column);
        firstMissing = rows[0] < firstMissing.Row ? (rows[0], column) : firstMissing;
        foreach (int row in rows)
        {
            Lacking[row] = true;
            string text = table.Rows[row][column];
            missingByText[text] = missingByText.GetValueOrDefault(text) + 1;
        }
    }

    private void NoteOddReadings(int column, double[] values)
    {
        (int[] rows, double usual) = OddReadings.Spikes(values);
        spikes.AddRange(rows.Select(row => At(
            row, $"is a spike of {Words.Number(Math.Abs(values[row]) / usual)} times the usual peak, and counts as it stands")));
        if (layout.Missing is null)
            possibleCodes.AddRange(OddReadings.PossiblyCoded(values).Except(rows)
                .Select(row => At(row, "may be a code for a missing reading, but is within the column's range, and counts")));

        Fault At(int row, string predicate) =>
            table.Fault(table.Rows[row], column, $"'{table.Rows[row][column]}' {predicate}", ClearIt);
    }

    private IEnumerable<Fault> LeftOut()
    {
        int[] rows = [.. Enumerable.Range(0, Lacking.Length).Where(row => Lacking[row])];
        if (rows.Length == 0)
            return [];
        bool skippedByClocks = rows.All(row => StepWeights.IsSkippedInSpring(axis!.Local[row]) && !HoldsAnyReading(row));
        string share = $"{Words.Number(rows.Length)} of {Words.Count(Lacking.Length, "row")}";
        return skippedByClocks
            ? [table.Fault(
                table.Rows[rows[0]], axis!.Columns[0], "this hour is empty, as when the clocks skip it, and is passed over", "")]
            : [MissingNote(
                $"{share} ({Words.Percent((double)rows.Length / Lacking.Length)}) {(rows.Length == 1 ? "is" : "are")} left out",
                missingByText.Keys.Any(text => NumberText.Readings(text) != DecimalMarks.None) && layout.Missing is null
                    ? "If such a number is a true reading, list the file's own codes under scenarios.missing, or [] for none"
                    : "")];

        bool HoldsAnyReading(int row) =>
            Enumerable.Range(0, table.Header.Count).Except(axis!.Columns).Any(table.Rows[row].HoldsNumber);
    }

    private Fault MissingNote(string outcome, string remedy)
    {
        const int ShownKinds = 4;
        TableRow row = table.Rows[firstMissing.Row];
        string cause = $"the reading is missing ({Shown(row[firstMissing.Column])})";
        if (missingByText.Values.Sum() is > 1 and int count)
        {
            IEnumerable<string> kinds = missingByText.OrderByDescending(kind => kind.Value).Take(ShownKinds)
                .Select(kind => $"{Shown(kind.Key)} in {Words.Number(kind.Value)}");
            cause += $", the first of {Words.Number(count)} ({string.Join(", ", kinds)}"
                + $"{(missingByText.Count > ShownKinds ? ", ..." : "")}) in {Words.Count(columnsWithMissing.Count, "column")}";
        }
        return table.Fault(row, firstMissing.Column, $"{cause}, so {outcome}", remedy);
    }

    private Fault AtHeader(string cause, string remedy) => new(table.File, table.HeaderPlace, cause, remedy);
}
