using Headroom.Formats.Results;
using Headroom.Report.Pages;
using Headroom.Report.Wording;

namespace Headroom.Report.Campaigns;

/// <summary>The data of a campaign's report; Scripts/data.d.ts is its other half.</summary>
internal sealed record CampaignView(string Name, string Subtitle, IReadOnlyList<string> Keys, IReadOnlyList<MemberView> Members)
{
    public required bool IsEvaluation { get; init; }

    public required string Headline { get; init; }

    public required IReadOnlyList<string> Outcome { get; init; }

    /// <summary>Why each study that has no result failed.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>Those of any study.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The bus ids of each distinct network.</summary>
    public required IReadOnlyList<string[]> BusLists { get; init; }

    /// <summary>Those of any study, the objectives first.</summary>
    public required IReadOnlyList<Quantity> Metrics { get; init; }

    public required IReadOnlyList<Quantity> Objectives { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    public static CampaignView Of(string name, Comparison comparison)
    {
        IReadOnlyList<string> keys = comparison.VariedKeys;
        List<MemberView> members = [];
        List<string[]> busLists = [];
        List<string> failures = [];
        foreach ((int index, ComparisonRow row) in comparison.Rows.Index())
        {
            if (row.Outcome.Result is not { } result)
            {
                failures.Add(CampaignWords.Failure(keys, index + 1, row.Outcome.Case, row.Outcome.Failure));
                continue;
            }
            string[] buses = [.. result.Study.Network.Buses.Select(bus => bus.Id)];
            if (!busLists.Exists(buses.SequenceEqual))
                busLists.Add(buses);
            members.Add(MemberView.Of(index + 1, row, result, busLists.FindIndex(buses.SequenceEqual)));
        }

        StudyResult[] results = [.. comparison.Rows.Select(row => row.Outcome.Result).OfType<StudyResult>()];
        Study[] studies = [.. comparison.Rows.Select(row => row.Outcome.Case.Study)];
        string currency = studies.Select(study => study.Costs.Currency).Distinct().ToArray() is [var shared] ? shared : "";
        Quantity[] objectives =
            [.. studies.SelectMany(study => study.Objectives).Select(aim => Quantity.Of(aim, currency)).Distinct()];
        IEnumerable<Quantity> metrics = results
            .SelectMany(result => result.RecommendedPlan.Metrics.Values.Keys)
            .Order()
            .Select(metric => Quantity.Of(metric, currency));
        // One plan is followed through all studies, also past its limits.
        MemberView[] rivals = [.. members.Where(member => member.Feasible || comparison.IsEvaluation)];
        string[] best = [.. objectives.Select(objective => Best(keys, rivals, objective)).OfType<string>()];
        string feasibility = Feasibility(members, comparison.IsEvaluation);
        string[] answer = (comparison.IsEvaluation, best.Length) switch
        {
            (true, _) when members.Count == 0 => ["No study has a result."],
            (true, _) => [feasibility, .. best],
            (_, 0) => ["No study found a plan that keeps the limits."],
            _ => [.. best, feasibility],
        };
        return new CampaignView(name, CampaignWords.Subtitle(keys, studies.Length), keys, members)
        {
            IsEvaluation = comparison.IsEvaluation,
            Headline = answer[0],
            Outcome = answer[1..],
            Notes = failures,
            Warnings = [.. comparison.Rows.SelectMany(row => row.Outcome.Case.Study.Warnings).Distinct()],
            BusLists = busLists,
            Metrics =
            [
                .. objectives.Union(metrics),
                .. objectives.Length > 1 && !comparison.IsEvaluation ? [MemberView.Hypervolume] : Array.Empty<Quantity>(),
            ],
            Objectives = objectives,
            Facts = CampaignWords.Facts(
                keys, [.. comparison.Rows.Select(row => row.Outcome.Case)], [.. results.Select(StudyFacts.Of)]),
        };
    }

    /// <summary>Which study's recommended plan does best on an objective; null where none has it.</summary>
    private static string? Best(IReadOnlyList<string> keys, MemberView[] members, Quantity objective)
    {
        MemberView[] ranked =
        [
            .. members.Where(member => member.Metrics.ContainsKey(objective.Key))
                .OrderBy(member => member.Metrics[objective.Key] * (objective.Maximised ? -1 : 1)),
        ];
        if (ranked is not [var best, ..])
            return null;
        string worst = Amount(ranked[^1]) == Amount(best) ? "" : $", against {Amount(ranked[^1])} at worst";
        return $"{objective.Label} is {(objective.Maximised ? "highest" : "lowest")} in study {best.Number} "
            + $"({CampaignWords.Settings(keys, best.Values)}): {Amount(best)}{worst}.";

        string Amount(MemberView member) => Words.Amount(member.Metrics[objective.Key], objective.Unit);
    }

    private static string Feasibility(List<MemberView> members, bool isEvaluation)
    {
        string[] broken = [.. members.Where(member => !member.Feasible).Select(member => Words.Number(member.Number))];
        string those = $"{(broken.Length == 1 ? "study" : "studies")} {Words.List(broken)}";
        return (isEvaluation, broken.Length) switch
        {
            (true, 0) => "The plan keeps the limits in each study.",
            (true, _) => $"The plan breaks the limits in {those}.",
            (_, 0) => "These figures are of each study's recommended plan, and all of those keep the limits.",
            _ => $"These figures are of each study's recommended plan. No plan keeps the limits in {those}.",
        };
    }
}
