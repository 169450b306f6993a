using System.Text.Json;

namespace Headroom.Grid.Limits;

/// <summary>Journals store these by number: add at the end, and never reorder.</summary>
internal enum LimitKind
{
    MinVoltage,
    MaxVoltage,
    Current,
    Export,
    BusBackfeed,
    Overcompensation,
    NoSolution,
    Curtailment,
    Generation,
    GeneratorKva,
    MarginalLoss,
    SwitchChanges,
    VoltageChange,
    FaultLevel,
    OneWay,
    Outage,
    Unbalance,
}

/// <summary>What the place of a limit is an index of.</summary>
internal enum LimitSubject
{
    Bus,
    Branch,
    GeneratorGroup,
}

/// <summary>How every file, page and message names a limit.</summary>
internal static class LimitNames
{
    /// <summary>The name in result files, such as <c>min_voltage</c>.</summary>
    public static string Key(this LimitKind kind) => JsonNamingPolicy.SnakeCaseLower.ConvertName(kind.ToString());

    /// <summary>What is limited, as a sentence names it, and the unit of its values.</summary>
    public static (string Name, string Unit, LimitSubject Subject) Words(this LimitKind kind) => kind switch
    {
        LimitKind.MinVoltage => ("lowest voltage", "pu", LimitSubject.Bus),
        LimitKind.MaxVoltage => ("highest voltage", "pu", LimitSubject.Bus),
        LimitKind.Current => ("current", "A", LimitSubject.Branch),
        LimitKind.Export => ("export", "kW", LimitSubject.Bus),
        LimitKind.BusBackfeed => ("net production", "kW", LimitSubject.Bus),
        LimitKind.Overcompensation => ("surplus of reactive power", "kvar", LimitSubject.Bus),
        LimitKind.NoSolution => ("point of voltage collapse", "", LimitSubject.Bus),
        LimitKind.Curtailment => ("curtailment", "%", LimitSubject.GeneratorGroup),
        LimitKind.Generation => ("total of new generation", "kW", LimitSubject.Bus),
        LimitKind.GeneratorKva => ("generator's apparent power", "kVA", LimitSubject.Bus),
        LimitKind.MarginalLoss => ("loss of the last tenth of new generation", "%", LimitSubject.Bus),
        LimitKind.SwitchChanges => ("number of switch changes", "count", LimitSubject.Branch),
        LimitKind.VoltageChange => ("voltage change", "pu", LimitSubject.Bus),
        LimitKind.FaultLevel => ("fault level", "kA", LimitSubject.Bus),
        LimitKind.OneWay => ("power towards the source", "kW", LimitSubject.Branch),
        LimitKind.Outage => ("shortfall after a fault", "kW", LimitSubject.Branch),
        LimitKind.Unbalance => ("voltage unbalance", "%", LimitSubject.Bus),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
