using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Plans;
using Headroom.Model.Studies;
using Headroom.Operation.Assets.Connections;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Connections;
using Headroom.Planning.Tests.Capacities;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Connections;

public sealed class QueueTests
{
    /// <summary>Through 1 ohm at 10 kV, bus 2 may give 5,250 kW and draw 4,750.</summary>
    [Fact]
    public void Assess_OnTwoBuses_HoldsTheLastBackFirst()
    {
        Study study = Queue(
            Drive.StudyOf(TestNetworks.TwoBus(0)) with { Scenarios = Drive.Table(("pv", [1, 0.5, 0]), ("wind", [0.5, 1, 1])) },
            new ConnectedGenerator("first", 1, 4000) { Profile = "pv" },
            new ConnectedGenerator("second", 1, 2000) { Profile = "pv", Curtailment = 0.3 },
            new ConnectedGenerator("third", 1, 3000) { Profile = "wind" },
            new ConnectedLoad("depot", 1, 9000));

        Offer[] offers = Assess(study);

        Assert.Equal([true, true, false, false], offers.Select(offer => offer.Fits));
        Assert.Equal([4000, 1250, 0, 4750 + 3000], offers.Select(offer => offer.FirmKw), (a, b) => Math.Abs(a - b) < 0.02);
        Assert.Equal(
            [0, 750 / 3000.0, (1500 + 750) / 7500.0, 1250 / 27_000.0], offers.Select(offer => offer.CurtailedShare!.Value),
            (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal([null, LimitKind.MaxVoltage, LimitKind.MaxVoltage, LimitKind.MinVoltage],
            offers.Select(offer => offer.Binding?.Kind));
        Assert.Equal(1750 / 4500.0, offers[1].BySize[^1].Share, 1e-4);
    }

    [Theory]
    [InlineData("plain", 2)]
    [InlineData("volt-var", 4)]
    public void Assess_OnARandomNetwork_AgreesWithAScan(string kind, int seed)
    {
        Study bare = GridCodeStudies.Of(kind, seed, rows: 8);
        (double firstKw, double secondKw) = (1.1 * GridCodeScan.Largest(
            kw => new GridCodeScan(GridCodeStudies.Of("plain", seed, 8)).Fits((6, kw)), 40_000), 3000);
        GridCodeScan alone = new(GridCodeStudies.Of("plain", seed, 8));
        double[] shares = [.. alone.Rows.Select(row => GridCodeScan.Largest(share => alone.Fits(row, share, (6, firstKw)), 1))];
        GridCodeScan behind =
            new(bare) { Standing = row => [new ExistingGenerator(6, shares[row] * firstKw * alone.Output(row), 0)] };
        double Lost(Func<int, double> share) => 1 - (alone.Rows.Sum(row => Energy(row) * share(row)) / alone.Rows.Sum(Energy));
        double Energy(int row) => bare.Scenarios.Table.Weights[row] * alone.Output(row);

        Offer[] offers = Assess(
            Queue(bare, new ConnectedGenerator("a", 6, firstKw) { Profile = "pv" },
                new ConnectedGenerator("b", 5, secondKw) { Profile = "pv", VoltVar = bare.Generators[0].VoltVar }));

        Assert.Equal(firstKw / 1.1, offers[0].FirmKw, 1e-3 * firstKw);
        Assert.Equal(Lost(row => shares[row]), offers[0].CurtailedShare!.Value, 1e-4);
        Assert.Equal(Lost(row => GridCodeScan.Largest(share => behind.Fits(row, share, (5, secondKw)), 1)),
            offers[1].CurtailedShare!.Value, 2e-4);
    }

    [Fact]
    public void Assess_PastTheFaultLevel_OffersNoCurtailment()
    {
        Study study = GridCodeStudies.Of("fault", 2);

        Offer offer = Assess(Queue(study, new ConnectedGenerator("a", 1, 5000) { Curtailment = 1 }))[0];

        Assert.Equal((false, LimitKind.FaultLevel, null), (offer.Fits, offer.Binding?.Kind, offer.CurtailedShare));
        Assert.Equal(GridCodeScan.Largest(kw => new GridCodeScan(study) { Only = LimitKind.FaultLevel }.Fits((1, kw)), 5000),
            offer.FirmKw, 0.1);
    }

    /// <summary>The risk covers one scenario of four. The first spends it, and the second fails in the same one.</summary>
    [Fact]
    public void Assess_WithARisk_SpendsItOnceForTheWholeQueue()
    {
        Study bare = Drive.StudyOf(TestNetworks.TwoBus(0));
        Study study = Queue(
            bare with
            {
                Scenarios = Drive.Table(("pv", [1, 0, 0.2, 0]), ("wind", [0, 1, 0.2, 0])),
                Limits = bare.Limits with { Risk = 0.25 },
            },
            new ConnectedGenerator("first", 1, 6000) { Profile = "pv" },
            new ConnectedGenerator("second", 1, 1000) { Profile = "pv" },
            new ConnectedGenerator("third", 1, 6000) { Profile = "wind" });

        Offer[] offers = Assess(study);

        Assert.Equal([6000, 1000, 5250], offers.Select(offer => offer.FirmKw), (a, b) => Math.Abs(a - b) < 0.02);
        Assert.Equal([(0.25, 0.25), (0.25, 0.25), (0, 0)], offers.Select(offer => offer.RiskTime));
        Assert.Equal(750 / 7200.0, offers[2].CurtailedShare!.Value, 1e-5);
        Assert.Equal(
            offers.Select(offer => offer.Fits),
            offers.Select((_, turn) =>
                Drive.Evaluate(study.WithConnections(turn + 1), Plan.Bare(study.Network)).Metrics.Feasible));
    }

    /// <summary>At 1.04 pu bus 2 gives 4,160 kW, all that the curve leaves of 8,320. At 1.03 pu it gives 3,090.</summary>
    [Theory]
    [InlineData(1.05, 0, true, 4160)]
    [InlineData(1.03, 0.6, false, 3090)]
    [InlineData(1.03, 0.7, true, 3090)]
    public void Assess_UnderVoltWatt_TellsWhatTheCurveTakes(double mostPu, double offered, bool fits, double deliveredKw)
    {
        Study bare = Drive.StudyOf(TestNetworks.TwoBus(0));
        Study study = Queue(
            bare with { Limits = bare.Limits with { MaxVoltagePu = mostPu } },
            new ConnectedGenerator("a", 1, 8320) { VoltWatt = new([(1.03, 1), (1.05, 0)]), Curtailment = offered });

        Offer offer = Assess(study)[0];

        Assert.Equal((fits, 1), (offer.Fits, offer.CurtailedTime));
        Assert.Equal(1 - (deliveredKw / 8320), offer.CurtailedShare!.Value, 1e-5);
        Assert.Equal(offer.Binding is null ? 0.5 : 0, offer.CurvesShare, 1e-5);
    }

    [Fact]
    public void Fix_KeepsWhatEarlierOnesBuilt_EvenWhereItIsNotNeeded()
    {
        Study study = Queue(
            GridCodeStudies.Ring(1, Security.None) with { Contingencies = null }, new ConnectedLoad("depot", 2, 10))
            .With(SopsAt(new Siting([3], 1, 2000)));

        Plan free = Drive.Search(FixStudy.Of(study, 0, [])).RecommendedPlan.Plan;
        Plan keeping = Drive.Search(FixStudy.Of(study, 0, [Sop(3, 1500)])).RecommendedPlan.Plan;

        Assert.DoesNotContain(free.Units, unit => unit.Size > 1000);
        Assert.Equal([Sop(3, 1500)], keeping.Units);
    }

    private static Offer[] Assess(Study study) => [.. QueueAssessor.Assess(study, TestContext.Current.CancellationToken).Offers];

    private static Study Queue(Study study, params Asset[] applicants) => (study with
    {
        Assets =
        [
            .. applicants.Select<Asset, Asset>((each, turn) =>
                each is ConnectedLoad load ? load with { Turn = turn } : (ConnectedGenerator)each with { Turn = turn }),
        ],
    }).WithConnections(applicants.Length);
}
