using Headroom.Numerics;

namespace Headroom.Search;

/// <summary>Genes lie in [0, 1]. Where <c>Choices</c> is 0 a gene is continuous; k makes it choice floor(gene k) of k.</summary>
internal sealed record GeneSpace(int[] Choices)
{
    public int Length => Choices.Length;

    public static int ChoiceOf(double gene, int choices) => Math.Min((int)(gene * choices), choices - 1);

    /// <summary>The gene in the middle of a choice's interval.</summary>
    public static double GeneOf(int choice, int choices) => (choice + 0.5) / choices;

    public bool IsChoice(int gene) => Choices[gene] > 0;

    public double[] Draw(SeededRandom random) =>
        [.. Choices.Select(k => k > 0 ? GeneOf(random.Next(k), k) : random.NextDouble())];

    /// <summary>Whether two genomes make the same choices, and no continuous gene differs by more than the tolerance.</summary>
    public bool Alike(double[] a, double[] b, double tolerance = 0)
    {
        for (int i = 0; i < Length; i++)
        {
            if (IsChoice(i) ? ChoiceOf(a[i], Choices[i]) != ChoiceOf(b[i], Choices[i]) : Math.Abs(a[i] - b[i]) > tolerance)
                return false;
        }
        return true;
    }
}
