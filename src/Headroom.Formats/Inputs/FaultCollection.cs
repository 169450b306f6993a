namespace Headroom.Formats.Inputs;

internal static class FaultCollection
{
    /// <summary>Faults of one kind as one: the first, with how many more there are and where the next are.</summary>
    /// <param name="faults">Of one kind. None give none.</param>
    /// <param name="noun">What each is about, such as "row".</param>
    public static IReadOnlyList<Fault> AsOne(this IEnumerable<Fault> faults, string noun)
    {
        const int Placed = 3;
        List<Fault> first = [];
        int count = 0;
        foreach (Fault fault in faults)
        {
            if (count++ <= Placed)
                first.Add(fault);
        }
        if (count <= 1)
            return first;
        string[] places = [.. first.Select(fault => fault.Place).Distinct().Skip(1)];
        string where = places.Length == 0 ? "" : $" ({string.Join("; ", places)}{(count > first.Count ? "; ..." : "")})";
        Fault all = first[0].AndMore(count - 1, noun);
        return [all with { Cause = all.Cause + where }];
    }

    /// <summary>A fault that stands for so many more of its kind.</summary>
    public static Fault AndMore(this Fault first, int more, string noun) =>
        more == 0 ? first : first with { Cause = $"{first.Cause}; likewise {Words.Count(more, $"more {noun}")}" };

    /// <summary>Each finding once. One that only some studies of a campaign have names the first of them.</summary>
    public static IEnumerable<Fault> Merged(IReadOnlyList<(string Label, IReadOnlyList<Fault> Found)> studies) =>
        studies.SelectMany(study => study.Found.Distinct().Select(fault => (study.Label, Fault: fault)))
            .GroupBy(each => each.Fault, each => each.Label)
            .Select(same =>
                same.Count() == studies.Count ? same.Key : same.Key with { Cause = $"{same.Key.Cause} (with {same.First()})" });

    /// <summary>Runs one step of reading. If it fails, its faults join the others, and it gives null.</summary>
    public static T? Collect<T>(this List<Fault> faults, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException exception)
        {
            faults.AddRange(exception.Faults);
            return null;
        }
    }
}
