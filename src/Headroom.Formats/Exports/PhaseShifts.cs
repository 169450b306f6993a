using Headroom.Grid.Networks;
using Headroom.Numerics;

namespace Headroom.Formats.Exports;

/// <summary>A balanced flow depends only on what the shifts around a loop, or between two sources, add up to.</summary>
internal static class PhaseShifts
{
    /// <summary>
    /// With no more than that sum left, on a branch that has a shift or on a source. Other tools start their iterations from
    /// equal angles, and do not find their way across 150 degrees.
    /// </summary>
    public static Network WithLeastShifts(this Network network)
    {
        IReadOnlyList<Branch> branches = network.Branches;
        DisjointSets joined = new(network.Buses.Count);
        ILookup<int, Branch> tree = branches.Where(branch => branch.Closed).OrderBy(branch => branch.ShiftDegrees != 0)
            .Where(branch => joined.Join(branch.From, branch.To))
            .SelectMany(branch => new[] { (Bus: branch.From, branch), (Bus: branch.To, branch) })
            .ToLookup(end => end.Bus, end => end.branch);
        double?[] degrees = new double?[network.Buses.Count];
        Queue<int> queue = new();
        foreach (Source source in network.Sources.Where(source => degrees[source.Bus] is null))
        {
            degrees[source.Bus] = source.AngleDegrees;
            for (queue.Enqueue(source.Bus); queue.TryDequeue(out int bus);)
            {
                foreach (Branch branch in tree[bus].Where(branch => degrees[branch.From + branch.To - bus] is null))
                {
                    degrees[branch.From + branch.To - bus] = degrees[bus] + ((bus == branch.From ? -1 : 1) * branch.ShiftDegrees);
                    queue.Enqueue(branch.From + branch.To - bus);
                }
            }
        }

        static double Wrapped(double? angle) => Math.Round(Math.IEEERemainder(angle ?? 0, 360), 9) + 0;
        Branch Least(Branch line) =>
            (line.Closed ? Wrapped(line.ShiftDegrees + degrees[line.To] - degrees[line.From]) : 0) is var shift
            ? line with { ShiftDegrees = shift, IsTransformer = line.IsTransformer || shift != 0 }
            : line;
        return network with
        {
            Branches = [.. branches.Select(branch => branch.WithEachLine(Least))],
            Sources = [.. network.Sources.Select(source =>
                source with { AngleDegrees = Wrapped(source.AngleDegrees - degrees[source.Bus]) })],
        };
    }
}
