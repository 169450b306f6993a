using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Scheduling;

/// <summary>
/// Finds a batch that kills its process, and blames no other. Such a batch is never answered, so its study stands still at
/// it. After two deaths at one place, the study's batches run one at a time, each alone on its node and noted in the
/// journal first. Two deaths there end the study. Those that only shared a node with it pass their trials, and go on.
/// </summary>
internal sealed class CrashWatch
{
    private const int DeathsBeforeTrial = 2, DeathsAlone = 2;

    /// <summary>A coordinator that died itself does not know which batch was running, so it tries this many.</summary>
    private const int BlindTrials = 32;

    private readonly CrashRecord record;

    /// <param name="journalled">What the last coordinator left; null where it stopped in good order.</param>
    /// <param name="node">The node of this one.</param>
    /// <param name="process">Differs at each start of a node's process.</param>
    /// <exception cref="BatchException">A batch has killed its last process.</exception>
    public CrashWatch(CrashRecord? journalled, string node, long process)
    {
        record = journalled?.Clone() ?? new CrashRecord();
        if (journalled is not null && journalled.CoordinatorProcess != process)
            Died(journalled.CoordinatorNode, BlindTrials);
        (record.CoordinatorNode, record.CoordinatorProcess, record.TrialNode) = (node, process, "");
    }

    public bool WantsTrials => record.Trials > 0;

    /// <summary>Where the batch runs alone; empty where it does not.</summary>
    public string TrialNode { get => record.TrialNode; set => record.TrialNode = value; }

    public CrashRecord Record() => record.Clone();

    /// <summary>Notes the study's first batch without an answer.</summary>
    public void StandsAt(long round, long index)
    {
        // A round whose answers are not journalled begins again after a crash, and comes back to the same place.
        if ((round, index).CompareTo((record.Round, record.Index)) <= 0)
            return;
        (record.Round, record.Index, record.Deaths, record.DeathsAlone, record.TrialNode) = (round, index, 0, 0, "");
        record.Trials = Math.Max(0, record.Trials - 1);
    }

    /// <summary>Notes that a node has died, or fallen silent, with that batch in hand.</summary>
    /// <exception cref="BatchException">The batch has killed its last process.</exception>
    public void Died(string node) => Died(node, trials: 1);

    private void Died(string node, int trials)
    {
        if (record.TrialNode != node)
        {
            if (++record.Deaths >= DeathsBeforeTrial)
                record.Trials = Math.Max(record.Trials, trials);
            return;
        }
        record.TrialNode = "";
        if (++record.DeathsAlone >= DeathsAlone)
        {
            throw new BatchException(
                $"A batch of round {record.Round} keeps killing the node that runs it, last {node}, where nothing else was "
                + "running. Look in that node's log, and in the system's for a kill for want of memory. Give the nodes more "
                + "memory or make the study smaller, and retry it.");
        }
    }
}
