// Gaussian elimination of a sparse complex matrix with a symmetric pattern, in the order of its rows and without pivoting.
//
//   link   a row j and a later row i that it touches, at first or by fill-in
//
// Eliminating j leaves d = 1 / a_jj on the diagonal, and on each link L = -a_ij d and U = -a_ji d. A solve is then
// x_i += L x_j over the links in order, x_j *= d, and x_j += U x_i over the links in reverse. For the transpose, L and U swap.

using System.Numerics;

namespace Headroom.Numerics;

internal sealed class SparseFactors
{
    private readonly int[] starts, later;

    /// <param name="touched">By row, the later rows that it shares an entry with, in any order. The lists are used up.</param>
    public SparseFactors(List<int>[] touched)
    {
        (Size, starts) = (touched.Length, new int[touched.Length + 1]);
        List<int> all = [];
        foreach ((int row, List<int> own) in touched.Index())
        {
            own.Sort();
            foreach (int other in own)
            {
                if (all.Count > starts[row] && all[^1] == other)
                    continue;
                all.Add(other);
                if (other != own[0])
                    touched[own[0]].Add(other);
            }
            starts[row + 1] = all.Count;
        }
        (later, Values) = ([.. all], new Complex[Size + (2 * all.Count)]);
    }

    public int Size { get; }

    /// <summary>By <see cref="Slot"/>: the matrix, and the factors of the rows that have been eliminated.</summary>
    public Complex[] Values { get; }

    /// <summary>
    /// The rows that a row's links lead to, in ascending order. The first is its parent in the elimination tree.
    /// </summary>
    public ReadOnlySpan<int> Later(int row) => later.AsSpan(starts[row]..starts[row + 1]);

    /// <summary>Of an entry of the pattern.</summary>
    public int Slot(int row, int column) => row == column ? row
        : row > column ? Size + (2 * (starts[column] + Later(column).BinarySearch(row)))
        : Slot(column, row) + 1;

    /// <summary>All rows below it in the elimination tree must have been eliminated.</summary>
    public void Eliminate(int pivot)
    {
        Complex inverse = Values[pivot] = Values[pivot].Inverse();
        ReadOnlySpan<int> rows = Later(pivot);
        Span<Complex> links = Values.AsSpan(Size + (2 * starts[pivot]), 2 * rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            links[2 * i] *= -inverse;
            for (int j = 0; j < rows.Length; j++)
                Values[Slot(rows[i], rows[j])] += links[2 * i] * links[(2 * j) + 1];
        }
        for (int j = 0; j < rows.Length; j++)
            links[(2 * j) + 1] *= -inverse;
    }

    /// <summary>In place, once all rows have been eliminated.</summary>
    public void Solve(Span<Complex> x)
    {
        for (int row = 0; row < Size; row++)
        {
            for (int link = starts[row]; link < starts[row + 1]; link++)
                x[later[link]] += Values[Size + (2 * link)] * x[row];
        }
        for (int row = Size - 1; row >= 0; row--)
        {
            x[row] *= Values[row];
            for (int link = starts[row]; link < starts[row + 1]; link++)
                x[row] += Values[Size + (2 * link) + 1] * x[later[link]];
        }
    }
}
