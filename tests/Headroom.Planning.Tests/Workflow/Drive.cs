using Headroom.Grid.Flows;
using Headroom.Grid.Limits;
using Headroom.Grid.Networks;
using Headroom.Model.Assets;
using Headroom.Model.Metrics;
using Headroom.Model.Plans;
using Headroom.Model.Results;
using Headroom.Model.Scenarios;
using Headroom.Model.Studies;
using Headroom.Operation;
using Headroom.Operation.Assets.Generators;
using Headroom.Planning.Stages;
using Headroom.Planning.Workflow;
using Headroom.Testing;
using static Headroom.Testing.TestAssets;

namespace Headroom.Planning.Tests.Workflow;

/// <summary>Small studies, run through their real workflow with one worker.</summary>
internal static class Drive
{
    public static Study StudyOf(Network network, params Metric[] objectives) =>
        new("test", network, [.. objectives.Select(metric => new Objective(metric))])
        {
            Limits = new LimitRules { MinVoltagePu = 0.95, MaxVoltagePu = 1.05 },
            Search = new SearchSettings { Population = 16, Generations = 4 },
        };

    public static GeneratorGroup Group(params int[] buses) => new("dg", new Siting(buses, buses.Length, 20_000));

    /// <summary>Rows of equal weight.</summary>
    public static ScenarioSettings Table(params (string Profile, double[] Values)[] columns) =>
        new(
            new ScenarioTable(
                [.. columns.Select(column => column.Profile)], [.. columns.Select(column => column.Values)],
                [.. columns[0].Values.Select(_ => 1.0)]));

    public static StudyResult Search(Study study) => Finish(study, StudyWorkflow.Begin(study, null)).Result();

    public static PlanResult Evaluate(Study study, Plan plan) =>
        Finish(study, StudyWorkflow.Begin(study, plan)).Result().RecommendedPlan;

    /// <summary>In the working set that a search would begin with.</summary>
    public static List<SwitchingStep>? OrderTo(Study study, Plan plan)
    {
        OperatingModel model = new(study);
        return new SwitchingOrder(model, () => WorkingSet.Choose(model, TestContext.Current.CancellationToken).ToSet()).To(plan);
    }

    /// <summary>
    /// With the jobs in reverse, each on a new worker, and the workflow resumed from a checkpoint before each answer.
    /// </summary>
    public static PlanResult EvaluateScattered(Study study, Plan plan)
    {
        StudyWorkflow workflow = StudyWorkflow.Begin(study, plan);
        while (!workflow.IsFinished)
        {
            workflow = StudyWorkflow.Resume(study, workflow.Checkpoint());
            Assert.True(
                workflow.Accept(new JobRunner(study).Run(workflow.Unanswered().Last(), TestContext.Current.CancellationToken)));
        }
        return workflow.Result().RecommendedPlan;
    }

    public static StudyWorkflow Finish(Study study, StudyWorkflow workflow)
    {
        JobRunner runner = new(study);
        while (!workflow.IsFinished)
            Assert.True(workflow.Accept(runner.Run(workflow.Unanswered().First(), TestContext.Current.CancellationToken)));
        return workflow;
    }

    /// <summary>A row's set-points, put through the tests' own power flow.</summary>
    public static NewtonRaphson Check(Study study, Plan plan, OperationRow row)
    {
        (Network network, ScenarioTable table) = (study.Network, study.Scenarios.Table);
        double scale = table.IndexOf("load") is >= 0 and var column ? table.Columns[column][row.Scenario] : 1;
        double Kept(int bus) => 1 - row.ShedFractions.Where((_, index) => study.DemandResponse!.Siting.Sites[index] == bus).Sum();
        static Load At(int bus, Injection injection) => new(bus, -injection.Kw, -injection.Kvar);
        return NewtonRaphson.Solve(
            network with
            {
                Sources =
                [
                    .. network.Sources.Select(
                        (source, index) => row.SourcesPu.Length > 0 ? source with { VoltagePu = row.SourcesPu[index] } : source),
                ],
                Loads =
                [
                    .. network.Loads.Select(load => new Load(
                        load.Bus, scale * Kept(load.Bus) * load.PKw, scale * Kept(load.Bus) * load.QKvar)),
                    .. plan.Generators.Select((unit, index) => At(unit.Site, row.Generators[index])),
                    .. plan.Sops.Select((sop, index) => At(network.Branches[sop.Site].From, row.Sops[index].From)),
                    .. plan.Sops.Select((sop, index) => At(network.Branches[sop.Site].To, row.Sops[index].To)),
                ],
            },
            row.Open ?? plan.Open);
    }
}
