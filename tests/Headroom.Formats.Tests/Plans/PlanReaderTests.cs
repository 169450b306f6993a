using Headroom.Formats.Inputs;
using Headroom.Formats.Plans;
using Headroom.Formats.Tests.Studies;
using Headroom.Grid.Networks;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using static Headroom.Testing.TestAssets;

namespace Headroom.Formats.Tests.Plans;

public sealed class PlanReaderTests
{
    private static readonly Study Study = StudyText.One(StudyText.EveryKey);

    [Fact]
    public void Read_AnEmptyPlanIsTheNetworkAsGiven() => Assert.Equal(Plan.Bare(Study.Network), Read("{}").Plan);

    [Fact]
    public void Read_TakesIdsAsTextOrNumbersInAnyOrder()
    {
        PlanFile file = Read("""
            {"open":[37,"7",9,14,32],"generators":[{"name":"pv","bus":"30","kw":2e2},{"bus":7,"kw":300},{"bus":18,"kw":0}],
            "sops":[{"branch":"37","kva":200}],"capacitors":[{"bus":"24","kvar":300}],"metrics":{"loss_kw":"ignored"}}
            """.Replace("\n", "\r\n\t"));

        Assert.Equal(
            new Plan([6, 8, 13, 31, 36], [Generator(0, 6, 300), Generator(0, 29, 200), Sop(36, 200), Bank(23, 300)]), file.Plan);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Read_APlanThatLeavesALoopHasItSolvedAsItStands()
    {
        PlanFile file = Read("""{"open": [33, 34, 35, 36]}""");

        Assert.Contains("solved as it stands", Assert.Single(file.Warnings).Cause);
        Assert.True(file.In(Study).Network.Branches[36].IsInLoop);
    }

    [Theory]
    [InlineData("""{"open": [17, 33, 34, 35, 36, 37]}""", "cut off buses with load or generation: 18")]
    [InlineData("""{"open": [33, 34, 35, 36, 377]}""", "'37'")]
    [InlineData("""{"sops": [{"branch": "7", "kva": 100}]}""", "not open in this plan")]
    [InlineData("""{"sop": []}""", "'sops'")]
    [InlineData("""{"generators": [{"name": "pw", "bus": 7, "kw": 200}]}""", "'pv'")]
    [InlineData("""{"generators": [{"bus": 1, "kw": 200}]}""", "is a source")]
    [InlineData("""{"generators": [{"bus": 7, "kw": -5}]}""", "generators[0].kw")]
    [InlineData("""{"generators": [{"bus": 7, "kw": 200}, {"bus": 7, "kw": 200}]}""", "same place")]
    [InlineData("""{"capacitors": [{"bus": 24, "kvar": 70}]}""", "whole steps of 50")]
    [InlineData("""{"format": 2, "recommended": 0, "plans": [{}]}""", "later release")]
    [InlineData("""{"open": [""", "not valid JSON")]
    [InlineData("", "empty")]
    public void Read_RefusesWhatCannotBeOperated(string json, string message) =>
        Assert.Contains(message, Assert.Single(Assert.Throws<InputException>(() => Read(json)).Faults).ToString());

    [Theory]
    [InlineData("""{"generators": [{"bus": 8, "kw": 200}]}""", "would not build")]
    [InlineData("""{"generators": [{"bus": 7, "kw": 20000}]}""", "outside the study's 200 to 15000")]
    [InlineData("""{"sops": [{"branch": 33, "kva": 150}]}""", "steps of 100")]
    public void Read_WarnsOfWhatTheStudyWouldNotBuild(string json, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(json).Warnings).Cause);

    [Fact]
    public void Read_RefusesADeviceThatTheStudyDoesNotDescribe() => Assert.Contains(
        "Add sops",
        Assert.Throws<InputException>(
            () => Read("""{"sops": [{"branch": 33, "kva": 100}]}""", StudyText.One(StudyText.Least))).Message);

    [Theory]
    [InlineData(0, """{"generators": [{"bus": "spur", "kw": 200}]}""", "is not supplied in this plan")]
    [InlineData(0, """{"sops": [{"branch": "near", "kva": 100}]}""", "an end that is not supplied")]
    [InlineData(50, """{"sops": [{"branch": "near", "kva": 100}]}""", "is not open in this plan")]
    public void Read_RefusesADeviceThatTheSwitchesLeaveNoPlaceFor(double spurKw, string json, string message)
    {
        Network given = Study.Network;
        int spur = given.Buses.Count;
        Network network = given with
        {
            Buses = [.. given.Buses, new Bus("spur", given.Buses[0].Kv)],
            Branches = [.. given.Branches, new("near", 1, spur, 1, 1, Closed: false), new("far", 2, spur, 9, 1, Closed: false)],
            Loads = spurKw > 0 ? [.. given.Loads, new Load(spur, spurKw, 0)] : given.Loads,
        };

        Assert.Contains(message, Assert.Throws<InputException>(() => Read(json, Study with { Network = network })).Message);
    }

    private static PlanFile Read(string json, Study? study = null) =>
        PlanReader.Read(StudyText.Files(("p.json", json)), "p.json", study ?? Study);
}
