namespace Headroom.Formats.Tests.Networks;

/// <summary>Networks in the notation of <see cref="Fields.Elements"/>, whose figures the real tools have given.</summary>
internal static class PeerSamples
{
    public const string UnbalancedPandapower = """
        parameters version=3.1.2 f_hz=50 sn_mva=10
        user_pf_options numba=false
        bus vn_kv=20
        bus vn_kv=0.4
        bus vn_kv=0.4
        bus vn_kv=0.4
        ext_grid bus=1 vm_pu=1.02 s_sc_max_mva=50 rx_max=0.2 x0x_max=2 r0x0_max=0.3
        trafo hv_bus=1 lv_bus=2 sn_mva=0.4 vn_hv_kv=20 vn_lv_kv=0.41 vk_percent=4 vkr_percent=1.2 pfe_kw=1 i0_percent=0.4
          shift_degree=150 tap_side=hv tap_neutral=0 tap_min=-2 tap_max=2 tap_pos=1 tap_step_percent=2.5 vector_group=Dyn
          vk0_percent=3.5 vkr0_percent=1 mag0_percent=10 mag0_rx=0.1 si0_hv_partial=0.8
        line from_bus=2 to_bus=3 length_km=0.2 r_ohm_per_km=0.2 x_ohm_per_km=0.08 c_nf_per_km=260 max_i_ka=0.3
          r0_ohm_per_km=0.8 x0_ohm_per_km=0.3 c0_nf_per_km=150
        line from_bus=3 to_bus=4 length_km=0.1 r_ohm_per_km=0.6 x_ohm_per_km=0.09 c_nf_per_km=210 max_i_ka=0.15
          r0_ohm_per_km=2.4 x0_ohm_per_km=0.35 c0_nf_per_km=120
        asymmetric_load bus=4 p_a_mw=0.02 p_b_mw=0.005 p_c_mw=0 q_a_mvar=0.004 q_b_mvar=0 q_c_mvar=0.002 type=wye
        asymmetric_load bus=3 p_a_mw=0 p_b_mw=0.03 p_c_mw=0.01 q_a_mvar=0 q_b_mvar=0.01 q_c_mvar=0 type=delta
        asymmetric_sgen bus=4 p_a_mw=0 p_b_mw=0 p_c_mw=0.008 q_a_mvar=0 q_b_mvar=0 q_c_mvar=0 type=wye
        load bus=3 p_mw=0.03 q_mvar=0.01 type=wye
        """;

    /// <summary>A closed path joins its two sources, and a leg of its star has a negative resistance.</summary>
    public const string ThreeWindingPandapower = """
        parameters version=3.1.2 f_hz=50
        user_pf_options numba=false
        bus vn_kv=110
        bus vn_kv=20
        bus vn_kv=10
        bus vn_kv=110
        bus vn_kv=20
        ext_grid bus=1 vm_pu=1.02
        ext_grid bus=4 vm_pu=1.01 va_degree=2
        trafo3w hv_bus=1 mv_bus=2 lv_bus=3 sn_hv_mva=40 sn_mv_mva=15 sn_lv_mva=25 vn_hv_kv=112 vn_mv_kv=21 vn_lv_kv=10.5
          vk_hv_percent=10 vk_mv_percent=6 vk_lv_percent=16 vkr_hv_percent=0.3 vkr_mv_percent=0.04 vkr_lv_percent=0.05 pfe_kw=30
          i0_percent=0.2 shift_mv_degree=150 shift_lv_degree=30 tap_side=hv tap_neutral=0 tap_min=-5 tap_max=5 tap_pos=3
          tap_step_percent=1.5 tap_step_degree=0 tap_at_star_point=false
        trafo hv_bus=4 lv_bus=5 sn_mva=25 vn_hv_kv=110 vn_lv_kv=20 vk_percent=12 vkr_percent=0.3 pfe_kw=14 i0_percent=0.1
          shift_degree=153
        line from_bus=2 to_bus=5 length_km=5 r_ohm_per_km=0.2 x_ohm_per_km=0.3 c_nf_per_km=200 max_i_ka=0.4
        load bus=2 p_mw=10 q_mvar=3
        load bus=3 p_mw=8 q_mvar=2
        xward bus=5 ps_mw=2 qs_mvar=0.5 pz_mw=0.3 qz_mvar=0.2 r_ohm=0 x_ohm=20 vm_pu=1.03
        """;

    public const string UnbalancedPowerGridModel = """
        node id=1 u_rated=50e3
        node id=2 u_rated=10e3
        node id=3 u_rated=3e3
        node id=4 u_rated=10e3
        node id=5 u_rated=400
        node id=6 u_rated=400
        source id=10 node=1 status=1 u_ref=1.03 sk=5e8 z01_ratio=2
        three_winding_transformer id=11 node_1=1 node_2=2 node_3=3 status_1=1 status_2=1 status_3=1 u1=50e3 u2=10.5e3 u3=3e3
          sn_1=10e6 sn_2=8e6 sn_3=3e6 uk_12=0.09 uk_13=0.06 uk_23=0.03 pk_12=50e3 pk_13=15e3 pk_23=10e3 i0=0.002 p0=8e3
          winding_1=1 winding_2=1 winding_3=2 clock_12=0 clock_13=5 tap_side=0 tap_pos=2 tap_min=-4 tap_max=4 tap_size=600
        line id=12 from_node=2 to_node=4 from_status=1 to_status=1 r1=0.9 x1=0.3 c1=6e-7 tan1=0.01 r0=3.3 x0=1.2 c0=3e-7 tan0=0
          i_n=300
        transformer id=13 from_node=4 to_node=5 from_status=1 to_status=1 u1=10e3 u2=410 sn=400e3 uk=0.04 pk=4e3 i0=0.004 p0=600
          winding_from=2 winding_to=1 clock=5 tap_side=0 tap_pos=1 tap_min=-2 tap_max=2 tap_size=250 r_grounding_to=0.01
        line id=14 from_node=5 to_node=6 from_status=1 to_status=1 r1=0.05 x1=0.01 c1=0 tan1=0 r0=0.2 x0=0.04 c0=0 tan0=0
        shunt id=15 node=4 status=1 g1=0 b1=0.002 g0=0 b0=0.0005
        shunt id=20 node=3 status=1 g1=0.05 b1=0 g0=0.05 b0=0
        asym_load id=16 node=6 status=1 type=2 p_specified=[30e3,10e3,5e3] q_specified=[6e3,0,2e3]
        asym_load id=17 node=4 status=1 type=0 p_specified=[1e5,4e5,2e5] q_specified=[5e4,5e4,5e4]
        asym_gen id=18 node=6 status=1 type=0 p_specified=[0,0,8e3] q_specified=[0,0,0]
        sym_load id=19 node=2 status=1 type=1 p_specified=2e6 q_specified=4e5
        """;
}
