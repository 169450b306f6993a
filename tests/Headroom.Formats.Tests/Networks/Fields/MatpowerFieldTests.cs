using Headroom.Formats.Networks;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>The input columns of MATPOWER's caseformat.</summary>
public sealed class MatpowerFieldTests : FieldTests
{
    private const string Unit = "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF";

    private static readonly Dictionary<string, string[]> Columns = new()
    {
        ["bus"] = "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN".Split(' '),
        ["gen"] = $"GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN {Unit}".Split(' '),
        ["branch"] = "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX".Split(' '),
    };

    /// <summary>A 'slack' is a row of gen too.</summary>
    private protected override string SampleText => """
        bus BUS_I=2 BUS_TYPE=1 PD=1 BASE_KV=20
        bus BUS_I=1 BUS_TYPE=3 BASE_KV=20
        bus BUS_I=3 BUS_TYPE=1 BASE_KV=20
        gen GEN_BUS=2 PG=0.5 VG=1 GEN_STATUS=1
        slack GEN_BUS=1 VG=1.02 GEN_STATUS=1 QMAX=Inf QMIN=-Inf PMAX=Inf PMIN=-Inf
        branch F_BUS=1 T_BUS=2 BR_R=0.01 BR_X=0.02 BR_STATUS=1
        branch F_BUS=1 T_BUS=3 BR_R=0.01 BR_X=0.02 BR_STATUS=1
        """;

    private protected override string Table => $"""
        bus used BUS_TYPE=2 BUS_TYPE=4 PD=2 QD=1 GS=0.1 BS=0.1 BASE_KV=21 VMAX=1.05 VMIN=0.95
        bus inert BUS_AREA VM VA ZONE VMAX=Inf
        bus warned VMIN=1&VMAX=1~no+width BUS_TYPE=4~1+load+of+1+MW my_own~14+of+bus
        bus refused BUS_I=9~no+bus VMAX=NaN~NaN VMAX=0.9&VMIN=1.1~empty
        gen used GEN_BUS=3 PG=1 QG=0.1 GEN_STATUS=0 bus:BUS_TYPE=2&VG=1.01
        gen inert QMAX QMIN MBASE PMAX PMIN {Unit}
        gen warned GEN_STATUS=0~1+generator+of+500+kW GEN_BUS=1~1.02+pu,+not+1
        gen refused GEN_STATUS=NaN~NaN
        slack used VG=1.01
        slack inert PG QG
        slack warned QMAX QMIN PMAX PMIN
        branch used F_BUS=3 BR_R=0.02 BR_X=0.03 BR_B=0.01 RATE_A TAP=1.02 SHIFT BR_STATUS=0
        branch inert RATE_A&RATE_B ANGMIN=-360 ANGMAX=360
        branch warned RATE_B RATE_C ANGMIN=-30 ANGMAX=30
        branch refused T_BUS=9~no+bus RATE_A=NaN~NaN
        """;

    private protected override IEnumerable<string> KnownFields =>
        Columns.SelectMany(table => table.Value, (table, name) => $"{table.Key}.{name}");

    private protected override NetworkFile Read(Elements elements) => NetworkText.Read("mpc.baseMVA = 10;\n" + string.Concat(
        from element in elements.All
        group element.Fields by element.Table.Replace("slack", "gen") into table
        let columns = Columns[table.Key].Union(table.SelectMany(fields => fields.Keys))
        let rows = table.Select(fields => string.Join(", ", columns.Select(column => fields.GetValueOrDefault(column, "0"))))
        select $"mpc.{table.Key} = [{string.Join('\n', rows)}];\n"));
}
