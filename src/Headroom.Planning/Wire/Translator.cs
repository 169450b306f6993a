using Google.Protobuf.Collections;
using Headroom.Operation;
using Headroom.Operation.Assets.Capacitors;
using Headroom.Operation.Assets.Generators;
using Headroom.Operation.Assets.Sops;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Stages;
using Headroom.Search;

namespace Headroom.Planning.Wire;

/// <summary>Between the planner's types and the messages of one study.</summary>
internal sealed class Translator(Study study)
{
    public static Numbers Write(double[] values) => new() { Values = { values } };

    public static double[] Read(Numbers numbers) => [.. numbers.Values];

    public static DesignData Write(Design design) => new()
    {
        Open = { design.Open },
        Units =
        {
            design.Units.Select(unit =>
                new UnitData { Kind = unit.Asset, Site = unit.Site, Size = unit.Size, SecondSize = unit.SecondSize }),
        },
        Appetite = design.HostingWeight,
        ChangesBelow = design.MostChanges + 1 ?? 0,
    };

    public static SolveWork Write(Design[] designs) => new() { Designs = { designs.Select(Write) } };

    public static Design Read(DesignData data) =>
        new(
            [.. data.Open], [.. data.Units.Select(unit => new DesignUnit(unit.Kind, unit.Site, unit.Size, unit.SecondSize))],
            data.Appetite)
        {
            MostChanges = data.ChangesBelow > 0 ? data.ChangesBelow - 1 : null,
        };

    public static ImprovementData Write(Improvement each) =>
        new() { Before = Write(each.Before), After = Write(each.After), Gain = each.Gain };

    public static Improvement Read(ImprovementData data) => new(Read(data.Before), Read(data.After), data.Gain);

    public static SettingData Write(WorkingSet working, IReadOnlyList<int> referenceOpen) => new()
    {
        Scenarios = { working.Scenarios },
        Weights = { working.Weights },
        Excused = { working.Excused },
        StandIns = working.StandIns,
        CurtailmentBias = { working.CurtailmentBias },
        ReferenceOpen = { referenceOpen },
    };

    public static WorkingSet Read(SettingData data, OperatingModel model) => new(model)
    {
        Scenarios = [.. data.Scenarios],
        Weights = [.. data.Weights],
        Excused = [.. data.Excused],
        StandIns = data.StandIns,
        CurtailmentBias = [.. data.CurtailmentBias],
    };

    public PlanData Write(Plan plan)
    {
        PlanData data =
            new() { Open = { plan.Open }, Prices = { plan.Spending?.Prices ?? [] }, Waived = { plan.Spending?.Waived ?? [] } };
        foreach (Unit unit in plan.Units)
        {
            RepeatedField<UnitData>? own = Array.Find(OwnFields(data), field => field.Kind == unit.Kind).Units;
            (own ?? data.Others).Add(new UnitData
            {
                Kind = own is null ? study.IndexOf(unit) : unit.Group,
                Site = unit.Site,
                Size = unit.Size,
                SecondSize = unit.SecondSize,
                Link = unit.Link,
            });
        }
        return data;
    }

    public Plan Read(PlanData data) => study.PlanOf(
        [.. data.Open],
        OwnFields(data).SelectMany(field => field.Units, (field, unit) => new Unit(field.Kind, unit.Kind, unit.Site, unit.Size))
            .Concat(data.Others.Select(unit =>
                study.UnitOf(unit.Kind, unit.Site, unit.Size) with { SecondSize = unit.SecondSize, Link = unit.Link }))) with
    {
        Spending = data.Prices.Count > 0 ? new Spending([.. data.Prices], [.. data.Waived]) : null,
    };

    public FindData Write(Candidate candidate) => new()
    {
        Design = Write(candidate.Design),
        Plan = Write(candidate.Plan with { Open = [] }),
        Objectives = { candidate.Score.Objectives },
        Violation = candidate.Score.Violation,
    };

