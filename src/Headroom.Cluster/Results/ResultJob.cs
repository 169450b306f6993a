using Google.Protobuf;
using Headroom.Cluster.Storage;
using Headroom.Formats.Results;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Stages;
using Headroom.Planning.Wire;

namespace Headroom.Cluster.Results;

/// <summary>A worker's part of a <see cref="ResultRound"/>.</summary>
internal static class ResultJob
{
    public static Answer Run(Study study, Job job, CancellationToken token)
    {
        (WriteWork work, WrittenData written) = (job.Write, new());
        Plan plan = new Translator(study).Read(work.Plan);
        OperationRow[] rows = [.. Rows(study, plan, [.. work.Listed.Union(work.Charted).Order()], work.AsGiven, token)];
        if (work.BeginsFile || work.Listed.Count > 0)
            written.Lines = UnsafeByteOperations.UnsafeWrap(
                Gzip.Of(OperationCsv.Of(study, plan, Among(rows, work.Listed), work.BeginsFile).Write));
        written.Rows.Add(Among(rows, work.Charted).Select(ResultMessages.Write));
        if (work.FindsOrder && Order(new OperatingModel(study), job.Setting, token).To(plan) is { } order)
            written.Order = ResultMessages.Write(order);
        return new Answer { Round = job.Round, Index = job.Index, Written = written };
    }

    /// <summary>A plan's operation in some scenarios, or for null in all.</summary>
    public static IEnumerable<OperationRow> Rows(
        Study study, Plan plan, IReadOnlyList<long>? scenarios, bool asGiven, CancellationToken token)
    {
        foreach (OperationRow row in scenarios is [] ? [] : OperationLog.Rows(study, plan, scenarios, asGiven))
        {
            token.ThrowIfCancellationRequested();
            yield return row;
        }
    }

    private static IEnumerable<OperationRow> Among(OperationRow[] rows, IEnumerable<long> scenarios) =>
        rows.IntersectBy(scenarios, row => row.Scenario);

    /// <summary>Steps are weighed in the search's working set, or in the one that a search would begin with.</summary>
    private static SwitchingOrder Order(OperatingModel model, SettingData? setting, CancellationToken token) =>
        new(model, () => (setting is null ? WorkingSet.Choose(model, token) : Translator.Read(setting, model)).ToSet());
}
