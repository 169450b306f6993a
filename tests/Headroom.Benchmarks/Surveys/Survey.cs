using Headroom.Benchmarks.Studies;

namespace Headroom.Benchmarks.Surveys;

/// <summary>Fifty seeded studies, ten kinds at five sizes, which show where time grows faster than the question does.</summary>
internal static class Survey
{
    /// <summary>A week.</summary>
    private const int Hours = 168;

    private const int Outliers = 5;

    /// <summary>The last two are ten times apart.</summary>
    private static readonly int[] Sizes = [30, 100, 300, 1000, 10_000];

    public static void Run(Bench bench)
    {
        List<(StudyKind Kind, Measured[] BySize, Measured Longer)> all = [];
        Bench.Header(["processor seconds", .. Sizes.Select(buses => $"{buses:N0} buses"), $"{Sizes[^2]:N0} buses, ten weeks"]);
        foreach (StudyKind kind in StudyKind.All.Where(kind => bench.Wants(kind.Name)))
        {
            all.Add((kind, Array.ConvertAll(Sizes, buses => kind.Run(buses, Hours)), kind.Run(Sizes[^2], 10 * Hours)));
            Bench.Row([kind.Name, .. all[^1].BySize.Append(all[^1].Longer).Select(run => $"{run.ProcessorSeconds:0.0}")]);
        }

        Bench.Header("times as much", "time: ten times the feeders", "memory", "time: ten times the hours", "memory", "most MB");
        foreach ((StudyKind kind, Measured[] bySize, Measured longer) in all)
        {
            string[] Ratios(Measured run) =>
                [$"{run.ProcessorSeconds / bySize[^2].ProcessorSeconds:0.0}", $"{run.PeakMb / bySize[^2].PeakMb:0.0}"];
            Bench.Row([kind.Name, .. Ratios(bySize[^1]), .. Ratios(longer), $"{Math.Max(bySize[^1].PeakMb, longer.PeakMb):0}"]);
        }

        double Median(int size) => all.Select(each => each.BySize[size].ProcessorSeconds).Order().ElementAt(all.Count / 2);
        Bench.Header("outlier", "buses", "times the median at that size");
        foreach ((string name, int buses, double ratio) in all
            .SelectMany(each => each.BySize.Select((run, size) =>
                (each.Kind.Name, Sizes[size], Ratio: run.ProcessorSeconds / Median(size))))
            .OrderByDescending(each => each.Ratio).Take(Outliers))
            Bench.Row(name, $"{buses:N0}", $"{ratio:0.0}");
    }
}
