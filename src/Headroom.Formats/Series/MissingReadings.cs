using Headroom.Formats.Inputs;
using Headroom.Formats.Tables;

namespace Headroom.Formats.Series;

/// <summary>The readings that the columns of one series lack, and the rows that are left out for it.</summary>
/// <param name="table">Of the series.</param>
/// <param name="codesAreGiven">Whether the user has said which numbers stand for a missing reading.</param>
internal sealed class MissingReadings(Table table, bool codesAreGiven)
{
    private const int ShownTexts = 4;

    private readonly Dictionary<string, int> byText = [];
    private readonly HashSet<int> columns = [];
    private (int Row, int Column) first = (int.MaxValue, 0);

    /// <summary>For each row, whether it lacks any.</summary>
    public bool[] Lacking { get; } = new bool[table.Rows.Count];

    public static string Shown(string cell) => cell.Length == 0 ? "blank" : $"'{Wording.Short(cell)}'";

    public void Add(int column, int row)
    {
        Lacking[row] = true;
        columns.Add(column);
        first = row < first.Row ? (row, column) : first;
        string text = table.Rows[row][column];
        byText[text] = byText.GetValueOrDefault(text) + 1;
    }

    /// <summary>What is left out; null where nothing is.</summary>
    /// <exception cref="InputException">Every row is.</exception>
    public Fault? Warning(TimeAxis axis)
    {
        int[] rows = [.. Enumerable.Range(0, Lacking.Length).Where(row => Lacking[row])];
        if (rows.Length == 0)
            return null;
        if (rows.Length == Lacking.Length)
            throw new InputException([Note("no row has all its readings", "Leave out the columns that lack most")]);
        IEnumerable<int> others = Enumerable.Range(0, table.Header.Count).Except(axis.Columns);
        if (rows.All(row => StepWeights.IsSkippedInSpring(axis.Local[row]) && !others.Any(table.Rows[row].HoldsNumber)))
            return table.Fault(
                table.Rows[rows[0]], axis.Columns[0], "this hour is empty, as when the clocks skip it, and is passed over", "");
        return Note(
            $"{Wording.Share(rows.Length, Lacking.Length, "row")} {(rows.Length == 1 ? "is" : "are")} left out",
            !codesAreGiven && byText.Keys.Any(text => NumberText.Readings(text) != DecimalMarks.None)
                ? "If such a number is a true reading, list the file's own codes under scenarios.missing, or [] for none"
                : "");
    }

    private Fault Note(string outcome, string remedy)
    {
        TableRow row = table.Rows[first.Row];
        string cause = $"the reading is missing ({Shown(row[first.Column])})";
        if (byText.Values.Sum() is > 1 and int count)
        {
            IEnumerable<string> texts = byText.OrderByDescending(text => text.Value).Take(ShownTexts)
                .Select(text => $"{Shown(text.Key)} in {Words.Count(text.Value, "cell")}");
            cause += $", the first of {Words.Number(count)} in {Words.Count(columns.Count, "column")} "
                + $"({string.Join(", ", texts)}{(byText.Count > ShownTexts ? ", ..." : "")})";
        }
        return table.Fault(row, first.Column, $"{cause}, so {outcome}", remedy);
    }
}
