// Minimises the priced distance of some variables from their starts, subject to bounds and rows a'x <= b, by the dual simplex
// method.
// The start is the minimum without rows, so rows may be added at any time, and each solve goes on from the last.
//
// A variable has a column for each way that it can move. The tableau holds only the columns that are between their bounds, which
// are as few as the rows that bind: each is a combination of the slots, and a slot is a column or a row that stands at a bound.
// The ratio test takes long steps, so a row that needs many loads dropped still costs one pivot.

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Headroom.Numerics;

/// <summary>A reusable workspace. Variables come first, then <see cref="Start"/>, then rows.</summary>
internal sealed class LinearProgram
{
    private const double Tolerance = 1e-7, SmallestPivot = 1e-9;

    private readonly List<double> starts = [];
    private readonly List<Column> columns = [];
    private readonly List<Term> terms = [];
    private readonly List<Row> rows = [];
    private readonly List<(int Column, double[] Factors)> basis = [];
    private readonly Stack<double[]> spare = [];
    private double[] values = [], prices = [], signs = [], dense = [], pivotRow = [];

    /// <summary>A column, or the complement of a row's index.</summary>
    private int[] slots = [];

    public int Count => starts.Count;

    /// <summary>The solution.</summary>
    public ReadOnlySpan<double> Values => values.AsSpan(0, Count);

    /// <summary>What the cost would fall by for each unit that a row's bound rose.</summary>
    public double Multiplier(int row) => Array.IndexOf(slots, ~row, 0, columns.Count) is >= 0 and var slot ? prices[slot] : 0;

    public void Reset()
    {
        starts.Clear();
        columns.Clear();
        terms.Clear();
        rows.Clear();
        basis.ForEach(entry => spare.Push(entry.Factors));
        basis.Clear();
    }

    public int AddVariable(double start, double low, double high, double price)
    {
        start = Math.Clamp(start, low, high);
        if (high - start > Tolerance)
            columns.Add(new Column { Variable = Count, Direction = 1, Range = high - start, Price = price });
        if (start - low > Tolerance)
            columns.Add(new Column { Variable = Count, Direction = -1, Range = start - low, Price = price });
        starts.Add(start);
        return Count - 1;
    }

    public void Start()
    {
        if (values.Length < Math.Max(Count, columns.Count))
        {
            int size = 2 * Math.Max(Count, columns.Count);
            (values, prices, signs, dense, pivotRow, slots) = (
                new double[size], new double[size], new double[size], new double[size], new double[size], new int[size]);
            spare.Clear();
        }
        for (int slot = 0; slot < columns.Count; slot++)
            (slots[slot], signs[slot], prices[slot]) = (slot, 1, columns[slot].Price);
        starts.CopyTo(values);
    }

    /// <summary>Its largest factors should be about 1.</summary>
    public void AddRow(ReadOnlySpan<Term> row, double bound)
    {
        rows.Add(new Row { First = terms.Count, Length = row.Length, Bound = bound });
        terms.AddRange(row);
    }

    /// <summary>Goes on until every row is kept. One that nothing can keep is left as near as it came.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve()
    {
        Span<Column> all = CollectionsMarshal.AsSpan(columns);
        for (int budget = 50 + (10 * (rows.Count + all.Length)); budget > 0; budget--)
        {
            (int place, double deficit) = WorstColumn(all);
            if (place >= 0)
            {
                if (!BringBack(all, place, deficit))
                    break;
                continue;
            }
            Total(all);
            (int row, deficit) = WorstRow();
            if (row < 0)
                return;
            TakeIn(all, row, deficit);
        }
        Total(all);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        for (int index = 0; index < source.Length && factor != 0; index++)
            target[index] += factor * source[index];
    }

    private void Total(Span<Column> all)
    {
        starts.CopyTo(values);
        foreach (ref Column column in all)
            values[column.Variable] += column.Direction * double.MinNative(double.MaxNative(column.Value, 0), column.Range);
    }

