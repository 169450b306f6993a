using Headroom.Formats.Networks;
using Headroom.Formats.Networks.PowerGridModel;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>The input attributes of power-grid-model's components.</summary>
public sealed class PowerGridModelFieldTests : FieldTests
{
    private const string Neutral = "r_nb=0&r_nc=0&r_nn=1&x_nb=0&x_nc=0&x_nn=1&x_na=0&r_na=0.1";

    private const string Power = "node=5 status=0 type=1";

    private protected override string SampleText => """
        node id=1 u_rated=110e3
        node id=2 u_rated=20e3
        node id=3 u_rated=20e3
        node id=4 u_rated=20e3
        node id=5 u_rated=20e3
        node id=6 u_rated=20e3
        source id=10 node=1 status=1 u_ref=1.02
        transformer id=11 from_node=1 to_node=2 from_status=1 to_status=1 u1=110e3 u2=20e3 sn=25e6 uk=0.12 pk=100e3 i0=0.001
          p0=14e3
          tap_side=0 tap_pos=1 tap_min=-2 tap_max=2 tap_size=1650
        transformer_tap_regulator id=12 regulated_object=11 status=1 control_side=1 u_set=20e3 u_band=400
        line id=13 from_node=2 to_node=3 from_status=1 to_status=1 r1=0.6 x1=0.8 c1=5e-7 i_n=300
        link id=14 from_node=3 to_node=4 from_status=1 to_status=1
        generic_branch id=15 from_node=2 to_node=5 from_status=1 to_status=1 r1=0.6 x1=0.8 g1=0 b1=0
        shunt id=16 node=3 status=1 g1=0 b1=0.001
        sym_load id=17 node=3 status=1 type=0 p_specified=1e6 q_specified=2e5
        asym_load id=18 node=3 status=1 type=0 p_specified=[1e5,1e5,1e5] q_specified=[0,0,0]
        sym_gen id=19 node=3 status=1 type=0 p_specified=3e5 q_specified=0
        asym_gen id=20 node=3 status=1 type=0 p_specified=[1e5,1e5,1e5] q_specified=[0,0,0]
        voltage_regulator id=21 regulated_object=19 status=0 u_ref=1
        node id=7 u_rated=20e3
        node id=8 u_rated=10e3
        node id=9 u_rated=20e3
        three_winding_transformer id=22 node_1=1 node_2=7 node_3=8 status_1=1 status_2=1 status_3=1 u1=110e3 u2=20e3 u3=10e3
          sn_1=10e6 sn_2=8e6 sn_3=3e6 uk_12=0.09 uk_13=0.06 uk_23=0.03 pk_12=50e3 pk_13=15e3 pk_23=10e3 i0=0.002 p0=8e3
          tap_side=0 tap_pos=1 tap_min=-2 tap_max=2 tap_size=600
        asym_line id=23 from_node=3 to_node=9 from_status=1 to_status=1 r_aa=1 r_ba=0 r_bb=1 r_ca=0 r_cb=0 r_cc=1
          x_aa=1 x_ba=0 x_bb=1 x_ca=0 x_cb=0 x_cc=1 c_aa=0 c_ba=0 c_bb=0 c_ca=0 c_cb=0 c_cc=0
        """;

    private protected override string PhasedText => PeerSamples.UnbalancedPowerGridModel;

