using System.Text;
using Headroom.Formats.Networks;
using Headroom.Formats.Networks.SimBench;

namespace Headroom.Formats.Tests.Networks.Fields;

/// <summary>The columns of SimBench's CSV format.</summary>
public sealed class SimBenchFieldTests : FieldTests
{
    internal const string Sample = """
        Node id=lv vmR=0.4 vmSetp=1.0 coordID=c
        Node id=mv vmR=20 vmSetp=1.025 coordID=NULL
        Node id=end vmR=0.4 vmSetp=1.01
        Node id=aux vmR=0.4 vmSetp=NULL
        Coordinates id=c x=11.4 y=53.6
        ExternalNet id=ward node=lv calc_type=Ward pExtNet=0.01 qExtNet=0
        ExternalNet id=grid node=mv calc_type=vavm
        Transformer id=T nodeHV=mv nodeLV=lv type=t tappos=1 autoTap=0 autoTapSide=LV
        TransformerType id=t sR=0.4 vmHV=20 vmLV=0.4 vmImp=6 pCu=4.8 pFe=1.2 iNoLoad=0.4 tapable=1 tapside=HV dVm=2.5 tapNeutr=0
          tapMin=-2 tapMax=2
        Switch id=S nodeA=lv nodeB=aux cond=1
        Line id=L nodeA=aux nodeB=end type=l length=0.125
        LineType id=l r=0.2 x=0.08 b=260 iMax=270
        DCLineType id=dc pMax=5
        Load id=house node=end pLoad=0.02 qLoad=0.005 profile=H0-A
        LoadProfile time=2016-01-01 H0-A_pload=0.3 H0-A_qload=0.1
        RES id=roof node=end calc_type=pq pRES=0.01 qRES=0
        PowerPlant id=plant node=end calc_type=pq pPP=0.01 qPP=0
        Storage id=battery node=end pStor=-0.01 qStor=0
        Shunt id=bank node=end p0=0 q0=-0.01
        """;

    private protected override string SampleText => Sample;

    private protected override string Table => """
        Node used vmMin=0.95 vmMax=1.05 coordID=NULL Transformer:autoTap=1&vmSetp=1.01
        Node inert type vaSetp substation subnet voltLvl
        Node warned my_own Transformer:autoTap=1&vmSetp=NULL~vmSetp
        Node refused id=x~no+bus vmR=0.41~kV vmMax=#N/A~#N/A
        Coordinates used id=d x y
        ExternalNet used node=end calc_type=pq pExtNet=0.02 qExtNet=0.01 pWardShunt=0.01 qWardShunt=0.01
        ExternalNet inert id dspf rXWard xXWard vmXWard
        ExternalNet refused calc_type=xWard node=aux&calc_type=vavm~vmSetp
        Transformer used id tappos=0 autoTap=1 autoTap=1&autoTapSide=HV loadingMax=50
        Transformer inert substation
        Transformer refused nodeHV nodeLV type
        TransformerType used sR=0.25 vmHV=21 vmLV=0.41 vmImp=4 pCu=4 pFe=1 iNoLoad=0.5 tapable=0 tapside=LV dVm=2 tapNeutr=1
          tapMin=-1 tapMax=1 va0
        TransformerType warned dVa
        TransformerType refused id~no+type
        Switch used id cond=0
        Switch inert type substation
        Switch refused nodeA nodeB
        Line used id length=1.125 loadingMax=50
        Line refused nodeA nodeB type type=dc~DC+line
        LineType used r=0.1 x=0.1 b iMax
        LineType inert type
        LineType refused id~no+type iMax=NaN~NaN
        DCLineType inert pDCLine relPLosses fixPLosses pMax qMinA qMinB qMaxA qMaxB
        DCLineType refused id=l~DC+line
        Load used node=lv pLoad=0.03 qLoad=0 profile=NULL
        Load inert id sR
        RES used node=lv calc_type=pvm pRES=0.02 qRES=0.01 profile=PV1
        RES inert id type sR
        PowerPlant used node=lv calc_type=pvm pPP=0.02 qPP=0.01 profile=pp1
        PowerPlant inert id type dspf sR pMin pMax qMin qMax
        PowerPlant warned calc_type=vavm&pMax
        Storage used node=lv pStor=0.01 qStor=0.01 profile=s1
        Storage inert type chargeLevel sR eStore etaStore sdStore pMin pMax qMin qMax
        Storage warned id=cell~cell
        Shunt used node=lv p0=0.001 q0=0.01 vmR=0.42 step=2
        Shunt inert id
        """;

    private protected override IEnumerable<string> KnownFields =>
        from table in SimBenchTables.Layouts
        from name in $"{table.Value.Needed} {table.Value.Read} {table.Value.Inert}".Split(
            ' ', StringSplitOptions.RemoveEmptyEntries)
        select $"{table.Key}.{name}";

    [Fact]
    public void Read_HasTheProfilesThatItsElementsFollow_BeforeAndAfterConvert()
    {
        NetworkFile file = Read(new Elements(Sample + "\nRESProfile time=2016-01-01 PV1=0"));

        Assert.Equal("SimBench folder", file.Format);
        Assert.Equal("H0-A", file.Network.Loads[1].Profile);
        Assert.All(
            [file, file.Converted()],
            each => Assert.Equal(
                "time;H0-A_pload;H0-A_qload\n2016-01-01;0.3;0.1", Encoding.UTF8.GetString(Assert.Single(each.Series).Csv())));
    }

    [Fact]
    public void Read_ThreeWindingsAreRefused() =>
        NetworkText.AssertRefused(
            () => Read(new Elements(Sample + "\nTransformer3W id=T3 tapposHV=0")), "row 2", "three-winding");

    internal static (string Name, string Text)[] Files(Elements elements) => elements.Csv(';');

    private protected override NetworkFile Read(Elements elements) => NetworkText.Read(Files(elements));
}
