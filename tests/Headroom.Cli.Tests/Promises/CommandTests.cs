using System.Text.RegularExpressions;
using Headroom.Cli.Tests.Clusters;
using Headroom.Testing;

namespace Headroom.Cli.Tests.Promises;

/// <summary>The command line, as the tool's own help gives it.</summary>
public sealed partial class CommandTests : IDisposable
{
    /// <summary>Set as the number of cores, so that a default which follows them reads the same on every machine.</summary>
    private const string Cores = "61";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task CommandsAndFlags_AreAsApproved()
    {
        string examples = (await Tool.RunAsync(scratch.Folder, "[suggest:5]", "init ")).Expect().Output;

        Listing.Check(
            "commands",
            [
                .. await DescribeAsync([]),
                .. examples.Split('\n').Where(word => word is [not ('-' or '/'), ..])
                    .Select(example => $"headroom init argument 1 = {example}"),
            ]);
    }

    [Fact]
    public async Task ExitCodes_AreAsApproved()
    {
        scratch.Write("tight.yaml", "network: ieee33\nlimits: {voltage_pu: [0.99, 1.01]}\nobjectives: [loss_kw]\n");
        scratch.Write("faulty.yaml", "network: ieee33\nobjectives: [nonsense]\n");
        scratch.Write("plan.json", StudyTexts.BarePlan);
        scratch.Write("long.yaml", StudyTexts.Search(generations: 100_000));
        List<string> lines = [];
        foreach ((string situation, string command) in ((string, string)[])
            [
                ("done", "flow ieee33"),
                ("an unknown flag", "flow ieee33 --nonsense"),
                ("a missing file", "check missing.yaml"),
                ("a faulty study", "run faulty.yaml"),
                ("a power flow with no solution", "flow ieee33 --load 100"),
                ("no feasible plan", "evaluate tight.yaml plan.json"),
            ])
            lines.Add($"{situation}: {(await Tool.RunAsync(scratch.Folder, command.Split(' '))).Code}");

        using Tool run = Tool.Start(scratch.Folder, ["run", "long.yaml", "--out", "long", "--workers", "1"]);
        await Wait.UntilAsync(() => run.HasExited || File.Exists(scratch["long/journal.db"]));
        run.Signal("TERM");
        lines.Add($"an interrupted run: {(await run.EndAsync()).Code}");

        using NodeProcess node = new NodeProcess(scratch.Folder, "node.db").Start();
        await node.MembersAsync(1);
        Task<ToolResult> followed = AskAsync("run", "long.yaml", "--out", "remote");
        string id = $"{(await node.UntilAsync("/studies", studies => studies.AsArray().Count > 0))[0]!["id"]}";
        (await AskAsync("cancel", id)).Expect();
        lines.Add($"a run that is cancelled on its server: {(await followed).Code}");
        node.Process.Signal("TERM");
        lines.Add($"a node that is told to stop: {(await node.Process.EndAsync()).Code}");

        Listing.Check("exit-codes", lines);

        Task<ToolResult> AskAsync(params string[] command) =>
            Tool.RunAsync(scratch.Folder, [.. command, "--server", node.Url], NodeProcess.WithToken);
    }

    private async Task<List<string>> DescribeAsync(string[] words)
    {
        string command = string.Join(' ', ["headroom", .. words]);
        string help = (await Tool.RunAsync(
            scratch.Folder, [.. words, "--help"], new Dictionary<string, string> { ["DOTNET_PROCESSOR_COUNT"] = Cores }))
            .Expect().Output;
        List<string> lines = [command];
        string[] usage = [.. Rows(help, "Usage")[0].Split(' ').Where(word => word.Contains('<'))];
        foreach ((int index, string row) in Rows(help, "Arguments").Index())
        {
            string argument = $"argument {index + 1}";
            lines.AddRange([$"{command} {argument}", .. Values($"{command} {argument}", row)]);
            if (!usage[index].StartsWith('['))
                lines.Add(Listing.Demand(command, argument));
        }
        foreach (string row in Rows(help, "Options"))
        {
            string[] names = Names(row);
            string takes = Head(row).Contains('<') ? " VALUE" : "";
            lines.AddRange([.. names.Select(name => $"{command} {name}{takes}"), .. Values($"{command} {names[^1]}", row)]);
            if (Head(row).Contains("(REQUIRED)"))
                lines.Add(Listing.Demand(command, names[^1]));
        }
        foreach (string name in Rows(help, "Commands").SelectMany(Names))
            lines.AddRange(await DescribeAsync([.. words, name]));
        return lines;
    }

    private static string[] Rows(string help, string heading) =>
    [
        .. help.Split('\n').SkipWhile(line => line != $"{heading}:").Skip(1).TakeWhile(line => line != "")
            .Select(row => row.Trim()),
    ];

    /// <summary>A row's first column, such as "-h, --help" or "--count &lt;N&gt; (REQUIRED)".</summary>
    private static string Head(string row) => row.Split("  ")[0];

    private static string[] Names(string row) => Head(row).Split('<', '(')[0].Split(',', StringSplitOptions.TrimEntries);

    private static IEnumerable<string> Values(string name, string row) =>
    [
        .. Choices().Match(Head(row)).Groups[1].Value.Split('|', StringSplitOptions.RemoveEmptyEntries)
            .Select(choice => $"{name} = {choice}"),
        .. Default().Matches(row).Select(match => match.Groups[1].Value)
            .Select(value => $"{name} defaults to {(value == Cores ? "the number of cores" : value)}"),
    ];

    [GeneratedRegex(@"<(.*\|.*)>")]
    private static partial Regex Choices();

    [GeneratedRegex(@"\[default: (.*)\]$")]
    private static partial Regex Default();
}
