using Headroom.Grid.Networks;
using Headroom.Planning.Courses;
using Headroom.Planning.Courses.Wire;
using Headroom.Planning.Metrics;
using Headroom.Planning.Plans;
using Headroom.Planning.Results;
using Headroom.Planning.Scenarios;
using Headroom.Planning.Studies;
using Headroom.Testing;

namespace Headroom.Planning.Tests.Courses;

/// <summary>Small studies, run through their real course with one worker.</summary>
internal static class Drive
{
    public static Study StudyOf(Network network, params Metric[] objectives) =>
        new("test", network, [.. objectives.Select(metric => new Objective(metric))])
        {
            Limits = new Limits { MinVoltagePu = 0.95, MaxVoltagePu = 1.05 },
            Search = new SearchSettings { Population = 16, Generations = 4 },
        };

    public static GeneratorGroup Group(params int[] buses) => new("dg", new Siting(buses, buses.Length, 20_000));

    /// <summary>Rows of equal weight.</summary>
    public static ScenarioSettings Table(params (string Profile, double[] Values)[] columns) =>
        new(
            new ScenarioTable(
                [.. columns.Select(column => column.Profile)], [.. columns.Select(column => column.Values)],
                [.. columns[0].Values.Select(_ => 1.0)]));

    public static StudyResult Search(Study study) => Finish(study, Course.Begin(study, null)).Result();

    public static PlanResult Evaluate(Study study, Plan plan) =>
        Finish(study, Course.Begin(study, plan)).Result().RecommendedPlan;

    /// <summary>
    /// With the jobs in reverse, each on a new worker, and the course resumed from a checkpoint before each answer.
    /// </summary>
    public static PlanResult EvaluateScattered(Study study, Plan plan)
    {
        Course course = Course.Begin(study, plan);
        while (!course.IsFinished)
        {
            course = Course.Resume(study, course.Checkpoint());
            Assert.True(
                course.Accept(new JobRunner(study).Run(course.Unanswered().Last(), TestContext.Current.CancellationToken)));
        }
        return course.Result().RecommendedPlan;
    }

    public static Course Finish(Study study, Course course)
    {
        JobRunner runner = new(study);
        while (!course.IsFinished)
        {
            foreach (Job job in course.Unanswered().ToList())
                Assert.True(course.Accept(runner.Run(job, TestContext.Current.CancellationToken)));
        }
        return course;
    }

    /// <summary>A row's set-points, put through the tests' own power flow.</summary>
    public static NewtonRaphson Check(Study study, Plan plan, OperationRow row)
    {
        (Network network, ScenarioTable table) = (study.Network, study.Scenarios.Table);
        double scale = table.IndexOf("load") is >= 0 and var column ? table.Columns[column][row.Scenario] : 1;
        double Kept(int bus) => 1 - row.ShedFractions.Where((_, index) => study.DemandResponse!.Buses[index] == bus).Sum();
        static Load At(int bus, Injection injection) => new(bus, -injection.PKw, -injection.QKvar);
        return NewtonRaphson.Solve(
            network with
            {
                Sources =
                [
                    .. network.Sources.Select(
                        (source, index) => row.SourcesPu.Count > 0 ? source with { VoltagePu = row.SourcesPu[index] } : source),
                ],
                Loads =
                [
                    .. network.Loads.Select(load => new Load(
                        load.Bus, scale * Kept(load.Bus) * load.PKw, scale * Kept(load.Bus) * load.QKvar)),
                    .. plan.Generators.Select((unit, index) => At(unit.Bus, row.Generators[index])),
                    .. plan.Sops.Select((sop, index) => At(network.Branches[sop.Branch].From, row.Sops[index].From)),
                    .. plan.Sops.Select((sop, index) => At(network.Branches[sop.Branch].To, row.Sops[index].To)),
                ],
            },
            row.Open ?? plan.Open);
    }
}
