using Headroom.Grid.Networks;

namespace Headroom.Formats.Networks.Tabular;

/// <summary>The columns that only a three-phase network has.</summary>
internal static class PhaseColumns
{
    public static Column Format { get; } = new("format");
    public static Column Phases { get; } = new("phases");
    public static Column FromNodes { get; } = new("from_nodes");
    public static Column ToNodes { get; } = new("to_nodes");
    public static Column Conductor { get; } = new("conductor");
    public static Column WithConductor { get; } = new("with_conductor");
    public static Column Node { get; } = new("node");
    public static Column WithNode { get; } = new("with_node");
    public static Column VoltageFactor { get; } = new("voltage_factor");
    public static Column AngleDegrees { get; } = new("angle_degrees");
    public static Column Side { get; } = new("side");
    public static Column Coils { get; } = new("coils");
    public static Column CoilKv { get; } = new("coil_kv");
    public static Column RPercent { get; } = new("r_percent");
    public static Column XPercent { get; } = new("x_percent");
    public static Column NeutralROhm { get; } = new("neutral_r_ohm");
    public static Column NeutralXOhm { get; } = new("neutral_x_ohm");
    public static Column IronPercent { get; } = new("iron_percent");
    public static Column MagnetisingPercent { get; } = new("magnetising_percent");
    public static Column StrayPpm { get; } = new("stray_ppm");
    public static Column Legs { get; } = new("legs");
    public static Column LegKv { get; } = new("leg_kv");
    public static Column Law { get; } = new("law");
    public static Column LowPu { get; } = new("low_pu");
    public static Column Shunt { get; } = new("shunt");
    public static Column Steps { get; } = new("steps");
    public static Column StepsClosed { get; } = new("steps_closed");
    public static Column Relay { get; } = new("relay");
    public static Column Winding { get; } = new("winding");
    public static Column Limb { get; } = new("limb");
    public static Column DelayS { get; } = new("delay_s");
    public static Column InverseTime { get; } = new("inverse_time");
    public static Column MostSteps { get; } = new("most_steps");
    public static Column CeilingPu { get; } = new("ceiling_pu");
    public static Column CompensationZOhm { get; } = new("compensation_z_ohm");
    public static Column RemoteBus { get; } = new("remote_bus");
    public static Column RemoteLegs { get; } = new("remote_legs");
    public static Column RemoteKv { get; } = new("remote_kv");
    public static Column ReverseKw { get; } = new("reverse_kw");
    public static Column ReverseMinPu { get; } = new("reverse_min_pu");
    public static Column ReverseMaxPu { get; } = new("reverse_max_pu");
    public static Column ReverseROhm { get; } = new("reverse_r_ohm");
    public static Column ReverseXOhm { get; } = new("reverse_x_ohm");
    public static Column ReverseZOhm { get; } = new("reverse_z_ohm");
    public static Column ReverseDelayS { get; } = new("reverse_delay_s");
    public static Column Cogeneration { get; } = new("cogeneration");
    public static Column NeutralDelayS { get; } = new("neutral_delay_s");
    public static Column Senses { get; } = new("senses");
    public static Column OnSetting { get; } = new("on_setting");
    public static Column OffSetting { get; } = new("off_setting");
    public static Column SensedEnd { get; } = new("end");
    public static Column VoltagePhase { get; } = new("voltage_phase");
    public static Column CurrentPhase { get; } = new("current_phase");
    public static Column BetweenPhases { get; } = new("between_phases");
    public static Column OverrideMinV { get; } = new("override_min_v");
    public static Column OverrideMaxV { get; } = new("override_max_v");
    public static Column OverrideBus { get; } = new("override_bus");
    public static Column LeastKvar { get; } = new("least_kvar");
    public static Column OnDelayS { get; } = new("on_delay_s");
    public static Column OffDelayS { get; } = new("off_delay_s");
    public static Column DeadTimeS { get; } = new("dead_time_s");
    public static LawColumns Active { get; } = new("p");
    public static LawColumns Reactive { get; } = new("q");
}

/// <summary>Those of a <see cref="PowerLaw"/>, for active or for reactive power.</summary>
internal sealed class LawColumns(string power)
{
    public Column Impedance { get; } = new($"{power}_impedance");
    public Column Current { get; } = new($"{power}_current");
    public Column Power { get; } = new($"{power}_power");
    public Column Exponent { get; } = new($"{power}_exponent");
    public Column Above { get; } = new($"{power}_above");
    public Column Below { get; } = new($"{power}_below");
    public Column Lowest { get; } = new($"{power}_lowest");

    public Column[] All => [Impedance, Current, Power, Exponent, Above, Below, Lowest];
}
