using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Studies;
using Headroom.Planning.Tests.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Switches;

public sealed class SwitchingOrderTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Order_ToAFarPlan_StaysRadialAndTakesTheBestStepEachTime(int seed)
    {
        Network network = TestNetworks.Radial(seed, buses: 14, ties: 4);
        int[][] radial = [.. RadialSets.Of(network)];
        int[] now = network.OpenBranches(), target = radial.MaxBy(open => open.Except(now).Count())!;
        double[] scales = [.. Enumerable.Range(1, 20).Select(row => row / 40.0)];
        double LossKw(int[] open) => scales.Average(scale => NewtonRaphson.Solve(
            network with
            {
                Loads = [.. network.Loads.Select(load => new Load(load.Bus, scale * load.PKw, scale * load.QKvar)),
                    new(9, -300, 0)],
            },
            open).LossKw);
        Study study = Drive.StudyOf(network, Metric.LossKw).With(Drive.Group(9)) with
        {
            Limits = new(),
            Scenarios = Drive.Table(("load", scales)),
        };

        List<SwitchingStep> order = Drive.OrderTo(study, new Plan(target, [Generator(0, 9, 300)]))!;

        Assert.Equal(target.Except(now).Count(), order.Count);
        foreach (SwitchingStep step in order)
        {
            int[] next = [.. now.Except([step.Close]).Append(step.Open).Order()];
            int[][] possible = [.. radial.Where(open => open.Except(now).ToArray() is [var opened] && target.Contains(opened)
                && !target.Contains(now.Except(open).Single()))];
            Assert.Contains(next, possible);
            Assert.Equal(LossKw(now) - possible.Min(LossKw), step.SavedKw, 1e-4);
            Assert.Equal(LossKw(now) - LossKw(next), step.SavedKw, 1e-4);
            now = next;
        }
        Assert.Equal(target, now);
    }

    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(30, 0, true)]
    [InlineData(150, 150, false)]
    public void Order_AcrossAPhaseShift_OpensFirst(double shiftOfFirst, double shiftOfSecond, bool opensFirst)
    {
        Network plain = SmallStudies.Lines([(0, 1, 1, true), (1, 2, 1, true), (0, 3, 1, true), (3, 2, 1, false)], (2, 100, 0));
        Network network = plain with
        {
            Branches = [.. plain.Branches.Select((branch, at) =>
                branch with { ShiftDegrees = at == 0 ? shiftOfFirst : at == 2 ? shiftOfSecond : 0 })],
        };

        List<SwitchingStep> order = Drive.OrderTo(Drive.StudyOf(network, Metric.LossKw), new Plan([1], []))!;

        Assert.Equal(opensFirst, Assert.Single(order).OpensFirst);
    }

    [Fact]
    public void Order_PutsLimitsFirstAndSaysWhatEachStepIsFor()
    {
        // Three rings. The first is fed the long way round, the second through a thin line, and the third gets an SOP.
        Network network = SmallStudies.Lines(
            [
                (0, 1, 2, true), (1, 2, 2, true), (0, 2, 0.1, false), (0, 3, 0.1, true), (3, 4, 0.1, true), (0, 4, 1, false),
                (0, 5, 0.1, true), (5, 6, 0.1, true), (0, 6, 1, false),
            ],
            (2, 800, 0), (4, 500, 0), (6, 100, 0));
        Study study = Drive.StudyOf(network, Metric.LossKw).With(SopsAt(new Siting([7], 1, 100))) with
        {
            Limits = new() { RatingsA = new Dictionary<int, double> { [4] = 10 } },
        };

        List<SwitchingStep> order = Drive.OrderTo(study, new Plan([1, 4, 7], [Sop(7, 100)]))!;

        Assert.Equal(
            [(5, 4, StepPurpose.Limits), (2, 1, StepPurpose.Losses), (8, 7, StepPurpose.Device)],
            order.Select(step => (step.Close, step.Open, step.Purpose)));
        Assert.Empty(Drive.OrderTo(study, Plan.Bare(network))!);
    }
}
