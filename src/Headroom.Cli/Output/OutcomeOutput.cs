using Headroom.Cluster.Wire;
using Headroom.Engine;
using Headroom.Model.Assets;
using Headroom.Model.Wording;
using Headroom.Report;

namespace Headroom.Cli.Output;

/// <summary>What a run ends with: the baseline beside the recommended plan, and the answer with its conditions.</summary>
internal static class OutcomeOutput
{
    private const int LongestCampaign = 40;

    private static readonly string[] AlwaysShown = ["hosting_kw", "annual_cost", "loss_kw", "vmin_pu", "vmax_pu"];
    private static readonly string[] ShownUnlessZero =
        ["max_loading_percent", "curtailed_percent", "violation_share", "unserved_kw"];

    /// <returns>The exit code.</returns>
    public static int Write(Outcome outcome)
    {
        int code = outcome.Status.Kind == Kind.Campaign ? WriteCampaign(outcome)
            : outcome.Result is { } result ? WriteStudy(outcome, result)
            : WriteSummary(outcome);
        Say($"The report is {Path.Combine(outcome.Folder, ReportWriter.FileName)}, with the result files beside it.");
        return code;
    }

    /// <summary>Names the studies of a campaign that failed.</summary>
    /// <returns>The exit code.</returns>
    public static int ReportFailures(Outcome campaign)
    {
        Outcome[] failed = [.. campaign.Studies.Where(study => study.Error is not null)];
        foreach (Outcome study in failed)
            Console.Error.WriteLine(TextTable.Printable($"error: {study.Status.Folder}: {study.Error}"));
        return failed.Length == 0 ? ExitCode.Done : failed.All(
            study => study.Status.Faults.Count > 0) ? ExitCode.BadInput : ExitCode.OurFault;
    }

    /// <summary>The answer to any question but that of plans.</summary>
    private static int WriteSummary(Outcome outcome)
    {
        foreach (string sentence in outcome.Summary)
            Say(sentence);
        return outcome.Status.Feasible == false ? ExitCode.NoSolution : ExitCode.Done;
    }

    private static int WriteStudy(Outcome outcome, Result result)
    {
        (Plan before, Plan plan, bool searched) = (result.Baseline, result.Recommended, outcome.Status.Kind == Kind.Study);
        string found =
            !searched ? "one plan" : plan.Feasible ? $"a front of {Words.Count(result.Plans.Count, "plan")}" : "no feasible plan";
        Say($"{result.Study}: {found}, over {Words.Count(result.Scenarios, "scenario")}");
        Say("");
        TextTable table =
            new("", ">baseline", !searched ? ">plan" : plan.Feasible ? ">recommended" : ">least violating", "");
        IEnumerable<string> notZero =
            ShownUnlessZero.Where(key => before.Metrics.GetValueOrDefault(key) + plan.Metrics.GetValueOrDefault(key) > 0);
        foreach (string key in Objectives(outcome).Union(AlwaysShown).Union(notZero))
            table.Add(key, Figure(before, key), Figure(plan, key), IsMoney(key) ? result.Currency : null);
        table.Add("feasible", YesOrNo(before), YesOrNo(plan), null);
        table.Write(Console.Out);
        Say("");
        foreach ((AssetKind kind, string[] devices) in plan.Works)
            List(Words.Capitalised(Words.Plural(kind.Noun)), devices);
        List("Branches to open", plan.Open.Except(before.Open));
        List("Branches to close", before.Open.Except(plan.Open));
        WriteOrder(result);
        if (plan.Works.Any(each => each.Devices.Length > 0) || !plan.Open.SequenceEqual(before.Open))
            Say("");
        foreach (string sentence in outcome.Summary)
            Say(sentence);
        if (result.Plans.Count > 1)
            Say($"The recommended plan is plan {result.RecommendedNumber} in the report and in front.csv.");
        return plan.Feasible ? ExitCode.Done : ExitCode.NoSolution;
    }

    private static void WriteOrder(Result result)
    {
        if (result.SwitchingOrder is not [_, ..] order)
            return;
        Say("");
        TextTable steps = new(">step", "close", "then open", "what it is worth");
        foreach ((int index, SwitchStep step) in order.Index())
            steps.Add($"{index + 1}", step.Close, Words.List(step.Open), step.Worth);
        steps.Write(Console.Out);
    }

    private static int WriteCampaign(Outcome campaign)
    {
        Say($"{campaign.Name}: a campaign of {campaign.Studies.Count} studies");
        Say("");
        Outcome[] shown = [.. campaign.Studies.Take(LongestCampaign)];
        (campaign.Status.Question is null ? Plans(shown) : Answers(shown)).Write(Console.Out);
        Say(shown.Length < campaign.Studies.Count ? "comparison.csv has the rest." : "");
        return ReportFailures(campaign);
    }

    private static TextTable Plans(Outcome[] studies)
    {
        string[] keys = [.. studies.SelectMany(Objectives).Distinct()];
        TextTable table = new(["folder", "feasible", .. keys.Select(key => $">{key}")]);
        foreach (Outcome study in studies)
        {
            Plan? plan = study.Result?.Recommended;
            table.Add([study.Status.Folder, plan is null ? "failed" : YesOrNo(plan), .. keys.Select(key => Figure(plan, key))]);
        }
        return table;
    }

    private static TextTable Answers(Outcome[] studies)
    {
        TextTable table = new("folder", "answer");
        foreach (Outcome study in studies)
            table.Add(study.Status.Folder, study.Summary is [var headline, ..] ? headline : "failed");
        return table;
    }

    private static IEnumerable<string> Objectives(Outcome outcome) =>
        outcome.Status.Objectives.SelectMany(sum => sum.Split(" + "));

    private static string? Figure(Plan? plan, string key) =>
        plan is null || !plan.Metrics.TryGetValue(key, out double value) ? null
        : key.EndsWith("_pu", StringComparison.Ordinal) ? $"{value:0.0000}"
        : key == "violation_share" ? $"{value:G3}"
        : Words.Number(value);

    private static bool IsMoney(string key) => key.EndsWith("_cost", StringComparison.Ordinal);

    private static string YesOrNo(Plan plan) => plan.Feasible ? "yes" : "no";

    private static void List(string title, IEnumerable<string> items)
    {
        if (Words.List(items) is { Length: > 0 } list)
            Say($"{title}: {list}.");
    }

    private static void Say(string line) => Console.WriteLine(TextTable.Printable(line).TrimEnd());
}
