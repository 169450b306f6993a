using Headroom.Planning.Capacities;
using Headroom.Planning.Wire;

namespace Headroom.Planning.Workflow;

/// <summary>
/// A capacity map as jobs: one for each group of buses, one for the limits that are already broken, and then any draws.
/// </summary>
internal sealed class CapacityWorkflow : SingleRound
{
    private const int Format = 1;

    /// <param name="study">Its network must be radial as it is switched.</param>
    /// <param name="saved">Null at the beginning.</param>
    /// <exception cref="InvalidDataException">The checkpoint is from a later release.</exception>
    public CapacityWorkflow(Study study, Checkpoint? saved)
        : base(round: 1, JobsOf(study))
    {
        // Another release may have grouped the buses otherwise, or told less of each. Such a group is searched again.
        foreach (Answer answer in saved is null ? [] : AnswersIn(saved))
        {
            if (Jobs.ElementAtOrDefault((int)answer.Index)?.Capacity is { } work
                && work.Buses.SequenceEqual(answer.Capacity.Buses.Where(bus => bus.ByLimit.Count > 0).Select(bus => bus.Bus))
                && work.Draws.SequenceEqual(answer.Capacity.Totals.Select(total => total.Bus)))
                Accept(answer);
        }
    }

    public override StudyProgress Progress => new("finding capacities", 0, 0, 0, (double)Answers.Count / Jobs.Count, []);

    /// <summary>The map that a finished workflow has left.</summary>
    public static CapacityMap MapOf(Study study, Checkpoint last)
    {
        CapacityData[] parts = [.. AnswersIn(last).Select(answer => answer.Capacity)];
        return new CapacityMap(
            study,
            [.. parts.SelectMany(part => part.Buses).Select(CapacityMessages.Read).OrderBy(bus => bus.Bus)],
            [.. parts.SelectMany(part => part.AlreadyBroken).Select(CapacityMessages.Read)])
        {
            Totals = [.. parts.SelectMany(part => part.Totals).Select(CapacityMessages.ReadTotal)],
        };
    }

    public static CapacityData Run(CapacityMapper mapper, CapacityWork work, CancellationToken cancellation) =>
        work.Buses.Count > 0
            ? new() { Buses = { mapper.Search(work.Buses, cancellation).Select(CapacityMessages.Write) } }
        : work.Draws.Count > 0
            ? new() { Totals = { work.Draws.Zip(mapper.Spreads.Find(work.Draws, cancellation), CapacityMessages.Write) } }
            : new() { AlreadyBroken = { mapper.Survey(cancellation).Select(CapacityMessages.Write) } };

    public override Checkpoint Checkpoint() => new() { Format = Format, Round = Round, Waiting = { Answers } };

    private static IEnumerable<Job> JobsOf(Study study)
    {
        CapacityMapper mapper = new(study);
        return mapper.Groups().Append([]).Select(buses => new CapacityWork { Buses = { buses } })
            .Concat(mapper.Spreads.Groups().Select(draws => new CapacityWork { Draws = { draws } }))
            .Select(work => new Job { Capacity = work });
    }

    private static Answer[] AnswersIn(Checkpoint saved) => saved.Format <= Format
        ? [.. saved.Waiting]
        : throw new InvalidDataException(
            $"The capacities were saved in format {saved.Format} by a later release; this one reads up to format {Format}.");
}
