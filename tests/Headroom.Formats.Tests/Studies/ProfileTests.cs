using System.Text;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Formats.Tests.Networks;
using Headroom.Model.Scenarios;
using static Headroom.Formats.Tests.Studies.StudyText;

namespace Headroom.Formats.Tests.Studies;

public sealed class ProfileTests
{
    private const string Solar = Least + "generators: [{name: pv, profile: pv, max_kw: 1}]\nscenarios:\n  table: t.csv\n";

    [Fact]
    public void Read_MapsColumnsInMegawattsAndScalesThem()
    {
        StudyFile file = Read(
            Solar + "  profiles: {load: {column: demand (mw), scale: peak}, pv: {column: Sun, scale: -0.1}}",
            ("t.csv", "Weight;Demand (MW);Price;Sun\n1;20,5;n/a;0\n3;41;7;-5\n"));
        ScenarioTable table = file.Cases[0].Study.Scenarios.Table;

        Assert.Equal(["load", "pv"], table.Profiles);
        Assert.Equal([[0.5, 1], [0, 0.5]], table.Columns);
        Assert.Equal([0.25, 0.75], table.Weights);
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("weight,load,pv\n1,41,1", "reaches 41")]
    [InlineData("weight,pv\n1,1", "loads stay at their nominal")]
    [InlineData("weight,load,pv\n1,1,0", "0 in every row")]
    [InlineData("weight,load,pv\n1,1,-0.001\n1,1,0.9", "count as 0")]
    [InlineData("load,pv\n1,1", "every row counts the same")]
    public void Read_WarnsOfWhatIsDoubtful(string table, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(Solar, ("t.csv", table)).Warnings).Cause);

    [Theory]
    [InlineData("weight,demand,pv\n1,1,1", "nothing uses its column 'demand'")]
    [InlineData("weight,load,pvv\n1,1,1", "'pvv'")]
    [InlineData("weight,load,pv\n1,1,-0.5\n1,1,1", "cannot be negative")]
    [InlineData("weight,load,pv\n-1,1,1", "weight is negative")]
    [InlineData("weight,load,pv\n0,1,1", "every weight is 0")]
    [InlineData("weight,load,pv\n1,NaN,1", "not a number")]
    [InlineData("weight,load,load,pv\n1,1,2,1", "two columns")]
    [InlineData("weight,load,pv\n", "no rows")]
    public void Read_RefusesWhatWouldMislead(string table, string message)
    {
        Fault fault = Assert.Single(Faults(Solar, ("t.csv", table)));

        Assert.Contains(message, fault.ToString());
        Assert.Contains("t.csv", fault.ToString());
    }

    [Fact]
    public void Read_TakesASeriesFromTheNamedSheetOfAWorkbook()
    {
        byte[] workbook = SavedTableTests.Workbook(("Notes", "a,b\n1,2"), ("2025", "Feeder 7\n\n" + Day));
        StudyFile From(string keys) => StudyReader.Read(
            new InputBundle(
                "s",
                [
                    new("s", Encoding.UTF8.GetBytes($"{Least}scenarios: {{series: y.xlsx, {keys}}}")), new("y.xlsx", workbook),
                ]), "s");

        Assert.Equal([[0.5, 1]], From("sheet: 2025").Cases[0].Study.Scenarios.Table.Columns);
        Assert.Contains("several sheets", Assert.Throws<InputException>(() => From("")).Message);
    }

    [Fact]
    public void Read_LoadsOfEachClassFollowTheirOwnProfile()
    {
        const string Study = "network: net\nscenarios: {table: t.csv}\nobjectives: [loss_kw]";
        (string, string) buses =
            ("net/buses.csv", "bus,kv,p_kw,q_kvar,source_pu,profile\n1,10,0,0,1,\n2,10,5,0,,homes\n3,10,5,0,,shops\n");
        (string, string) branches =
            ("net/branches.csv", "branch,from,to,r_ohm,x_ohm,state\n1,1,2,1,0,closed\n2,2,3,1,0,closed\n");

        ScenarioTable table = One(Study, buses, branches, ("t.csv", "weight,Shops,Homes,wind\n1,0.2,0.7,1")).Scenarios.Table;

        Assert.Equal(["homes", "shops"], table.Profiles);
        Assert.Equal([[0.7], [0.2]], table.Columns);
        Assert.Contains("'shop'", Assert.Single(Faults(Study, buses, branches, ("t.csv", "weight,shop,homes\n1,1,1"))).Remedy);
    }
}
