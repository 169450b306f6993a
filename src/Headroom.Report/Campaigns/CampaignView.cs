using Headroom.Formats.Results;
using Headroom.Report.Pages;
using Headroom.Report.Wording;

namespace Headroom.Report.Campaigns;

/// <summary>The data of a campaign's report; Scripts/data.d.ts is its other half.</summary>
internal sealed record CampaignView(string Name, string Subtitle, IReadOnlyList<string> Keys, IReadOnlyList<MemberView> Members)
{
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
                failures.Add(
                    $"Study {index + 1}, with {Settings(keys, row.Outcome.Case.Values)}, has no result: {row.Outcome.Failure}");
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
        string[] best = [.. objectives.Select(objective => Best(keys, members, objective)).OfType<string>()];
        return new CampaignView(
            name, $"{Words.Count(comparison.Rows.Count, "study")} · varying {Words.List(keys)}", keys, members)
        {
            Headline = best.FirstOrDefault("No study found a plan that keeps the limits."),
            Outcome = best.Length == 0 ? [] : [.. best[1..], Feasibility(members)],
            Notes = failures,
            Warnings = [.. comparison.Rows.SelectMany(row => row.Outcome.Case.Study.Warnings).Distinct()],
            BusLists = busLists,
            Metrics =
            [
                .. objectives.Union(metrics),
                .. objectives.Length > 1 ? [MemberView.Hypervolume] : Array.Empty<Quantity>(),
            ],
            Objectives = objectives,
            Facts = [Varied(comparison), .. Shared([.. results.Select(StudyFacts.Of)])],
        };
    }

    private static string Settings(IReadOnlyList<string> keys, IReadOnlyList<string> values) =>
        Words.List(keys.Zip(values, (key, value) => $"{key} = {value}"));

    /// <summary>Which study's recommended plan does best on an objective; null where no feasible one has it.</summary>
    private static string? Best(IReadOnlyList<string> keys, List<MemberView> members, Quantity objective)
    {
        MemberView[] ranked =
        [
            .. members.Where(member => member.Feasible && member.Metrics.ContainsKey(objective.Key))
                .OrderBy(member => member.Metrics[objective.Key] * (objective.Maximised ? -1 : 1)),
        ];
        if (ranked is not [var best, ..])
            return null;
        string worst = Amount(ranked[^1]) == Amount(best) ? "" : $", against {Amount(ranked[^1])} at worst";
        return $"{objective.Label} is {(objective.Maximised ? "highest" : "lowest")} in study {best.Number} "
            + $"({Settings(keys, best.Values)}): {Amount(best)}{worst}.";

        string Amount(MemberView member) => Words.Amount(member.Metrics[objective.Key], objective.Unit);
    }

    private static string Feasibility(List<MemberView> members)
    {
        string[] broken = [.. members.Where(member => !member.Feasible).Select(member => Words.Number(member.Number))];
        return broken.Length == 0
            ? "These figures are of each study's recommended plan, and all of those keep the limits."
            : $"These figures are of each study's recommended plan. No plan keeps the limits in {(broken.Length == 1 ? "study" : "studies")} {Words.List(broken)}.";
    }

    private static FactGroup Varied(Comparison comparison) => new(
        "What varies",
        [
            .. comparison.VariedKeys.Select((key, index) =>
                $"{key}: {Words.List(comparison.Rows.Select(row => row.Outcome.Case.Values[index]).Distinct())}."),
            "The rest of this list holds for every study. Each study's own report gives all its inputs.",
        ]);

    private static IEnumerable<FactGroup> Shared(FactGroup[][] studies) =>
        studies
            .FirstOrDefault([])
            .Select(
                (group, at) =>
                    group with
                    {
                        Facts = [.. group.Facts.Where(fact => studies.All(study => study[at].Facts.Contains(fact)))],
                    })
            .Where(group => group.Facts.Count > 0);
}
