using Headroom.Grid.Topologies;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Numerics;

namespace Headroom.Operation;

/// <summary>
/// What is derived once from a study in order to operate its plans. Only its meter changes, so it serves one thread.
/// </summary>
internal sealed class OperatingModel(Study study)
{
    public Study Study => study;

    public PerUnitNetwork Grid { get; } = new(study.Network, branch => study.Limits.RatingA(study.Network, branch));

    public ScenarioDemand Demand { get; } = new(study.Network, study.Scenarios);

    public Periods Periods { get; } = new(study.Scenarios, study.CouplesHours);

    public OperatingRule Rule { get; } = OperatingRule.Of(study);

    public Meter Meter { get; } = new();

    public LimitBand Band { get; } = LimitBand.Of(study);

    /// <summary>By generator group, its profile's column in the table, or -1.</summary>
    public int[] ProfileColumns { get; } = [.. study.Generators.Select(group => study.Scenarios.Table.IndexOf(group.Profile))];

    public IReadOnlyList<int> ShedBuses => study.DemandResponse?.Buses ?? [];

    public int TapChangers => study.TapChanger is null ? 0 : study.Network.Sources.Count;

    /// <summary>The largest value of a generator group's profile.</summary>
    public double PeakProfile(int group) =>
        ProfileColumns[group] < 0 ? 1 : study.Scenarios.Table.Columns[ProfileColumns[group]].Max();
}
