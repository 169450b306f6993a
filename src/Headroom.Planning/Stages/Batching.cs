namespace Headroom.Planning.Stages;

/// <summary>Cuts an island's generation into batches of about the same counted effort.</summary>
internal sealed class Batching(Study study)
{
    /// <summary>This gives the chains about five times the population's evaluations.</summary>
    private const int MovesPerMember = 5;

    /// <summary>Where moves are cheap, a chain makes at most this many times the usual number.</summary>
    private const int LongestChain = 3;

    /// <summary>Designs in a batch: before anything is known of their effort, and at the most.</summary>
    private const int FirstDesigns = 3, MostDesigns = 50;

    /// <summary>About those of a generation of all islands.</summary>
    public static double Evaluations(Study study) => (1.0 + MovesPerMember) * study.Search.Population * study.Search.Islands;

    public int Chains => Math.Max(1, study.Search.Population * MovesPerMember / UsualMoves);

    /// <summary>The first so many chains anneal. With several objectives, the others work on the whole front.</summary>
    public int Walkers => study.Objectives.Count == 1 ? Chains : Chains / 3;

    /// <summary>One optimum is reached by depth, and a front by breadth.</summary>
    private int UsualMoves => study.Objectives.Count == 1 ? 40 : 20;

    /// <summary>A chain ends at whichever it reaches first.</summary>
    public (int Moves, long Effort) ChainLength(Pace pace) =>
        Effort(pace) is > 0 and var effort ? (LongestChain * UsualMoves, (long)effort) : (UsualMoves, long.MaxValue);

    public int Designs(Pace pace) =>
        Effort(pace) is > 0 and var effort ? (int)Math.Clamp(effort / pace.Breed, 1, MostDesigns) : FirstDesigns;

    /// <summary>That of an average chain of the usual length; 0 until every kind of turn has been measured.</summary>
    private double Effort(Pace pace) =>
        pace.Breed == 0 || (Walkers > 0 && pace.Anneal == 0) || (Walkers < Chains && pace.Fill == 0)
            ? 0
            : UsualMoves * ((Walkers * pace.Anneal) + ((Chains - Walkers) * pace.Fill)) / Chains;
}
