using Headroom.Formats.Tables;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>Finds the rows of totals and subtotals that people keep in their sheets.</summary>
internal static class SumRows
{
    /// <summary>Totals are often shown, and so saved, with fewer digits than their terms.</summary>
    private const double Rounding = 1e-3;

    private static readonly HashSet<string> Words =
    [
        .. ("total totals subtotal grandtotal sum sums summe gesamt gesamtsumme zwischensumme ergebnis gesamtergebnis totaal "
            + "totale totalt totaux somme somma suma soma razem yhteensä итого 合计 σ average mean").Split(' '),
    ];

    /// <summary>Among the rows that are no part of the network, those that are called a total or hold one.</summary>
    /// <param name="table">Its rows.</param>
    /// <param name="summed">The columns in which a sum shows.</param>
    /// <param name="belongs">Whether a row is tied into the network, and so is an element whatever it is called.</param>
    public static HashSet<int> Find(Table table, int[] summed, Func<TableRow, bool> belongs)
    {
        HashSet<int> found = [];
        bool[] loose = [.. table.Rows.Select(row => !belongs(row))];
        if (!loose.Contains(true))
            return found;
        foreach (int at in Enumerable.Range(0, loose.Length).Where(at => loose[at] && IsCalledTotal(table.Rows[at])))
            found.Add(table.Rows[at].Number);
        foreach (int column in summed)
        {
            double[] values = [.. table.Rows.Select(row => table.Number(row, column, []) ?? 0)];
            Terms all = values.Where((_, at) => !loose[at]).Aggregate(default(Terms), (terms, value) => terms.And(value));
            Terms above = default;
            for (int at = 0; at < values.Length; at++)
            {
                if (loose[at] && (all.AddUpTo(values[at]) || above.AddUpTo(values[at])))
                    found.Add(table.Rows[at].Number);
                above = loose[at] ? default : above.And(values[at]);
            }
        }
        return found;
    }

    private static bool IsCalledTotal(TableRow row) =>
        row.Cells.Any(cell => Words.Contains(Table.Key(cell)) || cell.Split(' ').Select(Table.Key).Any(Words.Contains));

    private readonly record struct Terms(double Sum, int Count)
    {
        public Terms And(double value) => value == 0 ? this : new Terms(Sum + value, Count + 1);

        public bool AddUpTo(double value) => Count > 1 && value != 0 && Math.Abs(value - Sum) <= Rounding * Math.Abs(Sum);
    }
}