    public Candidate Read(FindData data) =>
        new(Read(data.Design), Read(data.Plan) with { Open = [.. data.Design.Open] },
            new Score([.. data.Objectives], data.Violation));

    public PolishWork Write(Chain chain) => new()
    {
        Start = Write(chain.Start),
        Front = { chain.Front.Select(Write) },
        Seed = chain.Seed,
        Temperature = chain.Temperature,
        Moves = chain.Moves,
        Effort = chain.Effort,
        Taste = { chain.Weights },
        Donors = { chain.Donors.Select(Write) },
        Lent = { chain.Lent.Select(Write) },
    };

    public Chain Read(PolishWork data) => new(
        Read(data.Start), [.. data.Front.Select(Read)], [.. data.Taste], [.. data.Donors.Select(Read)],
        [.. data.Lent.Select(Read)], data.Moves, data.Effort, data.Temperature, data.Seed);

    public CertificateData Write(Certificate certificate) => new()
    {
        Plan = Write(certificate.Plan),
        Score = certificate.Score,
        Bound = certificate.Bound,
        Seconds = certificate.Seconds,
        State = (int)certificate.State,
        Resumed = certificate.Resumed,
        ConeIsLoose = certificate.ConeIsLoose,
    };

    public Certificate Read(CertificateData data) => new(Read(data.Plan), data.Score)
    {
        Bound = data.Bound,
        Seconds = data.Seconds,
        State = (CertificateState)data.State,
        Resumed = data.Resumed,
        ConeIsLoose = data.ConeIsLoose,
    };

    public ProofData Write(Verification verification) => new()
    {
        Running = { verification.Running.Select(Write) },
        Failed = { verification.Failed.Select(Write) },
        Finished = { verification.Finished.Select(Write) },
        Baseline = verification.Baseline is { } baseline ? Write(baseline) : null,
        Repairs = verification.Repairs,
    };

    public Verification Read(ProofData data) => new(study)
    {
        Running = [.. data.Running.Select(Read)],
        Failed = [.. data.Failed.Select(Read)],
        Finished = [.. data.Finished.Select(Read)],
        Baseline = data.Baseline is null ? null : Read(data.Baseline),
        Repairs = data.Repairs,
    };

    /// <summary>The kinds that format 1 gave a field each.</summary>
    private static (AssetKind Kind, RepeatedField<UnitData> Units)[] OwnFields(PlanData data) =>
        [(GeneratorGroup.Generators, data.Generators), (SoftOpenPoints.Sops, data.Sops),
            (CapacitorBanks.Capacitors, data.Capacitors)];

    private ReplayData Write(Replay replay) => new()
    {
        Plan = Write(replay.Plan),
        Tally = replay.SoFar is null ? null : TallyMessages.Write(replay.SoFar),
        Origin = replay.Origin is null ? null : Write(replay.Origin),
        IsBaseline = replay.IsBaseline,
        IsWanted = replay.IsWanted,
        Trims = replay.Trims,
        PricePasses = replay.Prices.Passes,
        PriceHalvings = replay.Prices.Halvings,
        GroupsOver = replay.Prices.Over,
        Scale = replay.Scaling.Trial,
        HeldScale = replay.Scaling.Held,
        FailedScale = replay.Scaling.Failed,
        Best = replay.Best is null ? null : Write(replay.Best),
    };

    private Replay Read(ReplayData data) => new(Read(data.Plan), data.Origin is null ? null : Read(data.Origin))
    {
        SoFar = data.Tally is null ? null : TallyMessages.Read(data.Tally),
        IsBaseline = data.IsBaseline,
        IsWanted = data.IsWanted,
        Trims = data.Trims,
        Prices = new PriceSearch(data.PricePasses, data.PriceHalvings, data.GroupsOver),
        Scaling = (data.Scale, data.HeldScale, data.FailedScale),
        Best = data.Best is null ? null : Read(data.Best),
    };
}
