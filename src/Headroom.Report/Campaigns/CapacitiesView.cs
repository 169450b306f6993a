using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Report.Wording;

namespace Headroom.Report.Campaigns;

/// <summary>The data of the report on a campaign's capacity maps; Scripts/data.d.ts is its other half.</summary>
internal sealed record CapacitiesView(
    string Name, string Subtitle, IReadOnlyList<string> Keys, IReadOnlyList<CapacityMemberView> Members)
{
    public required string Headline { get; init; }

    public required IReadOnlyList<string> Outcome { get; init; }

    /// <summary>Why each study that has no result failed.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>Those of any study.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    public static CapacitiesView Of(string name, CapacityComparison comparison)
    {
        (IReadOnlyList<string> keys, IReadOnlyList<CapacityRow> rows) = comparison;
        CapacityMemberView[] members =
            [.. rows.Index().Where(row => row.Item.Error is null).Select(row => CapacityMemberView.Of(row.Index + 1, row.Item))];
        CapacityMemberView[] ranked = [.. members.Where(member => member.MedianKw is not null).OrderBy(each => each.MedianKw)];
        string[] broken = [.. members.Where(member => member.AlreadyBroken > 0).Select(member => Words.Number(member.Number))];
        return new CapacitiesView(name, CampaignWords.Subtitle(keys, rows.Count), keys, members)
        {
            Headline = ranked switch
            {
                [] => members.Length == 0 ? "No study has a result." : "At half of the buses or more, no limit binds.",
                [var least, .., var most] when least.MedianKw < most.MedianKw =>
                    $"The median bus can take from {Size(least)} to {Size(most)}.",
                _ => $"The median bus can take {Words.Power(ranked[0].MedianKw!.Value)}.",
            },
            Outcome =
            [
                $"Each figure is for a single new {CapacityStory.Noun(rows[0].Case.Study)} at one bus alone. "
                    + "Half of the buses can take what the median one can.",
                .. broken.Length == 0 ? [] : new[]
                {
                    $"The network already breaks a limit with nothing new in {(broken.Length == 1 ? "study" : "studies")} "
                        + $"{Words.List(broken)}.",
                },
            ],
            Notes =
            [
                .. rows.Index().Where(row => row.Item.Error is not null)
                    .Select(row => CampaignWords.Failure(keys, row.Index + 1, row.Item.Case, row.Item.Error)),
            ],
            Warnings = [.. rows.SelectMany(row => row.Case.Study.Warnings).Distinct()],
            Facts = CampaignWords.Facts(
                keys, [.. rows.Select(row => row.Case)], [.. rows.Select(row => StudyFacts.Grid(row.Case.Study).ToArray())]),
        };

        string Size(CapacityMemberView member) =>
            $"{Words.Power(member.MedianKw!.Value)} in study {member.Number} ({CampaignWords.Settings(keys, member.Values)})";
    }
}

/// <summary>A study of the campaign that has a result. Its number counts from 1, and its own report is in its folder.</summary>
internal sealed record CapacityMemberView(int Number, string Folder, IReadOnlyList<string> Values)
{
    public required double? SmallestKw { get; init; }

    public required string SmallestAt { get; init; }

    public required double? MedianKw { get; init; }

    public required double? LargestKw { get; init; }

    public required string Limit { get; init; }

    public required int AlreadyBroken { get; init; }

    public static CapacityMemberView Of(int number, CapacityRow row) => new(number, row.Case.Folder, row.Case.Values)
    {
        SmallestKw = row.Smallest?.Kw,
        SmallestAt = row.IdOf(row.Smallest) ?? "",
        MedianKw = row.MedianKw,
        LargestKw = row.Largest?.Kw,
        Limit = row.Limit is { } kind ? Words.Capitalised(kind.Words().Name) : "None",
        AlreadyBroken = row.AlreadyBroken ?? 0,
    };
}
