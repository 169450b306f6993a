namespace Headroom.Search;

/// <summary>Objectives are minimised. A violation of 0 is feasible, and less violation beats any objectives.</summary>
internal sealed record Score(double[] Objectives, double Violation)
{
    public bool IsFeasible => Violation <= 0;

    public bool Dominates(Score other) =>
        Violation != other.Violation ? Violation < other.Violation : Dominates(Objectives, other.Objectives);

    public static bool Dominates(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        bool better = false;
        for (int i = 0; i < a.Length; i++)
        {
            if (a[i] > b[i])
                return false;
            better |= a[i] < b[i];
        }
        return better;
    }

    public bool SameAs(Score other) => Violation == other.Violation && Objectives.AsSpan().SequenceEqual(other.Objectives);
}

/// <summary>A genome and its score. The arrays are shared between lists, so nobody writes to them.</summary>
internal sealed record Individual(double[] Genes, Score Score);