    private protected override string Table => $"""
        node used u_rated=111e3 name=x Name=x
        node inert id_reference
        node warned my_own
        source used u_ref=1.01 sk=1e9 rx_ratio=0.2 u_ref_angle=0.1
        source by-phase z01_ratio=3
        source refused node=99 status=0~no+source
        transformer used from_status=0 to_status=0 u1=111e3 u2=21e3 sn=40e6 uk=0.1 pk=9e4 i0=0.002 p0=1e4 tap_side=1 tap_pos=0
          tap_min=-3 tap_max=3 tap_nom=1 tap_size=1000 uk_min=0.1 uk_max=0.1 pk_min=9e4 pk_max=9e4 clock
        transformer by-phase winding_to=4 winding_from=1 i0_zero_sequence=0.5 p0_zero_sequence=1e5
          winding_from=1&clock=0&r_grounding_from winding_from=1&clock=0&x_grounding_from r_grounding_to=0.02 x_grounding_to=0.02
        three_winding_transformer used status_1=0 status_2=0 status_3=0 u1=111e3 u2=21e3 u3=11e3 sn_1=9e6 sn_2=9e6 sn_3=4e6
          uk_12=0.1 uk_13=0.1 uk_23=0.04 pk_12 pk_13 pk_23 i0=0.003 p0 clock_12 clock_13 tap_side=2 tap_pos=0 tap_min=-3 tap_max=3
          tap_nom=1 tap_size uk_12_min=0.1 uk_12_max=0.1 uk_13_min=0.1 uk_13_max=0.1 uk_23_min=0.04 uk_23_max=0.04 pk_12_min
          pk_12_max pk_13_min pk_13_max pk_23_min pk_23_max
        three_winding_transformer by-phase winding_1=2 winding_2=4 winding_3=1 r_grounding_1 x_grounding_1 r_grounding_2
          x_grounding_2 winding_3=1&r_grounding_3 winding_3=1&x_grounding_3
        three_winding_transformer refused node_1=99 node_2=99 node_3=99 tap_side=3
        asym_line used from_node=2 to_node=6 from_status=0 to_status=0 i_n c0=0&c1=1e-7 c1=1e-7&c0=0 r_aa r_ba=0.1 r_bb r_ca=0.1
          r_cb=0.1 r_cc x_aa x_ba=0.1 x_bb x_ca=0.1 x_cb=0.1 x_cc c_aa=1e-7 c_ba=1e-7 c_bb=1e-7 c_ca=1e-7 c_cb=1e-7 c_cc=1e-7
          {Neutral}&r_na=0.2 {Neutral}&r_nb=0.2 {Neutral}&r_nc=0.2 {Neutral}&r_nn=2 {Neutral}&x_na=0.2 {Neutral}&x_nb=0.2
          {Neutral}&x_nc=0.2 {Neutral}&x_nn=2
        asym_line inert c_na c_nb c_nc c_nn
        transformer refused from_node=99 to_node=99 tap_side=2
        transformer_tap_regulator used status=0 u_set=20.2e3 u_band=500 line_drop_compensation_r line_drop_compensation_x
        transformer_tap_regulator warned regulated_object=13~no+tap+to+move regulated_object=99~no+transformer
          control_side=0~cannot+hold
        transformer_tap_regulator refused control_side=2 u_band=-400~cannot+hold
        line used from_node=5 from_status=0 to_status=0 r1=1 x1=1 c1=1e-7 tan1=0.01 i_n=200
        line by-phase r0 x0 c0=1e-5 tan0=0.5
        line warned i_n=null
        line refused to_node=99 i_n=-1~rating
        link used from_node=2 to_node=6 from_status=0 to_status=0
        generic_branch used from_node=3 to_node=6 from_status=0 to_status=0 r1=1 x1=1 g1=1e-6 b1=1e-6 k=1.02 sn=5e6 theta=0.1
        shunt used node=5 status=0 g1=1e-4 b1=1e-4
        shunt by-phase g0=0.001 b0=0.001
        shunt warned status=0~1+shunt+of+400+kvar
        sym_load used {Power} p_specified=2e6 q_specified=0
        sym_load warned status=0~1+load+of+1+MW
        asym_load used {Power} p_specified=[1e5,0,0] q_specified=[1e5,0,0]
        sym_gen used {Power} p_specified=2e6 q_specified=1e5
        asym_gen used {Power} p_specified=[1e5,0,0] q_specified=[1e5,0,0]
        asym_gen warned status=0~1+generator+of+300+kW
        voltage_regulator used status=1 status=1&regulated_object=20 status=1&u_ref=1.01 status=1&q_min=9e6 status=1&q_max=-9e6
        """;

    private protected override IEnumerable<string> KnownFields =>
        from component in PgmComponents.Known
        from name in component.Value.Except(["|", "id", "id_reference", "name", "Name"])
        select $"{component.Key}.{name}";

    private protected override NetworkFile Read(Elements elements) => FromJson(elements);

    internal static NetworkFile FromJson(Elements elements)
    {
        IEnumerable<string> lists = elements.All.GroupBy(
            element => element.Table,
            element => $"{{{string.Join(',', element.Fields.Select(each => $"\"{each.Key}\": {Elements.Json(each.Value)}"))}}}",
            (component, rows) => $"\"{component}\": [{string.Join(',', rows)}]");
        return NetworkText.Read($"{{{string.Join(',', lists)}}}");
    }
}