    private (int Place, double Deficit) WorstColumn(Span<Column> all)
    {
        (int worst, double deficit) = (-1, Tolerance);
        for (int place = 0; place < basis.Count; place++)
        {
            ref Column column = ref all[basis[place].Column];
            if (double.MaxNative(-column.Value, column.Value - column.Range) is var past && past > deficit)
                (worst, deficit) = (place, past);
        }
        return (worst, deficit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Row, double Deficit) WorstRow()
    {
        (int worst, double deficit) = (-1, 10 * Tolerance);
        for (int index = 0; index < rows.Count; index++)
        {
            Row row = rows[index];
            double past = -row.Bound;
            foreach (Term term in row.IsSettled ? [] : CollectionsMarshal.AsSpan(terms).Slice(row.First, row.Length))
                past += term.Factor * values[term.Variable];
            if (!row.IsSettled && past > deficit)
                (worst, deficit) = (index, past);
        }
        return (worst, deficit);
    }

    /// <summary>Moves a column that has passed a bound back onto it.</summary>
    private bool BringBack(Span<Column> all, int place, double deficit)
    {
        (int column, double[] factors) = basis[place];
        double sign = all[column].Value < 0 ? 1 : -1;
        for (int slot = 0; slot < all.Length; slot++)
            pivotRow[slot] = sign * factors[slot];
        if (Pivot(all, deficit) is not int entered)
            return false;
        (slots[entered], signs[entered], all[column].Value) = (column, sign, sign > 0 ? 0 : all[column].Range);
        basis.RemoveAt(place);
        spare.Push(factors);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeIn(Span<Column> all, int index, double deficit)
    {
        ref Row row = ref CollectionsMarshal.AsSpan(rows)[index];
        dense.AsSpan(0, Count).Clear();
        foreach (Term term in CollectionsMarshal.AsSpan(terms).Slice(row.First, row.Length))
            dense[term.Variable] -= term.Factor;
        for (int slot = 0; slot < all.Length; slot++)
            pivotRow[slot] = slots[slot] < 0 ? 0 : dense[all[slots[slot]].Variable] * all[slots[slot]].Direction * signs[slot];
        foreach ((int column, double[] factors) in basis)
            AddScaled(pivotRow, dense[all[column].Variable] * all[column].Direction, factors.AsSpan(0, all.Length));
        row.IsSettled = true;
        if (Pivot(all, deficit) is int entered)
            (slots[entered], signs[entered]) = (~index, 1);
    }

    /// <summary>Raises what the pivot row describes by the deficit, at least cost. Gives the slot that this frees.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int? Pivot(Span<Column> all, double deficit)
    {
        Span<double> row = pivotRow.AsSpan(0, all.Length);
        int slot;
        while ((slot = Cheapest(row)) >= 0
            && slots[slot] >= 0
            && (row[slot] * all[slots[slot]].Range) is var reach
            && reach < deficit - (Tolerance / 2))
        {
            deficit -= reach;
            Move(all, slot, all[slots[slot]].Range);
            (signs[slot], prices[slot], row[slot]) = (-signs[slot], -prices[slot], -row[slot]);
            foreach ((_, double[] factors) in basis)
                factors[slot] = -factors[slot];
        }
        if (slot < 0)
            return null;

        // From here the pivot row gives the slot's old content in terms of the new slots.
        double inverse = 1 / row[slot];
        Move(all, slot, deficit * inverse);
        foreach (ref double factor in row)
            factor *= -inverse;
        row[slot] = inverse;
        foreach ((_, double[] factors) in basis)
            Substitute(factors, slot, row);
        Substitute(prices, slot, row);
        if (slots[slot] < 0)
        {
            CollectionsMarshal.AsSpan(rows)[~slots[slot]].IsSettled = false;
            return slot;
        }
        double[] own = spare.TryPop(out double[]? used) ? used : new double[values.Length];
        for (int other = 0; other < row.Length; other++)
            own[other] = signs[slot] * row[other];
        basis.Add((slots[slot], own));
        return slot;
    }

    private static void Substitute(double[] factors, int slot, ReadOnlySpan<double> row)
    {
        double factor = factors[slot];
        factors[slot] = 0;
        AddScaled(factors, factor, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Cheapest(ReadOnlySpan<double> row)
    {
        // A trace of price on every slot favours large pivots among those that tie.
        (int cheapest, double least) = (-1, double.MaxValue);
        for (int slot = 0; slot < row.Length; slot++)
        {
            if (row[slot] > SmallestPivot && double.MaxNative(prices[slot], 1e-12) is var price && price < least * row[slot])
                (cheapest, least) = (slot, price / row[slot]);
        }
        return cheapest;
    }

    private void Move(Span<Column> all, int slot, double distance)
    {
        if (slots[slot] >= 0)
            all[slots[slot]].Value += signs[slot] * distance;
        foreach ((int column, double[] factors) in basis)
            all[column].Value += factors[slot] * distance;
    }

    private struct Column
    {
        public int Variable;
        public double Direction, Range, Price, Value;
    }

    private struct Row
    {
        public int First, Length;
        public double Bound;

        /// <summary>Binding, or given up on.</summary>
        public bool IsSettled;
    }
}
