using Headroom.Operation.Assets.Connections;

namespace Headroom.Planning.Connections;

internal static class FixStudy
{
    /// <summary>The search for the cheapest plan that takes an applicant and all before it, and hosts nothing else.</summary>
    /// <param name="study">With the whole queue.</param>
    /// <param name="applicant">Its place in the queue.</param>
    /// <param name="kept">What earlier fixes built.</param>
    public static Study Of(Study study, int applicant, IReadOnlyList<Unit> kept)
    {
        Study own = study.WithConnections(applicant + 1);
        return own with
        {
            Assets = [.. own.Assets.Where(asset => !asset.Kind.IsHosted)],
            Objectives = [new Objective(Metric.AnnualCost)],
            Limits = own.Limits with { MarginalLossPercent = null },
            Decision = new(),
            Robustness = null,
            Kept = kept,
        };
    }
}
