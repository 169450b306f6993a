using Headroom.Formats.Studies;
using Headroom.Report.Wording;

namespace Headroom.Report.Campaigns;

/// <summary>What the report of any campaign says of its studies.</summary>
internal static class CampaignWords
{
    public static string Subtitle(IReadOnlyList<string> keys, int studies) =>
        $"{Words.Count(studies, "study")} · varying {Words.List(keys)}";

    public static string Settings(IReadOnlyList<string> keys, IReadOnlyList<string> values) =>
        Words.List(keys.Zip(values, (key, value) => $"{key} = {value}"));

    public static string Failure(IReadOnlyList<string> keys, int number, StudyCase study, string? cause) =>
        $"Study {number}, with {Settings(keys, study.Values)}, has no result: {cause}";

    /// <summary>What varies, and then those of each study's facts that hold for all.</summary>
    public static FactGroup[] Facts(IReadOnlyList<string> keys, IReadOnlyList<StudyCase> cases, FactGroup[][] studies) =>
    [
        new(
            "What varies",
            [
                .. keys.Select((key, index) => $"{key}: {Words.List(cases.Select(study => study.Values[index]).Distinct())}."),
                "The rest of this list holds for every study. Each study's own report gives all its inputs.",
            ]),
        .. studies.FirstOrDefault([])
            .Select((group, at) =>
                group with { Facts = [.. group.Facts.Where(fact => studies.All(study => study[at].Facts.Contains(fact)))] })
            .Where(group => group.Facts.Count > 0),
    ];
}
