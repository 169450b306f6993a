using Headroom.Model.Metrics;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Operators;
using Headroom.Planning.Assessment;
using Headroom.Planning.Candidates;
using Headroom.Planning.Stages;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Workflow;

public sealed class VerificationTests
{
    /// <summary>Through 1 ohm at 10 kV, bus 2 may give 5,250 kW.</summary>
    [Theory]
    [InlineData(5255)]
    [InlineData(5400)]
    public void Judge_OfAFirmPlanThatFails_ScalesItOntoTheEdge(double kw)
    {
        Study study = Drive.StudyOf(TestNetworks.TwoBus(0), Metric.HostingKw).With(Drive.Group(1));
        OperatingModel model = new(study);
        (LowerLevel lower, Verification verification) = (new(model), new(study));
        verification.Add([new Candidate(new([], [], 0), study.PlanOf([], [study.UnitOf(0, 1, kw)]), new([-kw], 0))]);

        while (verification.Running.Count > 0)
        {
            foreach (Replay replay in verification.Running)
            {
                replay.SoFar = MetricsAccumulator.Of(
                    lower.Operate(replay.Plan, [0], asGiven: false, withSpreads: false),
                    cancellation: TestContext.Current.CancellationToken);
                replay.Tally.MarginalLoss = default(MarginalLoss);
            }
            verification.Judge(WorkingSet.Choose(model, TestContext.Current.CancellationToken));
        }

        Assert.InRange(Assert.Single(verification.Finished).Plan.Units[0].Size, 0.998 * 5250, 5250);
    }
}
