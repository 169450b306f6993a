using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Headroom.Engine;
using Headroom.Testing;

namespace Headroom.Benchmarks.Clusters;

/// <summary>One node with one worker against two, each a process pinned to a core of its own, on PostgreSQL.</summary>
internal static class NodesBenchmark
{
    private const long Scenarios = 30_000_000;

    public static async Task RunAsync()
    {
        using Scratch scratch = new();
        using PostgresServer server = new PostgresServer().Start();
        using HttpClient http = new() { BaseAddress = new Uri($"http://127.0.0.1:{Ports.Next()}") };
        List<Process> nodes = [];
        double[] seconds = new double[2];
        try
        {
            for (int core = 0; core < seconds.Length; core++)
            {
                string url = core == 0 ? $"{http.BaseAddress}" : "http://127.0.0.1:0";
                nodes.Add(Process.Start("taskset",
                [
                    "-c", $"{core}", .. Checkout.Tool, "node", "--database", server.ConnectionString,
                    "--port", $"{Ports.Next()}", "--http", url, "--workers", "1", "--log-level", "error",
                ]));
                await Wait.ForAsync(WorkersAsync, workers => workers == nodes.Count);
                // The first study compiles the new node's code. Each count differs, or the cluster would know the answer.
                await EvaluateAsync((Scenarios / 5) + core);
                seconds[core] = await EvaluateAsync(Scenarios + core);
            }
        }
        finally
        {
            nodes.ForEach(node => node.Kill());
        }
        Console.WriteLine(
            $"{Scenarios:N0} scenarios: one node {seconds[0]:0.0} s, two nodes {seconds[1]:0.0} s, {seconds[0] / seconds[1]:0.00} times as fast"
        );

        async Task<double> EvaluateAsync(long count)
        {
            Study study = Study.LoadEvaluation(
                scratch.Write("study.yaml", StudyTexts.Sampled(count)), scratch.Write("plan.json", StudyTexts.BarePlan));
            await study.RunAsync(scratch["out"], new RunOptions { Servers = [http.BaseAddress], Fresh = true });
            return (double)JsonNode.Parse(await File.ReadAllTextAsync(scratch["out/run.json"]))!["seconds"]!;
        }

        async Task<int> WorkersAsync()
        {
            try
            {
                return (await http.GetFromJsonAsync<JsonNode>("/cluster"))!["nodes"]!.AsArray().Sum(
                    node => (int)node!["workers"]!);
            }
            catch (HttpRequestException)
            {
                return 0;
            }
        }
    }
}
