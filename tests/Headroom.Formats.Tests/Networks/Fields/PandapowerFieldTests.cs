using System.Text.Json;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Pandapower;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>The fields of pandapower 3.3's schema, and those that version 2 had.</summary>
public class PandapowerFieldTests : FieldTests
{
    private const string Descriptive = "name type zone geo std_type subnet voltLvl substation phys_type description origin_id";
    private const string Dispatch = "controllable min_p_mw max_p_mw min_q_mvar max_q_mvar sn_mva";
    private const string Capability =
        "id_q_capability_characteristic id_q_capability_curve_characteristic reactive_capability_curve curve_style";

    private const string Power = "bus=5 in_service=false scaling=0.5 profile=x";
    private const string Phases = "p_a_mw=0.2 p_b_mw=0.2 p_c_mw=0.2 q_a_mvar=0.2 q_b_mvar=0.2 q_c_mvar=0.2";

    private protected override string SampleText => """
        parameters version=3.1.2 f_hz=50
        user_pf_options numba=false
        bus vn_kv=20 in_service=true
        bus vn_kv=110 in_service=true
        bus vn_kv=20 in_service=true
        bus vn_kv=20 in_service=true
        bus vn_kv=20 in_service=true
        bus vn_kv=20 in_service=true
        ext_grid bus=2 vm_pu=1.02
        trafo hv_bus=2 lv_bus=3 sn_mva=25 vn_hv_kv=110 vn_lv_kv=20 vk_percent=12 vkr_percent=0.4 pfe_kw=14 i0_percent=0.1
          tap_side=hv tap_neutral=0 tap_min=-1 tap_max=1 tap_pos=1 tap_step_percent=1.5
          tap2_side=lv tap2_neutral=0 tap2_pos=1 tap2_step_percent=1
        trafo_characteristic_table id_characteristic=1 step=1 voltage_ratio=1.02 vk_percent=11 vkr_percent=0.3
          vk_hv_percent=9 vk_mv_percent=6 vk_lv_percent=16 vkr_hv_percent=0.3 vkr_mv_percent=0.3 vkr_lv_percent=0.3
        line from_bus=3 to_bus=4 length_km=2 r_ohm_per_km=0.2 x_ohm_per_km=0.3 c_nf_per_km=200 max_i_ka=0.3 parallel=1
          in_service=true temperature_degree_celsius=20
        line from_bus=4 to_bus=1 length_km=1 r_ohm_per_km=0.2 x_ohm_per_km=0.3 c_nf_per_km=200 max_i_ka=0.3 parallel=1
          in_service=true temperature_degree_celsius=20
        impedance from_bus=3 to_bus=5 rft_pu=0.01 xft_pu=0.02 rtf_pu=0.01 xtf_pu=0.02 sn_mva=10
        switch bus=3 element=6 et=b closed=true
        load bus=1 p_mw=1 q_mvar=0.2
        sgen bus=1 p_mw=0.4 q_mvar=0
        gen bus=4 p_mw=0.5 vm_pu=1.0
        storage bus=1 p_mw=0.1 q_mvar=0
        motor bus=1 pn_mech_mw=0.1 cos_phi=0.9 efficiency_percent=95 loading_percent=80
        asymmetric_load bus=1 p_a_mw=0.1 p_b_mw=0.1 p_c_mw=0.1 q_a_mvar=0 q_b_mvar=0 q_c_mvar=0
        asymmetric_sgen bus=1 p_a_mw=0.1 p_b_mw=0.1 p_c_mw=0.1 q_a_mvar=0 q_b_mvar=0 q_c_mvar=0
        ward bus=1 ps_mw=0.1 qs_mvar=0.1 pz_mw=0.1 qz_mvar=0.1
        shunt bus=1 p_mw=0 q_mvar=-0.3
        bus vn_kv=20 in_service=true
        bus vn_kv=10 in_service=true
        trafo3w hv_bus=2 mv_bus=7 lv_bus=8 sn_hv_mva=40 sn_mv_mva=15 sn_lv_mva=25 vn_hv_kv=110 vn_mv_kv=20 vn_lv_kv=10
          vk_hv_percent=10 vk_mv_percent=6 vk_lv_percent=16 vkr_hv_percent=0.3 vkr_mv_percent=0.3 vkr_lv_percent=0.3 pfe_kw=30
          i0_percent=0.2 tap_side=hv tap_neutral=0 tap_min=-1 tap_max=1 tap_pos=1 tap_step_percent=1.5
        xward bus=5 ps_mw=0.1 qs_mvar=0.1 pz_mw=0.1 qz_mvar=0.1 r_ohm=1 x_ohm=20 vm_pu=1
        """;

