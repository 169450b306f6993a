namespace Headroom.Planning.Wire;

/// <summary>What workers work out for a study's files, to and from Protobuf.</summary>
internal static class ResultMessages
{
    /// <summary>Without its set-points and switches.</summary>
    public static RowData Write(OperationRow row) => new()
    {
        Scenario = row.Scenario,
        Weight = row.Weight,
        Solved = row.Solved,
        WithinLimits = row.WithinLimits,
        GeneratedKw = row.GeneratedKw,
        LossKw = row.LossKw,
        ImportKw = row.ImportKw,
        VminPu = row.VminPu,
        VmaxPu = row.VmaxPu,
        MaxLoadingPercent = row.MaxLoadingPercent,
        Stores = { row.Stores },
    };

    public static OperationRow Read(RowData data) => new(data.Scenario, data.Weight, data.Solved, data.WithinLimits)
    {
        GeneratedKw = data.GeneratedKw,
        LossKw = data.LossKw,
        ImportKw = data.ImportKw,
        VminPu = data.VminPu,
        VmaxPu = data.VmaxPu,
        MaxLoadingPercent = data.MaxLoadingPercent,
        Stores = data.Stores,
    };

    public static OrderData Write(IEnumerable<SwitchingStep> order) => new()
    {
        Steps =
        {
            order.Select(step => new StepData
            {
                Close = step.Close,
                Open = step.Open,
                SavedKw = step.SavedKw,
                Purpose = (int)step.Purpose,
                OpensFirst = step.OpensFirst,
            }),
        },
    };

    public static SwitchingStep[] Read(OrderData data) =>
        [.. data.Steps.Select(step =>
            new SwitchingStep(step.Close, step.Open, step.SavedKw, (StepPurpose)step.Purpose) { OpensFirst = step.OpensFirst })];
}
