// Minimises ½ x'Hx + c'x subject to rows a'x <= b, by the dual active-set method of Goldfarb and Idnani (1983).
// It starts at the free minimum and takes in violated rows one by one, so rows may be added after a solve.
//
//   J   a basis with J J' = H⁻¹, whose first q columns span the q active rows      R   J' times those rows: upper triangular
//   d   J' a for the row being taken in          z   the way that x moves          r   the way that the multipliers u move

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Headroom.Numerics;

internal readonly record struct Term(int Variable, double Factor);

/// <summary>A reusable workspace for small dense programs that are known to have a solution.</summary>
internal sealed class QuadraticProgram
{
    /// <summary>What a caller adds to a curvature that may be 0, so that a minimum exists.</summary>
    public const double LeastCurvature = 1e-9;

    /// <summary>A row whose squared part outside the active rows is this much smaller than the whole depends on them.</summary>
    private const double Dependence = 1e-24;

    private readonly List<Term> terms = [];
    private readonly List<Row> rows = [];
    private double[] hessian = [], basis = [], upper = [], block = [], slopes = [], x = [], d = [], z = [], r = [];
    private int[] active = [];
    private int stride, q;

    public int Count { get; private set; }

    /// <summary>The rows taken in or dropped so far.</summary>
    public int Pivots { get; private set; }

    /// <summary>The solution.</summary>
    public double this[int variable] => x[variable];

    public double Multiplier(int row) => rows[row].Multiplier;

    public ref double Slope(int variable) => ref slopes[variable];

    /// <summary>Starts an empty program with room for some variables.</summary>
    public void Reset(int capacity)
    {
        (stride, Count, q, Pivots) = (capacity, 0, 0, 0);
        if (slopes.Length < stride)
        {
            int size = stride + (stride / 2);
            (hessian, basis, upper, block) = (
                new double[size * size], new double[size * size], new double[size * size], new double[size * size]);
            (slopes, x, d, z, r, active) = (
                new double[size], new double[size], new double[size], new double[size], new double[size], new int[size]);
        }
        terms.Clear();
        rows.Clear();
    }

    public int AddVariable()
    {
        ArgumentOutOfRangeException.ThrowIfEqual(Count, stride, "capacity");
        hessian.AsSpan(Count * stride, Count + 1).Clear();
        slopes[Count] = 0;
        return Count++;
    }

    /// <summary>Adds to H at a place and at its mirror image.</summary>
    public void AddCurvature(int a, int b, double value) => hessian[(Math.Max(a, b) * stride) + Math.Min(a, b)] += value;

    /// <summary>Multiplies H, and adds to its diagonal, which makes it definite.</summary>
    public void Damp(double factor, double diagonal)
    {
        for (int i = 0; i < Count; i++)
        {
            foreach (ref double value in hessian.AsSpan(i * stride, i + 1))
                value *= factor;
            hessian[(i * stride) + i] += diagonal + (1e-9 * hessian[(i * stride) + i]);
        }
    }

    /// <summary>A row counts as kept within its tolerance. Urgent rows are taken in before any other.</summary>
    public int AddRow(ReadOnlySpan<Term> row, double bound, double tolerance, bool isUrgent = false)
    {
        rows.Add(
            new Row
            {
                First = terms.Count,
                Length = row.Length,
                Bound = bound,
                Tolerance = tolerance,
                Urgency = isUrgent ? 1e30 : 1,
            });
        terms.AddRange(row);
        return rows.Count - 1;
    }

    /// <summary>Finds the free minimum. H and c are fixed from here on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start()
    {
        basis.AsSpan(0, Count * Count).Clear();
        for (int end = Count, first = end - 1, i = first; i >= 0; i--)
        {
            first = Math.Min(first, hessian.AsSpan(i * stride, i + 1).IndexOfAnyExcept(0d));
            if (i > first)
                continue;
            InvertBlock(first, end - first);
            (end, first) = (first, first - 1);
        }
        x.AsSpan(0, Count).Clear();
        for (int j = 0; j < Count; j++)
        {
            Span<double> column = Column(j);
            double sum = 0;
            for (int i = 0; i <= j; i++)
                sum += column[i] * slopes[i];
            AddScaled(x, -sum, column);
        }
    }