    private protected override string PhasedText => PeerSamples.UnbalancedPandapower;

    private protected override string Table => $"""
        parameters used f_hz=60
        parameters by-phase trafo:vector_group=Yzn&sn_mva=20
        parameters inert name sn_mva converged OPF_converged std_types
        parameters warned my_own
        parameters refused version=1.6~2.0 format_version=1.6~2.0
        user_pf_options used trafo_model=pi trafo_loading=power gen:max_q_mvar=-9&enforce_q_lims=true
          load:const_z_percent=50&voltage_depend_loads=false line:temperature_degree_celsius=70&consider_line_temperature=true
          switch:z_ohm=0.1&switch_rx_ratio=1 trafo:shift_degree=30&calculate_voltage_angles=false trafo3w_losses=mv
        user_pf_options inert algorithm init init_vm_pu init_va_degree init_results max_iteration tolerance_mva numba
          lightsim2grid
          check_connectivity recycle v_debug copy_constraints_to_ppc
        user_pf_options warned tdpf distributed_slack run_control ac~ac=7
        bus used in_service=false min_vm_pu=0.95 max_vm_pu=1.05 name=x
        bus inert min_vm_pu=0 max_vm_pu=2
        bus refused vn_kv=10~kV min_vm_pu=95~lowest max_vm_pu=105~highest max_vm_pu=0.9&min_vm_pu=1.1~empty
        bus warned my_own
        line used length_km=3 r_ohm_per_km=0.1 x_ohm_per_km=0.2 c_nf_per_km g_us_per_km max_i_ka df=0.8 parallel=2
          in_service=false
          max_loading_percent=50 user_pf_options:consider_line_temperature=true&temperature_degree_celsius=70
          user_pf_options:consider_line_temperature=true&temperature_degree_celsius=70&alpha=0.003
        line inert r0_ohm_per_km x0_ohm_per_km c0_nf_per_km g0_us_per_km endtemp_degree tdpf wind_speed_m_per_s wind_angle_degree
          conductor_outer_diameter_m air_temperature_degree_celsius reference_temperature_degree_celsius
          solar_radiation_w_per_sq_m
          solar_absorptivity emissivity r_theta_kelvin_per_mw mc_joule_per_m_k max_loading_percent=0
        line by-phase r0_ohm_per_km=1 x0_ohm_per_km=1 c0_nf_per_km=9000
        line warned max_i_ka=null max_i_ka=0 my_own
        line refused from_bus=99 to_bus=99 max_i_ka=-1~rating df=0~rating parallel=null
        trafo used sn_mva=40 vn_hv_kv=111 vn_lv_kv=20.2 vk_percent=11 vkr_percent=0.3 pfe_kw i0_percent=0.2 parallel=2 df=0.8
          in_service=false max_loading_percent=50 tap_side=lv tap_neutral=1 tap_min=-2 tap_max=2 tap_step_percent=1
          tap_step_degree=30 tap_pos=0 tap_changer_type=Ideal tap_phase_shifter=true
          id_characteristic_table=1&tap_dependency_table=true tap_dependency_table=true&id_characteristic_table=1
          tap2_side=hv tap2_neutral=1 tap2_step_percent=2 tap2_step_degree=30 tap2_pos=0 tap2_changer_type=Ideal
          tap2_phase_shifter=true shift_degree
        trafo by-phase vk0_percent vkr0_percent=2 mag0_percent mag0_rx si0_hv_partial=0.5 vector_group=Yzn
        trafo inert tap2_min tap2_max vk0_percent vkr0_percent mag0_percent mag0_rx si0_hv_partial vector_group oltc
          power_station_unit xn_ohm pt_percent
        trafo warned tap_dependent_impedance=true~characteristic leakage_resistance_ratio_hv=0.3~leakage
          leakage_reactance_ratio_hv=0.3~leakage tap_max=1e6~cannot+be tap_pos=2~outside+their+range autoTap
        trafo refused hv_bus=99 lv_bus=99
        trafo3w used sn_hv_mva=50 sn_mv_mva=20 sn_lv_mva=20 vn_hv_kv=111 vn_mv_kv=21 vn_lv_kv=10.5 vk_hv_percent vk_mv_percent
          vk_lv_percent vkr_hv_percent=0.2 vkr_mv_percent=0.2 vkr_lv_percent=0.2 pfe_kw i0_percent=0.3 shift_mv_degree
          shift_lv_degree in_service=false max_loading_percent=50 loss_side=star tap_side=lv tap_neutral=1 tap_min=-2 tap_max=2
          tap_step_percent=1 tap_step_degree=30 tap_pos=0 tap_at_star_point=true tap_changer_type=Ideal
          id_characteristic_table=1&tap_dependency_table=true tap_dependency_table=true&id_characteristic_table=1
        trafo3w inert vk0_hv_percent vk0_mv_percent vk0_lv_percent vkr0_hv_percent vkr0_mv_percent vkr0_lv_percent vector_group
        trafo3w warned tap_dependent_impedance=true~characteristic
        trafo3w refused hv_bus=99 mv_bus=99 lv_bus=99
        xward used bus=3 in_service=false profile=x ps_mw=0.2 qs_mvar=0.2 pz_mw=0.2 qz_mvar=0.2 r_ohm x_ohm vm_pu=1.01
        xward inert slack_weight
        impedance used sn_mva in_service=false
        impedance inert rft0_pu xft0_pu rtf0_pu xtf0_pu gf0_pu bf0_pu gt0_pu bt0_pu
        impedance refused from_bus=99 to_bus=99 rft_pu xft_pu rtf_pu xtf_pu gf_pu bf_pu gt_pu bt_pu
        switch used bus=4 closed=false z_ohm=0.1 in_ka=0.4 et=l
        switch refused element=99 closed=null
        ext_grid used vm_pu=1.01 va_degree s_sc_max_mva
        ext_grid by-phase rx_max=1 trafo:vector_group=YNyn&r0x0_max=1 trafo:vector_group=YNyn&x0x_max=9
        ext_grid inert slack_weight controllable s_sc_min_mva rx_max rx_min r0x0_max x0x_max r0x0_min
          x0x_min
        ext_grid warned min_p_mw max_p_mw min_q_mvar max_q_mvar
        ext_grid refused bus=99 in_service=false~no+source
        load used {Power} p_mw=2 q_mvar=1 const_z_percent=50 const_i_percent=50 const_z_p_percent=50 const_i_p_percent=50
          const_z_q_percent=50 const_i_q_percent=50
        load inert {Dispatch} {Descriptive}
        load warned scaling=0~1+load+of+1+MW in_service=false~1+load+of+1+MW
        load refused scaling=null p_mw=#N/A~#N/A profile=#REF!~#REF!
        sgen used {Power} p_mw=1 q_mvar=0.1 scaling=0
        sgen inert k rx current_source generator_type lrc_pu max_ik_ka kappa {Dispatch} {Capability}
        gen used {Power} p_mw=1 vm_pu=1.01 min_vm_pu=0.95 max_vm_pu=1.05 slack=true
          user_pf_options:enforce_q_lims=true&min_q_mvar=9 user_pf_options:enforce_q_lims=true&max_q_mvar=-9
        gen inert vn_kv xdss_pu rdss_ohm cos_phi power_station_trafo pg_percent slack_weight {Dispatch} {Capability}
        gen warned user_pf_options:enforce_q_lims=true&reactive_capability_curve=true~capability
        gen refused bus=2~different+voltages
        storage used {Power} p_mw=0.2 q_mvar=0.1
        storage inert soc_percent min_e_mwh max_e_mwh {Dispatch}
        motor used {Power} pn_mech_mw=0.2 cos_phi=0.8 efficiency_percent=90 loading_percent=50
        motor inert cos_phi_n efficiency_n_percent lrc_pu rx vn_kv
        asymmetric_load used {Power} {Phases}
        asymmetric_load inert sn_mva sn_a_mva sn_b_mva sn_c_mva
        asymmetric_sgen used {Power} {Phases}
        asymmetric_sgen inert sn_mva sn_a_mva sn_b_mva sn_c_mva current_source
        ward used bus=5 in_service=false profile=x ps_mw=0.2 qs_mvar=0.2 pz_mw=0.2 qz_mvar=0.2
        shunt used bus=5 in_service=false p_mw=0.1 q_mvar=0.1 vn_kv=21 step=2
        shunt inert max_step id_characteristic_table
        shunt refused step_dependency_table=true
        """;

