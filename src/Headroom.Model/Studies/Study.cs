using Headroom.Grid.Networks;
using Headroom.Model.Metrics;
using Headroom.Model.Scenarios;

namespace Headroom.Model.Studies;

/// <summary>A checked study: buses and branches are indices into its network, and every default is filled in.</summary>
internal sealed record Study(string Name, Network Network, IReadOnlyList<Objective> Objectives)
{
    public ScenarioSettings Scenarios { get; init; } = new(ScenarioTable.Nominal);

    public Limits Limits { get; init; } = new();

    public Switching Switching { get; init; } = Switching.Static;

    public IReadOnlyList<GeneratorGroup> Generators { get; init; } = [];

    public SopRules? Sops { get; init; }

    public CapacitorRules? Capacitors { get; init; }

    public TapChanger? TapChanger { get; init; }

    public DemandResponse? DemandResponse { get; init; }

    public ContingencyRules? Contingencies { get; init; }

    public Robustness? Robustness { get; init; }

    public Costs Costs { get; init; } = new();

    public SearchSettings Search { get; init; } = new();

    public Decision Decision { get; init; } = new();

    /// <summary>Whether what a device does in one row of a day bears on the next.</summary>
    public bool CouplesHours =>
        Capacitors is { } banks && (banks.MaxSwitchingsPerDay is not null || Costs.CapacitorPerSwitching > 0);
}

internal enum Switching
{
    None,

    /// <summary>Reconfigure the bare network, then keep that.</summary>
    First,
    Static,
    PerScenario,
}

/// <summary>Each branch is taken out alone, in every scenario.</summary>
internal sealed record ContingencyRules(IReadOnlyList<int> Branches, double HoursPerYear = 1, bool RestoreBySwitching = true);

/// <summary>How far each metric may move before a forecast error counts as breaking the plan.</summary>
internal sealed record Robustness(IReadOnlyList<(Metric Metric, double Amount)> Tolerances, double ReferenceRadius);
