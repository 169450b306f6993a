using System.Collections.Concurrent;
using Headroom.Cluster.Submissions;
using Headroom.Planning.Wire;

namespace Headroom.Cluster.Workers;

/// <summary>Solves the jobs of one study. It may keep caches, so it serves one worker at a time.</summary>
internal delegate Answer Solver(Job job, CancellationToken token);

/// <summary>What a node keeps of one study between batches. Workers take a solver from here, and put it back.</summary>
internal sealed class SolverCache
{
    public ConcurrentStack<Solver> Idle { get; } = new();

    /// <summary>Held so that the node does not read it again.</summary>
    public Submission? Submission { get; set; }

    /// <summary>Lets go of all but so many idle solvers.</summary>
    public void Trim(int solvers)
    {
        while (Idle.Count > solvers)
            Idle.TryPop(out _);
        if (solvers == 0)
            Submission = null;
    }
}