    private protected override IEnumerable<string> KnownFields =>
        from table in PandapowerFields.Known.Append(new("parameters", PandapowerFields.Parameters))
            .Append(new("user_pf_options", PandapowerFields.Options))
        from name in table.Value.Except([.. Descriptive.Split(' '), "|", "user_pf_options", "profiles"])
        select $"{table.Key}.{name}";

    private protected override NetworkFile Read(Elements elements) => FromJson(elements);

    internal static NetworkFile FromJson(Elements elements)
    {
        static string Pairs(string[] names, string?[] values) =>
            string.Join(',', names.Zip(values, (name, value) => $"\"{name}\": {Elements.Json(value)}"));
        static string Frame(string[] columns, string?[][] rows) => JsonSerializer.Serialize($$"""
            {"columns": {{JsonSerializer.Serialize(columns)}}, "index": [{{string.Join(',', Enumerable.Range(1, rows.Length))}}],
            "data": [{{string.Join(',', rows.Select(row => $"[{string.Join(',', row.Select(Elements.Json))}]"))}}]}
            """);
        IEnumerable<string> entries = elements.Tables.Select(table => table.Name switch
        {
            "parameters" => Pairs(table.Columns, table.Rows[0]),
            "user_pf_options" => $"\"{table.Name}\": {{{Pairs(table.Columns, table.Rows[0])}}}",
            _ => $$""" "{{table.Name}}": {"_class": "DataFrame", "_object": {{Frame(table.Columns, table.Rows)}} }""",
        });
        return NetworkText.Read($"{{{string.Join(',', entries)}}}");
    }
}

/// <summary>A workbook follows the same table.</summary>
public sealed class PandapowerWorkbookFieldTests : PandapowerFieldTests
{
    private protected override NetworkFile Read(Elements elements)
    {
        static string Row(string index, string?[] cells) =>
            string.Join(',', cells.Select(cell => cell is "null" ? "" : cell).Prepend(index));
        (string, string)[] sheets =
        [
            .. elements.Tables.Select(table =>
                (table.Name,
                    string.Join('\n', table.Rows.Select((row, at) => Row($"{at + 1}", row)).Prepend(Row("", table.Columns))))),
        ];
        return NetworkText.Read(("grid", SavedTableTests.Workbook(sheets)));
    }
}
