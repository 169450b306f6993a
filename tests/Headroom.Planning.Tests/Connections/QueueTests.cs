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

        Offer[] offers = QueueAssessor.Assess(study, TestContext.Current.CancellationToken);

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

        Offer[] offers = QueueAssessor.Assess(
            Queue(bare, new ConnectedGenerator("a", 6, firstKw) { Profile = "pv" },
                new ConnectedGenerator("b", 5, secondKw) { Profile = "pv", VoltVar = bare.Generators[0].VoltVar }),
            TestContext.Current.CancellationToken);

        Assert.Equal(firstKw / 1.1, offers[0].FirmKw, 1e-3 * firstKw);
        Assert.Equal(Lost(row => shares[row]), offers[0].CurtailedShare!.Value, 1e-4);
        Assert.Equal(Lost(row => GridCodeScan.Largest(share => behind.Fits(row, share, (5, secondKw)), 1)),
            offers[1].CurtailedShare!.Value, 2e-4);
    }

    [Fact]
    public void Assess_PastTheFaultLevel_OffersNoCurtailment()
    {
        Study study = GridCodeStudies.Of("fault", 2);

        Offer offer = QueueAssessor.Assess(Queue(study, new ConnectedGenerator("a", 1, 5000) { Curtailment = 1 }),
            TestContext.Current.CancellationToken)[0];

        Assert.Equal((false, LimitKind.FaultLevel, null), (offer.Fits, offer.Binding?.Kind, offer.CurtailedShare));
        Assert.Equal(GridCodeScan.Largest(kw => new GridCodeScan(study) { Only = LimitKind.FaultLevel }.Fits((1, kw)), 5000),
            offer.FirmKw, 0.1);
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

    private static Study Queue(Study study, params Asset[] applicants) => (study with
    {
        Assets =
        [
            .. applicants.Select<Asset, Asset>((each, turn) =>
                each is ConnectedLoad load ? load with { Turn = turn } : (ConnectedGenerator)each with { Turn = turn }),
        ],
    }).WithConnections(applicants.Length);
}
