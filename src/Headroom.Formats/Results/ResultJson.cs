using System.Text.Json;
using Headroom.Formats.Answers;
using Headroom.Formats.Studies.Assets;
using Headroom.Grid.Networks;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Certificates;

namespace Headroom.Formats.Results;

/// <summary>result.json. Numbers keep every digit, so plans read back exactly. Within a format, fields are only added.</summary>
internal static class ResultJson
{
    public const int Format = 1;

    public static void Write(Utf8JsonWriter json, StudyResult result)
    {
        Study study = result.Study;
        json.WriteNumber("format", Format);
        json.WriteString("release", Release.Name);
        json.WriteString("study", study.Name);
        json.WriteNumber("scenarios", study.Scenarios.Count);
        json.WriteStartObject("baseline");
        WritePlan(json, study, result.Baseline);
        json.WriteEndObject();
        json.WriteNumber("recommended", result.Recommended);
        WriteObjects(json, "plans", result.Plans, plan => WritePlan(json, study, plan));
        if (result.Certificate is { } certificate && double.IsFinite(certificate.Bound))
            WriteBound(json, study, certificate);
        WriteObjects(json, "limits", result.RecommendedPlan.Limits, use => WriteLimit(json, study, use));
        WriteObjects(json, "baseline_limits", result.Baseline.Limits, use => WriteLimit(json, study, use));
        if (result.RecommendedPlan.Conditions is { } conditions)
            WriteObjects(json, "conditions", conditions.Needs, need => WriteNeed(json, need));
        if (result.RecommendedPlan.SwitchingOrder is { } order)
            WriteObjects(json, "switching_order", order, step => WriteStep(json, study, step));
        if (result.CablesAlone is { } cables)
            WriteCables(json, cables, result.SavedOverCables);
        if (study.Costs.Currency != "")
            json.WriteString("currency", study.Costs.Currency);
        WriteStrings(json, "answer", PlanStory.Answer(result));
        json.WriteString("operating_rule", result.OperatingRule);
        WriteStrings(json, "notes", result.Notes);
        WriteStrings(json, "warnings", study.Warnings);
    }

    /// <summary>The fields of a plan file.</summary>
    public static void WriteWorks(Utf8JsonWriter json, Study study, Plan plan)
    {
        Network network = study.Network;
        WriteStrings(json, "open", plan.IdsOf(network, plan.Open));
        void WriteUnit(Unit unit)
        {
            if (unit.Kind.IsNamed)
                json.WriteString("name", study.AssetOf(unit).Name);
            json.WriteString(unit.Kind.SiteKey, unit.Kind.SiteId(network, unit.Site));
            foreach ((string key, _, double size) in unit.Kind.SizesOf(unit))
                WriteFigure(json, key, size);
        }

        foreach (AssetKind kind in AssetSections.Listed(study))
        {
            if (kind.IsJoined)
                WriteObjects(json, kind.Key, plan.DevicesOf(kind), units => WriteObjects(json, kind.PartsKey, units, WriteUnit));
            else
                WriteObjects(json, kind.Key, plan.Of(kind), WriteUnit);
        }
    }

    public static void WritePlan(Utf8JsonWriter json, Study study, PlanResult result)
    {
        WriteWorks(json, study, result.Plan);
        json.WriteStartObject("metrics");
        json.WriteBoolean("feasible", result.Metrics.Feasible);
        foreach ((Metric metric, double value) in result.Metrics.Values)
            WriteFigure(json, metric.Key(), value);
        json.WriteEndObject();
    }

    private static void WriteCables(Utf8JsonWriter json, Reinforced cables, double? saved)
    {
        json.WriteStartObject("cables_alone");
        json.WriteBoolean("feasible", cables.Feasible);
        json.WriteNumber("upgrades", cables.Upgrades);
        WriteFigure(json, "annual_cost", cables.AnnualCost);
        WriteFigure(json, "purchase_price", cables.PurchasePrice);
        if (saved is { } yearly)
            WriteFigure(json, "saved_per_year", yearly);
        json.WriteEndObject();
    }

    private static void WriteNeed(Utf8JsonWriter json, ControlNeed need)
    {
        json.WriteString("control", Key(need.Control));
        WriteFigure(json, "hours_per_year", need.Share * Costs.HoursPerYear);
        WriteFigure(json, "lowest", need.Lowest);
        WriteFigure(json, "highest", need.Highest);
        if (need.Control is Control.Shedding or Control.Curtailment)
            WriteFigure(json, "mwh_per_year", need.Sum * Costs.HoursPerYear / 1000);
    }

    private static void WriteStep(Utf8JsonWriter json, Study study, SwitchingStep step)
    {
        string[] opened = study.Network.BranchIds([step.Open]);
        json.WriteString("close", study.Network.Branches[step.Close].Id);
        json.WriteString("open", opened[0]);
        if (opened.Length > 1)
            WriteStrings(json, "also_open", opened[1..]);
        json.WriteBoolean("opens_first", step.OpensFirst);
        WriteFigure(json, "saved_kw", step.SavedKw);
        json.WriteString("purpose", Key(step.Purpose));
        json.WriteString("worth", StepWords.Worth(study, step));
    }

    private static string Key(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    private static void WriteBound(Utf8JsonWriter json, Study study, Certificate certificate)
    {
        json.WriteStartObject("bound");
        json.WriteString("objective", study.Objectives[0].Name());
        WriteFigure(json, "value", CertificateWording.Signed(study, certificate.Bound));
        if (double.IsFinite(certificate.Gap))
            WriteFigure(json, "gap", certificate.Gap);
        else
            json.WriteNull("gap");
        json.WriteString("ended", Key(certificate.State));
        if (certificate.ConeIsLoose || certificate.State == CertificateState.Proved)
            json.WriteBoolean("cone_tight", !certificate.ConeIsLoose);
        else
            json.WriteNull("cone_tight");
        json.WriteBoolean("repeatable", certificate is { Resumed: false, State: not CertificateState.TimeLimit });
        json.WriteEndObject();
    }

    private static void WriteLimit(Utf8JsonWriter json, Study study, LimitUse use)
    {
        json.WriteString("kind", use.Kind.Key());
        json.WriteBoolean("broken", use.Broken);
        if (use.Place >= 0 && use.Kind.Words().Subject == LimitSubject.Branch)
            json.WriteString("branch", study.Limits.TightestLine(study.Network, use.Place).Id);
        else if (use.Place >= 0 && use.Kind.Words().Subject == LimitSubject.GeneratorGroup)
            json.WriteString("name", study.Producers[use.Place].Name);
        else if (use.Place >= 0)
            json.WriteString("bus", study.Network.Buses[use.Place].Id);
        if (use.Phase is { } phase)
            json.WriteString("phase", phase.Name);
        if (use.Scenario >= 0)
            json.WriteNumber("scenario", use.Scenario + 1);
        if (use.Kind == LimitKind.NoSolution)
            return;
        WriteFigure(json, "value", use.Value);
        WriteFigure(json, "limit", use.Limit);
    }

    // Adding 0 turns -0 into 0.
    private static void WriteFigure(Utf8JsonWriter json, string name, double value) => json.WriteNumber(name, value + 0.0);

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> items)
    {
        json.WriteStartArray(name);
        foreach (string item in items)
            json.WriteStringValue(item);
        json.WriteEndArray();
    }

    public static void WriteNumber(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
            json.WriteNumber(name, number);
        else
            json.WriteNull(name);
    }

    public static void WriteObjects<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }
}
