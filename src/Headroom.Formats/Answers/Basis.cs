namespace Headroom.Formats.Answers;

/// <summary>The scenarios that an answer rests on, in a sentence.</summary>
internal static class Basis
{
    /// <summary>A series that spans fewer days than this is no year.</summary>
    private const int DaysOfAYear = 360;

    public static string Of(Study study)
    {
        ScenarioTable table = study.Scenarios.Table;
        string madeUp = study.Provenance.IsSynthetic ? "synthetic " : "";
        string rows = table.Times switch
        {
            [var first, .., var last] when (last - first).TotalDays >= DaysOfAYear =>
                $"{Words.Count(table.Count, "time step")} of a {madeUp}{((last - first).TotalDays > 366 ? "series" : "year")}",
            [var first, .., var last] => $"{Words.Count(table.Count, $"{madeUp}time step")} in "
                + $"{Words.Count((last - first).Days + 1, "day")}, scaled up to a year",
            _ when table.Profiles.Count == 0 => "one scenario at nominal load, as if it lasted all year",
            _ => $"{Words.Count(table.Count, $"{madeUp}scenario")}, weighted to stand for a year",
        };
        string drawn = study.Scenarios.Sample is { } sample ? $"{Words.Count(sample.Count, "sample")} drawn from " : "";
        return $"The figures rest on {drawn}{rows}{(study.Provenance.IsSynthetic ? ": made up, not measured" : "")}."
            + (study.Contingencies is null ? " Outages were not studied." : "");
    }
}
