using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Headroom.Cli.Tests.Clusters;
using Headroom.Testing;
using static Headroom.Cli.Tests.Promises.JsonFacts;

namespace Headroom.Cli.Tests.Promises;

/// <summary>A real node's OpenAPI document, and what it serves beyond that.</summary>
public sealed class RouteTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Routes_AreAsApproved()
    {
        using Scratch scratch = new();
        using NodeProcess node = new NodeProcess(scratch.Folder, "node.db").Start();
        using HttpClient http = new() { BaseAddress = new(node.Url) };
        http.DefaultRequestHeaders.Authorization = new("Bearer", NodeProcess.Secret);
        await node.MembersAsync(1);
        scratch.Write("campaign.yaml", StudyTexts.Campaign(seeds: 1, generations: 1, population: 4));
        string id = (await AskAsync("submit", "campaign.yaml")).Trim();
        await node.UntilAsync($"/studies/{id}", status => $"{status["state"]}" == "finished");

        using StringContent faulty = new("network: ieee33\nobjectives: [nonsense]\n");
        using HttpResponseMessage refusal = await http.PostAsync("/studies", faulty, Token);
        JsonNode problem = (await refusal.Content.ReadFromJsonAsync<JsonNode>(Token))!;
        using HttpResponseMessage dashboard = await http.GetAsync("/", Token);
        JsonNode document = (await http.GetFromJsonAsync<JsonNode>("/openapi/v1.json", Token))!;
        string[] metrics = (await http.GetStringAsync("/metrics", Token)).Split('\n');

        Listing.Check(
            "routes",
            [
                .. Fields(document["paths"]).SelectMany(path => Fields(path.Value)
                    .SelectMany(method => OfOperation($"{method.Name.ToUpperInvariant()} {path.Name}", method.Value))),
                .. Fields(document["components"]!["schemas"]).SelectMany(schema => OfOutputSchema(schema.Name, schema.Value)),
                $"GET / answers {(int)dashboard.StatusCode} {dashboard.Content.Headers.ContentType?.MediaType}",
                .. OfDocument($"POST /studies answers {(int)refusal.StatusCode} .faults", problem["faults"]),
                .. metrics.Where(line => line.StartsWith("# TYPE headroom_", StringComparison.Ordinal))
                    .Select(line => line.Replace("# TYPE", "GET /metrics has")),
                .. OfDocument("status --json ", JsonNode.Parse(await AskAsync("status", "--json"))),
                .. OfDocument("status ID --json ", JsonNode.Parse(await AskAsync("status", id, "--json"))),
            ]);

        async Task<string> AskAsync(params string[] command) =>
            (await Tool.RunAsync(scratch.Folder, [.. command, "--server", node.Url], NodeProcess.WithToken)).Expect().Output;
    }

    private static List<string> OfOperation(string route, JsonNode operation)
    {
        List<string> lines = [route, $"{route} is named {operation["operationId"]}"];
        if (operation["security"] is not null)
            lines.Add(Listing.Demand(route, "the token"));
        if ((bool?)operation["requestBody"]?["required"] == true)
            lines.Add(Listing.Demand(route, "a body"));
        foreach (JsonNode parameter in Items(operation["parameters"]))
        {
            string name = $"{parameter["in"]} parameter {parameter["name"]}";
            lines.AddRange(OfInputSchema($"{route} {name}", parameter["schema"]!));
            if ((bool?)parameter["required"] == true)
                lines.Add(Listing.Demand(route, name));
        }
        foreach ((string mediaType, JsonNode body) in Fields(operation["requestBody"]?["content"]))
            lines.AddRange(OfInputSchema($"{route} takes {mediaType}", body["schema"]!));
        foreach ((string status, JsonNode response) in Fields(operation["responses"]))
        {
            string answer = $"{route} answers {status}";
            lines.AddRange(Fields(response["content"])
                .SelectMany(body => OfOutputSchema($"{answer} {body.Name}", body.Value["schema"]!)).DefaultIfEmpty(answer));
        }
        return lines;
    }
}
