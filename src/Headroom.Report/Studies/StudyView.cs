using Headroom.Formats.Answers;
using Headroom.Formats.Results;
using Headroom.Report.Diagrams;
using Headroom.Report.Pages;
using Headroom.Report.Wording;

namespace Headroom.Report.Studies;

/// <summary>The data of a study's report; Scripts/data.d.ts is its other half.</summary>
internal sealed record StudyView(
    string Name, string Subtitle, NetworkView Network, PlanView Baseline, IReadOnlyList<PlanView> Plans)
{
    /// <summary>Enough for a smooth curve, however long the search was.</summary>
    private const int MostGenerations = 500;

    public required IReadOnlyList<double[]> Front { get; init; }

    public required int Recommended { get; init; }

    public required long Scenarios { get; init; }

    public required IReadOnlyList<KindView> Kinds { get; init; }

    /// <summary>What the baseline is called. With connections it is not the network of today.</summary>
    public required string Before { get; init; }

    /// <summary>Of the recommended plan's batteries.</summary>
    public required WeekView? Week { get; init; }

    public required IReadOnlyList<Quantity> Metrics { get; init; }

    public required IReadOnlyList<Quantity> Objectives { get; init; }

    /// <summary>Empty where the study names none.</summary>
    public required string Currency { get; init; }

    /// <summary>The share of a price that is paid each year.</summary>
    public required double Annuity { get; init; }

    /// <summary>Of one change.</summary>
    public required double SwitchPrice { get; init; }

    /// <summary>The few assumptions that stand beside the answer.</summary>
    public required IReadOnlyList<string> Assumed { get; init; }

    public required bool Fuzzy { get; init; }

    public required IReadOnlyList<double> Weights { get; init; }

    /// <summary>With each objective's best value in the place of its score.</summary>
    public required IReadOnlyList<GenerationRecord> History { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<FactGroup> Facts { get; init; }

    /// <param name="result">Of a search or an evaluation.</param>
    /// <param name="charted">The rows of each of its <see cref="Charted"/>.</param>
    public static StudyView Of(StudyResult result, IReadOnlyList<OperationRow[]> charted)
    {
        Study study = result.Study;
        int stride = (result.History.Count / MostGenerations) + 1;
        return new StudyView(
            study.Name, StudyFacts.Subtitle(study), NetworkView.Of(study.Network, study.Limits),
            View(result.Baseline, charted[0]), [.. result.Plans.Zip(charted.Skip(1), View)])
        {
            Front = Quantity.Front(result),
            Recommended = result.Recommended,
            Scenarios = study.Scenarios.Count,
            Kinds = [.. KindView.Shown(study).Select(KindView.Of)],
            Before = OutcomeStory.Connections(study).Length > 0 ? "Nothing built" : "Today",
            Week = WeekView.Of(study, result.RecommendedPlan.Plan, charted[result.Recommended + 1]),
            Metrics = [.. FrontCsv.MetricsOf(result.Plans).Select(metric => Quantity.Of(metric, study.Costs.Currency))],
            Objectives = [.. study.Objectives.Select(objective => Quantity.Of(objective, study.Costs.Currency))],
            Currency = study.Costs.Currency,
            Annuity = study.Costs.Annuity(),
            SwitchPrice = study.Costs.PerSwitchChange,
            Assumed = StudyFacts.Assumed(study),
            Fuzzy = study.Decision.Method == DecisionMethod.Fuzzy,
            Weights = study.Decision.Weights ?? [.. study.Objectives.Select(_ => 1.0)],
            History =
            [
                .. result.History
                    .Where((_, index) => index % stride == 0 || index == result.History.Count - 1)
                    .Select(record => record with { Best = [.. study.Objectives.Zip(record.Best, Quantity.Value)] }),
            ],
            Notes = PlanStory.BrokenToday(result) is { } broken ? [broken, .. result.Notes] : result.Notes,
            Warnings = study.Warnings,
            Facts = StudyFacts.Of(result),
        };

        PlanView View(PlanResult plan, OperationRow[] rows)
        {
            if (rows.Length == study.Scenarios.Count)
                rows = [.. SeriesView.Sample(rows.Length, study.Network.Buses.Count, 1).Select(scenario => rows[scenario])];
            return PlanView.Of(result, plan, rows.Length > 1 ? SeriesView.Of(study.Scenarios, rows) : null);
        }
    }
}
