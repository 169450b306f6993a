using Headroom.Grid.Networks;
using static Headroom.Formats.Networks.Tabular.PhaseColumns;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>The tables that only a three-phase network has, and the one that says that it is one.</summary>
internal static class PhaseTables
{
    /// <summary>Of the layout. A folder that does not name its own has the first, which knows no phases.</summary>
    public const int Version = 2;

    public static readonly TableKind Layout = new(["network_format"], [Format, Phases]);

    public static readonly TableKind Lines =
        new(["phase_lines"], [Column.Branch, Conductor, WithConductor, Column.ROhm, Column.XOhm, Column.GUs, Column.BUs]);

    public static readonly TableKind Admittances =
        new(["phase_admittances"], [Column.Branch, Conductor, WithConductor, Column.GUs, Column.BUs]);

    public static readonly TableKind Windings = new(
        ["phase_windings"],
        [
            Column.Branch, Side, Coils, CoilKv, RPercent, XPercent, Column.RatedKva, IronPercent, MagnetisingPercent, StrayPpm,
            NeutralROhm, NeutralXOhm, Column.TapPercent, Column.TapStepPercent, Column.TapMin, Column.TapMax, Column.TapPosition,
            Column.TapNeutral,
        ]);

    public static readonly TableKind Sources =
        new(["phase_sources"], [Node, WithNode, Column.AtBus, Column.ROhm, Column.XOhm, VoltageFactor, AngleDegrees]);

    public static readonly TableKind Laws =
        new(["phase_laws"], [Law, LowPu, Column.MinPu, Column.MaxPu, .. Active.All, .. Reactive.All]);

    public static readonly TableKind Shunts = new(
        ["phase_shunts"], [PhaseColumns.Shunt, Column.AtBus, Legs, LegKv, Column.QKvar, Column.PKw, Steps, StepsClosed]);

    public static readonly TableKind Relays = new(
        ["phase_relays"],
        [
            Column.Branch, PhaseColumns.Relay, PhaseColumns.Winding, Limb, DelayS, InverseTime, MostSteps, CeilingPu,
            CompensationZOhm, RemoteBus, RemoteLegs, RemoteKv, ReverseKw, ReverseMinPu, ReverseMaxPu, ReverseROhm, ReverseXOhm,
            ReverseZOhm, ReverseDelayS, Cogeneration, NeutralDelayS,
        ]);

    public static readonly TableKind CapacitorControls = new(
        ["phase_capacitor_controls"],
        [
            PhaseColumns.Shunt, Senses, OnSetting, OffSetting, Column.Branch, SensedEnd, VoltagePhase, CurrentPhase,
            BetweenPhases, OverrideMinV, OverrideMaxV, OverrideBus, LeastKvar, OnDelayS, OffDelayS, DeadTimeS, Column.Acts,
        ]);

    public static readonly TableKind[] Kinds = [Lines, Admittances, Windings, Sources, Laws, Shunts, Relays, CapacitorControls];

    /// <summary>The laws that need no row.</summary>
    public static IReadOnlyList<(string Name, VoltageLaw Law)> PlainLaws { get; } =
    [
        ("power", VoltageLaw.ConstantPower), ("current", VoltageLaw.ConstantCurrent), ("impedance", VoltageLaw.ConstantImpedance),
    ];
}