    /// <summary>Goes on until every row is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve()
    {
        Span<Row> all = CollectionsMarshal.AsSpan(rows);
        for (int budget = 20 + (5 * all.Length); budget > 0; budget--)
        {
            (int worst, double worstBy) = (-1, 0);
            for (int row = 0; row < all.Length; row++)
            {
                if (!all[row].IsSettled
                    && Violation(all[row]) is var by
                    && by > all[row].Tolerance
                    && by * all[row].Urgency > worstBy)
                    (worst, worstBy) = (row, by * all[row].Urgency);
            }
            if (worst < 0)
                return;
            TakeIn(all, worst);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        target = target[..source.Length];
        int i = 0;
        for (; i <= source.Length - Vector<double>.Count; i += Vector<double>.Count)
            (Vector.LoadUnsafe(ref target[i]) + (Vector.LoadUnsafe(in source[i]) * factor)).StoreUnsafe(ref target[i]);
        for (; i < source.Length; i++)
            target[i] += source[i] * factor;
    }

    private Span<double> Column(int j) => basis.AsSpan(j * Count, Count);

    private ReadOnlySpan<Term> TermsOf(in Row row) => CollectionsMarshal.AsSpan(terms).Slice(row.First, row.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Violation(in Row row)
    {
        double sum = -row.Bound;
        foreach (Term term in TermsOf(row))
            sum += term.Factor * x[term.Variable];
        return sum;
    }

    /// <summary>With H = L L' on a diagonal block, J there is the inverse of L'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InvertBlock(int first, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                block[(j * size) + i] = hessian[((first + i) * stride) + first + j];
        }

        // Cholesky by columns, in place. Blocks are tiny and very many, so a library's call would cost more than its work.
        for (int j = 0; j < size; j++)
        {
            Span<double> own = block.AsSpan((j * size) + j, size - j);
            own[0] = own[0] > 0 ? Math.Sqrt(own[0]) : throw new InvalidOperationException("The Hessian is not definite.");
            for (int i = 1; i < own.Length; i++)
                own[i] /= own[0];
            for (int i = 1; i < own.Length; i++)
                AddScaled(block.AsSpan(((j + i) * size) + j + i, own.Length - i), -own[i], own[i..]);
        }
        for (int j = 0; j < size; j++)
        {
            Span<double> column = Column(first + j).Slice(first, j + 1);
            double inverse = 1 / block[(j * size) + j];
            column[j] = inverse;
            for (int k = 0; k < j; k++)
            {
                if (block[(k * size) + j] != 0)
                    AddScaled(column, -block[(k * size) + j] * inverse, Column(first + k).Slice(first, k + 1));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeIn(Span<Row> all, int index)
    {
        ref Row row = ref all[index];
        row.IsSettled = true;
        while (true)
        {
            double outside = Project(row), partial = double.PositiveInfinity;
            int leaving = -1;
            Pivots++;
            for (int i = q - 1; i >= 0; i--)
            {
                r[i] /= upper[(i * Count) + i];
                AddScaled(r, -r[i], upper.AsSpan(i * Count, i));
                if (r[i] > 0 && all[active[i]].Multiplier < partial * r[i])
                    (partial, leaving) = (all[active[i]].Multiplier / r[i], i);
            }
            double full = outside > 0 ? Math.Max(0, Violation(row)) / outside : double.PositiveInfinity,
                step = Math.Min(partial, full);

            // Only rounding can make a row impossible; it is left as nearly kept.
            if (double.IsInfinity(step))
                return;
            if (outside > 0)
                AddScaled(x, -step, z.AsSpan(0, Count));
            for (int i = 0; i < q; i++)
                all[active[i]].Multiplier = Math.Max(0, all[active[i]].Multiplier - (step * r[i]));
            row.Multiplier += step;
            if (full <= partial)
            {
                Activate(index, outside);
                return;
            }
            (all[active[leaving]].IsSettled, all[active[leaving]].Multiplier) = (false, 0);
            Release(leaving);
        }
    }

    /// <summary>Finds d and z, starts r, and gives the squared length of d's part outside the active rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Project(in Row row)
    {
        ReadOnlySpan<Term> entries = TermsOf(row);
        double whole = 0, outside = 0;
        z.AsSpan(0, Count).Clear();
        for (int j = 0; j < Count; j++)
        {
            Span<double> column = Column(j);
            double sum = 0;
            foreach (Term term in entries)
                sum += term.Factor * column[term.Variable];
            d[j] = r[j] = sum;
            whole += sum * sum;
            if (j < q || sum == 0)
                continue;
            outside += sum * sum;
            AddScaled(z, sum, column);
        }
        return outside > Dependence * whole ? outside : 0;
    }

    /// <summary>A Householder reflection gathers d's outside part in one column. Those that the row misses stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Activate(int row, double outside)
    {
        int pivot = q;
        for (int j = q + 1; j < Count; j++)
            pivot = Math.Abs(d[j]) > Math.Abs(d[pivot]) ? j : pivot;
        Span<double> front = Column(q), largest = Column(pivot);
        for (int i = 0; i < Count && pivot != q; i++)
            (front[i], largest[i]) = (largest[i], front[i]);
        (d[q], d[pivot]) = (d[pivot], d[q]);

        double length = Math.CopySign(Math.Sqrt(outside), d[q]);
        AddScaled(z, length, front);
        d[q] += length;
        double scale = -1 / (length * d[q]);
        for (int j = q; j < Count; j++)
        {
            if (d[j] != 0)
                AddScaled(Column(j), scale * d[j], z.AsSpan(0, Count));
        }
        d[q] = -length;
        d.AsSpan(0, q + 1).CopyTo(upper.AsSpan(q * Count));
        active[q++] = row;
    }

    /// <summary>Drops an active row; Givens rotations make R triangular again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Release(int place)
    {
        q--;
        Array.Copy(active, place + 1, active, place, q - place);
        Array.Copy(upper, (place + 1) * Count, upper, place * Count, (q - place) * Count);
        for (int j = place; j < q; j++)
        {
            double a = upper[(j * Count) + j], b = upper[(j * Count) + j + 1], length = Math.Sqrt((a * a) + (b * b));
            double cos = a / length, sin = b / length;
            for (int at = (j * Count) + j; at < q * Count; at += Count)
                (upper[at], upper[at + 1]) = (
                    (cos * upper[at]) + (sin * upper[at + 1]), (cos * upper[at + 1]) - (sin * upper[at]));
            Span<double> left = Column(j), right = Column(j + 1);
            for (int i = 0; i < left.Length; i++)
                (left[i], right[i]) = ((cos * left[i]) + (sin * right[i]), (cos * right[i]) - (sin * left[i]));
        }
    }

    private struct Row
    {
        public int First, Length;
        public double Bound, Tolerance, Urgency, Multiplier;

        /// <summary>Active, or given up on.</summary>
        public bool IsSettled;
    }
}
