using System.CommandLine;
using Headroom.Benchmarks.Clusters;
using Headroom.Benchmarks.Flows;
using Headroom.Benchmarks.Kernels;
using Headroom.Benchmarks.Studies;
using Headroom.Benchmarks.Surveys;
using Headroom.Testing;

namespace Headroom.Benchmarks;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        Option<DirectoryInfo> publicData = new("--public-data")
        {
            Description = "The folder of other people's data: see docs/internals/public-data.md.",
            Recursive = true,
        };
        Option<FileInfo> peer = new("--peer")
        {
            Description = "The C library of power-grid-model, to compare with.",
            Recursive = true,
        };
        Option<string> only = new("--only")
        {
            Description = "Only what has this in its name.",
            DefaultValueFactory = _ => "",
            Recursive = true,
        };
        Option<int[]> seeds = new("--seeds")
        {
            Description = "The seeds to run.",
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [1, 2, 3, 4, 5],
        };
        Option<string> group = new("--group") { Description = "Only the targets of this group: main, methods or build." };
        Option<string> method = new("--method") { Description = "A search method to use in place of each study's own." };
        Option<DirectoryInfo> folder = new("--studies")
        {
            Description = "The folder of the studies and their targets.csv.",
            DefaultValueFactory = _ => new DirectoryInfo(Checkout.Path("reference")),
        };
        folder.AcceptExistingOnly();
        publicData.AcceptExistingOnly();
        peer.AcceptExistingOnly();
        Bench Read(ParseResult parsed) =>
            new(parsed.GetValue(publicData)?.FullName, parsed.GetValue(peer)?.FullName, parsed.GetValue(only)!);
        Command Part(string name, string description, Action<Bench> run)
        {
            Command command = new(name, description);
            command.SetAction(parsed => run(Read(parsed)));
            return command;
        }

        Command targets = new("targets", "Run the reference studies, audit them, and set them beside their targets.")
        {
            folder,
            seeds,
            group,
            method,
        };
        targets.SetAction(parsed =>
            Targets.Run(
                Read(parsed), parsed.GetValue(folder)!.FullName, parsed.GetValue(seeds)!, parsed.GetValue(group),
                parsed.GetValue(method)));
        Option<int> count = new("--islands") { Description = "How many.", DefaultValueFactory = _ => 16 };
        Option<int?> generations = new("--generations") { Description = "Of the many. By default they stop by themselves." };
        Command islands = new("islands", "How soon many islands reach the front at which one ends, on islands.yaml.")
        {
            folder,
            count,
            generations,
        };
        islands.SetAction(parsed =>
        {
            using Scratch scratch = new();
            string study = Path.Combine(parsed.GetValue(folder)!.FullName, "islands.yaml");
            IslandsBenchmark.Run(
                Targets.Copy(study, Read(parsed).PublicData, null, scratch), parsed.GetValue(count),
                parsed.GetValue(generations));
        });
        Option<FileInfo> openDss =
            new("--opendss") { Description = "The C library of OpenDSS, to compare with.", Required = true };
        Command phases =
            new("phases", "The three-phase power flow beside OpenDSS. It needs --public-data.") { openDss.AcceptExistingOnly() };
        phases.SetAction(parsed => PhaseRatios.Run(Read(parsed), parsed.GetRequiredValue(openDss).FullName));
        Option<FileInfo> other = new("--beside") { Description = "The program of another build, such as a release." };
        Command corners =
            new("corners", "Studies that are easily made slow. It needs --public-data.") { other.AcceptExistingOnly() };
        corners.SetAction(parsed => Corners.Run(Read(parsed), parsed.GetValue(other)?.FullName));
        RootCommand root = new("Headroom's benchmarks. With no command: flows, kernels and studies.")
        {
            publicData,
            peer,
            only,
            Part("flows", "The power flow beside a scalar sweep and the peer.", FlowRatios.Run),
            Part("kernels", "Time and allocation of each kernel, by BenchmarkDotNet.", KernelBenchmarks.Run),
            Part("studies", "Whole processes: time and memory, and how they scale.", StudyRatios.Run),
            Part("survey", "Fifty seeded studies of all kinds and sizes: time against size, and the outliers.", Survey.Run),
            corners,
            phases,
            targets,
            islands,
            ClusterCommand.Create(),
        };
        root.SetAction(parsed =>
        {
            FlowRatios.Run(Read(parsed));
            KernelBenchmarks.Run(Read(parsed));
            StudyRatios.Run(Read(parsed));
        });
        return root.Parse(arguments).Invoke();
    }
}
