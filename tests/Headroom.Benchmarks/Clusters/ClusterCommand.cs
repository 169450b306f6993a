using System.CommandLine;

namespace Headroom.Benchmarks.Clusters;

internal static class ClusterCommand
{
    public static Command Create()
    {
        Argument<string> study = new("STUDY") { Description = "A study file that takes about a minute." };
        Command overhead = new(
            "overhead", "The share of a run's processor time that actors and the journal take, and two workers against one.")
        {
            study,
        };
        overhead.SetAction(parsed => OverheadBenchmark.RunAsync(parsed.GetRequiredValue(study)));
        Option<string> plan = new("--plan") { Description = "Evaluate this plan instead of searching." };
        Option<int> workers = new("--workers") { Description = "How many stand-ins.", DefaultValueFactory = _ => 512 };
        Option<int> oneIn = new("--solve-one-in")
        {
            Description = "Record only one in so many of a search's batches. The others borrow its answer and its time.",
            DefaultValueFactory = _ => 1,
        };
        Command fill = new("fill", "A simulation: the share of many stand-in workers that one study keeps busy.")
        {
            study,
            plan,
            workers,
            oneIn,
        };
        fill.SetAction(parsed => FillBenchmark.RunAsync(
            parsed.GetRequiredValue(study), parsed.GetValue(plan), parsed.GetValue(workers), parsed.GetValue(oneIn)));
        return new Command("cluster", "The actors and their journal. These need Linux, and some need PostgreSQL installed.")
        {
            Of(
                "coordinator", "The coordinator's cost per batch, and the workers that one study can keep busy.",
                CoordinatorBenchmark.RunAsync),
            Of("recovery", "Recovery time and journal size after 100 to 10,000 generations.", RecoveryBenchmark.RunAsync),
            Of("nodes", "Two one-worker nodes against one, on a core each.", NodesBenchmark.RunAsync),
            overhead,
            fill,
        };
    }

    private static Command Of(string name, string description, Func<Task> run)
    {
        Command command = new(name, description);
        command.SetAction(_ => run());
        return command;
    }
}
