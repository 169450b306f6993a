using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Headroom.Web.Api;

/// <summary>
/// What the OpenAPI document cannot learn from the routes' signatures: the token, the metrics and the body of a submission.
/// </summary>
internal static class ApiDocument
{
    private const string Scheme = "token";

    public static void Describe(OpenApiOptions options) => options.AddDocumentTransformer((document, _, _) =>
    {
        document.Info = new OpenApiInfo { Title = "Headroom", Version = "1" };
        document.AddComponent<IOpenApiSecurityScheme>(
            Scheme, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Paths["/metrics"] = new OpenApiPathItem { Operations = new() { [HttpMethod.Get] = Metrics() } };
        foreach (OpenApiOperation operation in document.Paths
            .Where(path => !path.Key.StartsWith("/healthz",
                StringComparison.Ordinal)).SelectMany(path => path.Value.Operations!.Values))
        {
            operation.Security = [new() { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }];
        }
        document.Paths["/studies"].Operations![HttpMethod.Post].RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["multipart/form-data"] = new() { Schema = Parts() },
                ["application/yaml"] = new() { Schema = File("A study that names no other file.") },
            },
        };
        return Task.CompletedTask;
    });

    private static OpenApiOperation Metrics() => new()
    {
        OperationId = "metrics",
        Summary = "Returns Prometheus metrics.",
        Responses = new() { ["200"] = new OpenApiResponse { Description = "Prometheus's text format." } },
    };

    private static OpenApiSchema Parts() => new()
    {
        Type = JsonSchemaType.Object,
        Properties = new Dictionary<string, IOpenApiSchema>
        {
            ["study"] = File("The study file. Either this or a network is required."),
            ["file"] = new OpenApiSchema
            {
                Type = JsonSchemaType.Array,
                Items = File("A file that the study names. Its file name is the path as the study spells it."),
            },
            ["plan"] = File("A plan as JSON, to evaluate it instead of searching."),
            ["seed"] = new OpenApiSchema { Type = JsonSchemaType.Integer, Description = "Overrides search.seed." },
            ["question"] = Text("What to ask of each study: plans, which is the default, capacity or connect."),
            ["of"] = Text("For capacity: generation, which is the default, or load."),
            ["spread"] = Text("For capacity, a total that is shared among the loads: load, or random."),
            ["network"] = Text("For capacity, in place of a study: a built-in name, or the path of what is sent."),
            ["controls"] = Text("Whether that network's regulators act: auto, on or off."),
        },
    };

    private static OpenApiSchema Text(string description) => new() { Type = JsonSchemaType.String, Description = description };

    private static OpenApiSchema File(string description) =>
        new() { Type = JsonSchemaType.String, Format = "binary", Description = description };
}
