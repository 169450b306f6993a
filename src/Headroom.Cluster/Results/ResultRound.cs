using Google.Protobuf;
using Headroom.Formats.Results;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation.Operators;
using Headroom.Planning.Wire;
using Headroom.Planning.Workflow;
using Headroom.Report;
using Headroom.Report.Studies;

namespace Headroom.Cluster.Results;

/// <summary>
/// The round after a study's last. Workers operate its plans once more, for operation.csv, the report's charts and the switching
/// orders, and the coordinator only puts the parts together. These are bulky and soon made again, so none is journalled.
/// </summary>
internal sealed class ResultRound : SingleRound
{
    private readonly StudyResult result;
    private readonly Checkpoint last;

    /// <param name="result">Without its switching orders.</param>
    /// <param name="last">The checkpoint of the finished study.</param>
    /// <param name="progress">Of the finished study.</param>
    public ResultRound(StudyResult result, Checkpoint last, StudyProgress progress)
        : base(last.Round, JobsOf(result, last.Setting)) =>
        (this.result, this.last, Progress) = (result, last, progress with { Stage = "writing results" });

    public override StudyProgress Progress { get; }

    public override Checkpoint Checkpoint() => last;

    /// <summary>Once it has finished, the whole result and its files.</summary>
    public (StudyResult Result, IReadOnlyList<ResultFile> Files) Assemble()
    {
        // Each plan's jobs stand together, and the first finds its order. The baseline's come first.
        List<List<WrittenData>> parts = [];
        foreach ((Job job, Answer answer) in Jobs.Zip(Answers))
        {
            if (job.Write.FindsOrder)
                parts.Add([]);
            parts[^1].Add(answer.Written);
        }
        StudyResult whole = result with
        {
            Baseline = Ordered(result.Baseline, parts[0]),
            Plans = [.. result.Plans.Zip(parts.Skip(1), Ordered)],
        };
        OperationRow[][] charted =
            [.. parts.Select(own => own.SelectMany(part => part.Rows).Select(ResultMessages.Read).ToArray())];
        ResultFile operation =
            ResultFile.FromGzip(OperationCsv.FileName, Joined([.. Answers.Select(each => each.Written.Lines)]));
        return (whole, [.. ResultFiles.Of(whole, operation), ReportWriter.Of(whole, charted)]);
    }

    private static PlanResult Ordered(PlanResult plan, List<WrittenData> parts) =>
        plan with { SwitchingOrder = parts[0].Order is { } order ? ResultMessages.Read(order) : null };

    private static byte[] Joined(ByteString[] parts)
    {
        (byte[] whole, int filled) = (new byte[parts.Sum(part => part.Length)], 0);
        foreach (ByteString part in parts)
        {
            part.CopyTo(whole, filled);
            filled += part.Length;
        }
        return whole;
    }

    private static IEnumerable<Job> JobsOf(StudyResult result, SettingData? setting)
    {
        Study study = result.Study;
        (Translator translator, Periods periods) = (new(study), new(study.Scenarios, study.CouplesHours));
        foreach ((int index, Charted chart) in Charted.Of(result).Index())
        {
            bool isRecommended = index == result.Recommended + 1;
            (HashSet<long> listed, HashSet<long> charted) =
                (isRecommended ? [.. OperationCsv.Listed(result)] : [], [.. chart.Scenarios]);
            PlanData plan = translator.Write(chart.Plan);
            foreach ((int part, long[] block) in Blocks(study, periods, listed.Union(charted).Order()).DefaultIfEmpty([]).Index())
            {
                WriteWork work = new()
                {
                    Plan = plan,
                    AsGiven = chart.AsGiven,
                    Listed = { block.Where(listed.Contains) },
                    Charted = { block.Where(charted.Contains) },
                    BeginsFile = isRecommended && part == 0,
                    FindsOrder = part == 0,
                };
                yield return new Job { Write = work, Setting = work.FindsOrder ? setting : null };
            }
        }
    }

    /// <summary>
    /// Cuts between periods. A row of a series may cost the schedule of its whole stretch, so a block also spans no more of the
    /// series than a replay's does.
    /// </summary>
    private static IEnumerable<long[]> Blocks(Study study, Periods periods, IEnumerable<long> scenarios)
    {
        long span = ReplayCost.BlockScenarios(study with { Contingencies = null });
        int size = (int)Math.Max(1, Math.Min(span, LowerLevel.ChunkScenarios) / periods.Longest);
        return from near in scenarios.GroupBy(scenario => study.Scenarios.Sample is null ? periods.StartOf(scenario) / span : 0)
               from block in near.GroupBy(periods.StartOf).Chunk(size)
               select block.SelectMany(period => period).ToArray();
    }
}
