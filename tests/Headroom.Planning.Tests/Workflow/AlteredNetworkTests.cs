using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Grid.Topologies;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Devices;
using Headroom.Operation.Operators;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>A plan whose units change the network itself.</summary>
public sealed class AlteredNetworkTests
{
    private static readonly Network Chain = SmallStudies.Lines([(0, 1, 3, true), (1, 2, 1, true)], (2, 1500, 500));

    private static readonly Study Study = Drive.StudyOf(Chain, Metric.LossKw) with
    {
        Assets = [new Conductors(new Siting([0, 1], 1, 400) { Step = 200 })],
        Limits = new LimitRules { CurrentA = 100 },
    };

    [Fact]
    public void Search_RenewsTheWorstLine_AndGivesThatNetworksLossAndRating()
    {
        PlanResult best = Drive.Search(Study).RecommendedPlan;

        Assert.Equal([new Unit(Conductors.Conductor, 0, 0, 400)], best.Plan.Units);
        Assert.Equal(NewtonRaphson.Solve(Study.RatedUnder(best.Plan), []).LossKw, best.Metrics[Metric.LossKw], 1e-5);
        Assert.Equal((1, 100), best.Limits.Where(use => use.Kind == LimitKind.Current)
            .Select(use => (use.Place, use.Limit)).Single());
    }

    [Fact]
    public void Operate_AnotherConductorOnTheSameFeeder_IsNotAnsweredFromTheCache()
    {
        OperatingModel model = new(Study);
        ScenarioSet set = new(model.Demand, [0]);
        PlanOperator remembering = new(model) { Zones = { Remembered = set } };

        foreach (Plan plan in (Plan[])[new([], []), new([], [Study.UnitOf(0, 0, 200)]), new([], [Study.UnitOf(0, 0, 400)])])
        {
            Operated operated = remembering.Operate(new Equipment(model, plan), Topology.Build(model.Grid, [])!, set);

            Assert.Equal(NewtonRaphson.Solve(Study.RatedUnder(plan), []).LossKw, operated.Table[Figure.LossKw][0], 1e-5);
        }
    }

    /// <summary>Sized by its rating, with a resistance that falls in proportion from that of 100 A.</summary>
    private sealed record Conductors(Siting Siting) : Asset(Conductor, Siting)
    {
        public static AssetKind Conductor { get; } =
            new("conductors", "conductor", "conductor", SiteKind.Branch) { SizeUnit = "A" };

        public override Branch Alter(Branch rated, Unit unit) =>
            rated with { ROhm = rated.ROhm * 100 / unit.Size, MaxA = unit.Size };

        public override IEnumerable<string> Terms() => [];
    }
}
