namespace Headroom.Search;

/// <summary>A search that proposes genomes and is told their scores. It evaluates nothing itself.</summary>
internal interface IOptimiser
{
    /// <summary>Every scored point that the method remembers. The best ones are among them, and some may repeat.</summary>
    IReadOnlyList<Individual> Members { get; }

    /// <summary>One genome per place in the population. Until <see cref="Tell"/>, asking again gives the same ones.</summary>
    IReadOnlyList<double[]> Ask();

    /// <summary>Closes a generation with the scores of what was asked, in that order. Genes may come back repaired.</summary>
    void Tell(IReadOnlyList<Individual> told);

    /// <summary>Takes in any number of points that were found elsewhere, at any time.</summary>
    void Adopt(IReadOnlyList<Individual> found);

    /// <summary>Replaces <see cref="Members"/>, in order, after the problem changed.</summary>
    void Rescore(IReadOnlyList<Individual> members);

    /// <summary>A method built on this state and the same setup goes on with the same bits.</summary>
    SearchState Save();
}
