namespace Headroom.Formats.Networks.Pandapower;

/// <summary>
/// The fields that pandapower defines. Before the bar are those that are read. After it are those on which no flow and no
/// limit depends: short circuits, heating, and the freedom that an optimal power flow has to dispatch.
/// </summary>
internal static class PandapowerFields
{
    private const string Descriptive = "name type zone geo std_type subnet voltLvl substation phys_type description origin_id";
    private const string Dispatch = " controllable min_p_mw max_p_mw min_q_mvar max_q_mvar sn_mva";
    private const string Capability =
        " id_q_capability_characteristic id_q_capability_curve_characteristic reactive_capability_curve curve_style";

    private const string Power = "bus in_service scaling profile ";
    private const string Phases = "p_a_mw p_b_mw p_c_mw q_a_mvar q_b_mvar q_c_mvar ";

    /// <summary>By table.</summary>
    public static Dictionary<string, HashSet<string>> Known { get; } = new Dictionary<string, string>
    {
        ["bus"] = "vn_kv in_service min_vm_pu max_vm_pu",
        ["line"] = "from_bus to_bus length_km r_ohm_per_km x_ohm_per_km c_nf_per_km g_us_per_km max_i_ka df parallel in_service "
            + "max_loading_percent alpha temperature_degree_celsius r0_ohm_per_km x0_ohm_per_km c0_nf_per_km | g0_us_per_km "
            + "endtemp_degree tdpf wind_speed_m_per_s wind_angle_degree conductor_outer_diameter_m "
            + "air_temperature_degree_celsius reference_temperature_degree_celsius solar_radiation_w_per_sq_m "
            + "solar_absorptivity emissivity r_theta_kelvin_per_mw mc_joule_per_m_k",
        ["trafo"] = "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent pfe_kw i0_percent shift_degree parallel df "
            + "in_service max_loading_percent tap_side tap_neutral tap_min tap_max tap_step_percent tap_step_degree tap_pos "
            + "tap_changer_type tap_phase_shifter tap_dependency_table id_characteristic_table tap_dependent_impedance tap2_side "
            + "tap2_neutral tap2_step_percent tap2_step_degree tap2_pos tap2_changer_type tap2_phase_shifter "
            + "leakage_resistance_ratio_hv leakage_reactance_ratio_hv vk0_percent vkr0_percent mag0_percent "
            + "mag0_rx si0_hv_partial vector_group | tap2_min tap2_max oltc power_station_unit xn_ohm pt_percent",
        ["trafo3w"] = "hv_bus mv_bus lv_bus sn_hv_mva sn_mv_mva sn_lv_mva vn_hv_kv vn_mv_kv vn_lv_kv vk_hv_percent vk_mv_percent "
            + "vk_lv_percent vkr_hv_percent vkr_mv_percent vkr_lv_percent pfe_kw i0_percent shift_mv_degree shift_lv_degree "
            + "in_service max_loading_percent loss_side tap_side tap_neutral tap_min tap_max tap_step_percent tap_step_degree "
            + "tap_pos tap_at_star_point tap_changer_type tap_dependency_table id_characteristic_table tap_dependent_impedance | "
            + "vk0_hv_percent vk0_mv_percent vk0_lv_percent vkr0_hv_percent vkr0_mv_percent vkr0_lv_percent vector_group",
        ["impedance"] = "from_bus to_bus rft_pu xft_pu rtf_pu xtf_pu gf_pu bf_pu gt_pu bt_pu sn_mva in_service rft0_pu xft0_pu "
            + "rtf0_pu xtf0_pu gf0_pu bf0_pu gt0_pu bt0_pu",
        ["switch"] = "bus element et closed z_ohm in_ka",
        ["ext_grid"] = "bus vm_pu in_service min_p_mw max_p_mw min_q_mvar max_q_mvar s_sc_max_mva rx_max va_degree "
            + "r0x0_max x0x_max | slack_weight controllable s_sc_min_mva rx_min r0x0_min x0x_min",
        ["load"] = Power + "p_mw q_mvar const_z_percent const_i_percent const_z_p_percent const_i_p_percent const_z_q_percent "
            + "const_i_q_percent |" + Dispatch,
        ["sgen"] = Power + "p_mw q_mvar | k rx current_source generator_type lrc_pu max_ik_ka kappa" + Dispatch + Capability,
        ["gen"] = Power + "p_mw vm_pu slack min_vm_pu max_vm_pu min_q_mvar max_q_mvar | vn_kv xdss_pu rdss_ohm cos_phi "
            + "power_station_trafo pg_percent slack_weight" + Dispatch + Capability,
        ["storage"] = Power + "p_mw q_mvar | soc_percent min_e_mwh max_e_mwh" + Dispatch,
        ["motor"] =
            Power + "pn_mech_mw cos_phi efficiency_percent loading_percent | cos_phi_n efficiency_n_percent lrc_pu rx vn_kv",
        ["asymmetric_load"] = Power + Phases + "| sn_mva sn_a_mva sn_b_mva sn_c_mva",
        ["asymmetric_sgen"] = Power + Phases + "| sn_mva sn_a_mva sn_b_mva sn_c_mva current_source",
        ["ward"] = "bus in_service profile ps_mw qs_mvar pz_mw qz_mvar",
        ["xward"] = "bus in_service profile ps_mw qs_mvar pz_mw qz_mvar r_ohm x_ohm vm_pu | slack_weight",
        ["shunt"] = "bus in_service p_mw q_mvar vn_kv step step_dependency_table | max_step id_characteristic_table",
    }.ToDictionary(each => each.Key, each => Set($"{Descriptive} {each.Value}"));

    public static HashSet<string> Parameters { get; } =
        Set("f_hz version format_version user_pf_options profiles sn_mva | name converged OPF_converged std_types");

    public static HashSet<string> Options { get; } = Set(
        "trafo_model trafo_loading enforce_q_lims voltage_depend_loads consider_line_temperature switch_rx_ratio "
        + "calculate_voltage_angles trafo3w_losses | algorithm init init_vm_pu init_va_degree init_results max_iteration "
        + "tolerance_mva check_connectivity numba lightsim2grid recycle v_debug copy_constraints_to_ppc");

    /// <summary>Tables with no bearing on a power flow, besides its results.</summary>
    public static HashSet<string> Beside { get; } =
        Set("bus_geodata line_geodata poly_cost pwl_cost measurement group substation");

    private static HashSet<string> Set(string names) => [.. names.Split(' ')];
}
