using Headroom.Formats.Networks;
using Headroom.Formats.Networks.Tabular;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>The columns of our own tables.</summary>
public sealed class TableFieldTests : FieldTests
{
    internal const string Sample = """
        buses bus=1 kv=20 p_kw=10 q_kvar=0 source_pu=1.02
        buses bus=2 kv=20 p_kw=0 q_kvar=0
        buses bus=3 kv=20 p_kw=0 q_kvar=0
        buses bus=4 kv=0.4 p_kw=0 q_kvar=0
        buses bus=5 kv=20 p_kw=0 q_kvar=0
        branches branch=A from=1 to=2 r_ohm=0.6 x_ohm=0.8 state=closed max_a=300
        branches branch=Booster from=2 to=3 r_ohm=0.1 x_ohm=0.8 state=closed ratio=1 tap_position=0
        tap_positions branch=Booster position=-1 ratio=0.98
        tap_positions branch=Booster position=0 ratio=1
        transformers branch=T from=3 to=4 rated_kva=400 uk_percent=6 copper_kw=4.8 tap_step_percent=2.5 tap_min=-2 tap_max=2
        regulators branch=T min_pu=0.98 max_pu=1.02
        regulators branch=Booster hold_pu=1 band_pu=0.03
        loads bus=4 p_kw=100 q_kvar=20
        generators bus=4 p_kw=50
        """;

    private const string ByHold = "min_pu=&max_pu=&hold_pu=1&band_pu=0.03";

    private protected override string SampleText => Sample;

    private protected override string Table => $"""
        buses used p_kw q_kvar source_pu=1 min_pu=0.95 max_pu=1.05 shunt_kvar shunt_kw profile=x q_profile=x y&x x&y source_r_ohm
          source_x_ohm branches:max_a=&kv_assumed=yes label=x source_mva source_mva&source_rx source_angle_degrees internal=yes
        buses warned my_own max_pu=1.01~outside+the+band
        buses refused bus=9~no+bus kv=10~kV kv_assumed=yes~amperes
        branches used branch=x r_ohm x_ohm state=open max_a b_us switchable=no max_kva g_us opens_at=to kind=transformer
          ratio=1.02
          length_km from_max_a from_switch_a to_switch_a max_loading_percent=50 in_service=no label=x shift_degrees
          plate_kva plate_kva&plate_ratio plate_kva&plate_ohm_factor
        branches warned r_ohm_per_km x_ohm_per_km tap_position
        branches refused from=9 to=9 length_km=-1~length
        transformers used from=2 rated_kva=630 uk_percent=4 copper_kw=4 from_kv=21 to_kv=0.42 iron_kw=1 i0_percent=0.5
          tap_percent=2.5 tap_step_percent=2 tap_min=-1 tap_max=1 tap_position=1 tap_neutral=1 tap_side=to max_loading_percent=50
          from_switch_a to_switch_a switchable=yes&state=open switchable=yes in_service=no label=x shift_degrees
        transformers warned copper_kw=0.1&uk_percent=0.06 tap_step_percent=0.025 max_loading_percent=0.8 tap_percent=0.05
        transformers refused branch=x~no+branch to=9 tap_position=1&tap_percent=5 tap_max=~one+end tap_step_percent=
        tap_positions used ratio=0.97 r_ohm x_ohm g_us b_us position=1
        tap_positions refused branch=x position=-2~one+step
        regulators used min_pu=0.97 max_pu=1.03 {ByHold}&hold_pu=1.01 {ByHold}&band_pu=0.04 watches=from compensation_r_ohm
          compensation_x_ohm waits_for_upstream=yes acts=no
        regulators refused branch=A~no+tap branch=Booster~already hold_pu=1~or+two min_pu=1.1~cannot+hold
        loads used bus=3 p_kw q_kvar profile=x q_profile=x
        generators used bus=3 p_kw q_kvar profile=x unscaled_p_kw unscaled_q_kvar p_kw=0&unscaled_p_kw
        """;

    /// <summary>Those of three phases have tests of their own.</summary>
    private protected override IEnumerable<string> KnownFields =>
        from kind in NetworkTables.Common
        from column in kind.Columns
        where column.Name is not ("from_nodes" or "to_nodes" or "legs" or "leg_kv" or "law")
        select $"{kind.Names[0]}.{column.Name}";

    [Theory]
    [InlineData("#N/A", false)]
    [InlineData("#BEZUG!", false)]
    [InlineData("NaN", false)]
    [InlineData("#N/A", true)]
    [InlineData("#REF!", true)]
    [InlineData("#DIV/0!", true)]
    public void Read_AnErrorInAnyColumnIsRefusedWithItsCell(string error, bool inWorkbook) => Assert.All(
        KnownFields.Select(field => field.Split('.')).Where(field => field[1] is not ("r_ohm_per_km" or "x_ohm_per_km")
            && (error != "NaN" || (field[1] is not ("label" or "branch") && field is not ["buses", "bus"]))),
        field =>
        {
            (string Name, string Text)[] files = Files(new Elements(Sample).Set(field[0], $"{field[1]}={error}"));
            NetworkText.AssertRefused(
                () => inWorkbook ? NetworkText.Read(("grid", SavedTableTests.Workbook(files))) : NetworkText.Read(files),
                $"row 2, column {field[1]}: the cell holds '{error}'");
        });

    internal static (string Name, string Text)[] Files(Elements elements) => elements.Csv(',');

    private protected override NetworkFile Read(Elements elements) => NetworkText.Read(Files(elements));
}
