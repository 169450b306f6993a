using Headroom.Planning.Assessment;
using Headroom.Planning.Courses.Wire;
using Headroom.Planning.Results;
using Headroom.Search.Fronts;

namespace Headroom.Planning.Courses;

/// <summary>Counts a search's generations, keeps a bounded history of them, and says when the front has stopped improving.</summary>
internal sealed class Convergence(SearchData data, int? generations)
{
    private const int MostRecords = 128, OutlinePoints = 12;

    /// <summary>Generations without progress that end a search: with one objective, progress comes in rare jumps.</summary>
    private const int FrontPatience = 10, SinglePatience = 60;

    public int Generation => data.Generation;

    public bool IsOver => Generation >= (generations ?? data.ImprovedAt + Patience);

    /// <summary>The share of the search that is done, if nothing more improves.</summary>
    public double Fraction => Math.Min(1, (double)Generation / Math.Max(1, generations ?? data.ImprovedAt + (2 * Patience)));

    private int Patience => data.History is [.., { Outline: [{ Values.Count: > 1 }, _, ..] }] ? FrontPatience : SinglePatience;

    /// <summary>Each generation's hypervolume is that of its outline, on the scale of the last.</summary>
    public static IReadOnlyList<GenerationRecord> History(SearchData data)
    {
        static double[][] Outline(GenerationData record) => [.. record.Outline.Select(Translation.ToArray)];
        double[][] last = data.History.Count > 0 ? Outline(data.History[^1]) : [];
        return [.. data.History.Select(record => Outline(record) is { Length: > 0 } points && last.Length > 0
            ? new GenerationRecord(record.Generation, record.Evaluations, record.FrontSize, Ideal(points), Volume(points, last))
            : new GenerationRecord(record.Generation, record.Evaluations, 0, [], 0))];
    }

    /// <param name="before">The feasible front before the generation.</param>
    /// <param name="after">The feasible front after it.</param>
    /// <param name="violatesLess">Whether the least violation fell.</param>
    /// <param name="evaluations">So far.</param>
    public void Record(double[][] before, double[][] after, bool violatesLess, long evaluations)
    {
        data.Generation++;
        if (before.Length > 0)
        {
            data.Gain += after[0].Length == 1
                ? (before[0][0] - after[0][0]) / Math.Max(1e-9, Math.Abs(after[0][0]))
                : 1 - (Volume(before, after) / Volume(after, after));
        }

        // What counts as progress grows with the effort spent, so that a front that creeps for ever still ends.
        double age = Generation / (4.0 * Patience), enough = 2e-4 * (1 + (age * age * age * age));
        if (violatesLess || data.Gain > enough || (before.Length == 0 && after.Length > 0))
            (data.ImprovedAt, data.Gain) = (Generation, 0);

        if (data.History.Count >= MostRecords)
            data.History.Become(data.History.Where((record, index) => index == 0 || record.Generation - data.History[index - 1].Generation > Generation / 32 || index % 2 == 0));
        GenerationData record = new() { Generation = Generation, Evaluations = evaluations, FrontSize = after.Length };
        record.Outline.AddRange(Thinning.Thin(after, OutlinePoints).Select(index => after[index].ToData()));
        data.History.Add(record);
    }

    /// <summary>The front moved for another reason than the search, which gets a little longer to follow it.</summary>
    public void Disturb() => data.ImprovedAt = Math.Max(data.ImprovedAt, Generation - (Patience / 2));

    private static double[] Ideal(double[][] points) => [.. points[0].Select((_, index) => points.Min(point => point[index]))];

    /// <summary>With the objectives scaled to another front's range, up to a tenth beyond its worst values.</summary>
    private static double Volume(double[][] points, double[][] scale)
    {
        double[] ideal = Ideal(scale);
        double[] ranges = [.. ideal.Select((best, index) => Math.Max(scale.Max(point => point[index]) - best, Math.Max(1e-9, Math.Abs(best) / 100)))];
        return Hypervolume.Of(
            points.Select(point => point.Select((value, index) => (value - ideal[index]) / ranges[index] / 1.1).ToArray()), [.. ideal.Select(_ => 1.0)]);
    }
}
