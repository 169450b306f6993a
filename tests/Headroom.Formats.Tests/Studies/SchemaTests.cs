using System.Text.Json;
using System.Text.Json.Nodes;
using Headroom.Formats.Inputs;
using Headroom.Formats.Studies;
using Headroom.Formats.Studies.Keys;
using Headroom.Model.Metrics;
using Headroom.Testing;
using Json.Schema;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Headroom.Formats.Tests.Studies;

/// <summary>The schema, the examples and the manual stay true to the reader.</summary>
public sealed class SchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(StudyKeys.Schema());

    public static TheoryData<string> Examples =>
    [
        .. Directory.GetFiles(Checkout.Path("examples"), "*.yaml", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Checkout.Path("examples"), path)),
    ];

    [Fact]
    public void Schema_IsValidDraft7() => Assert.True(MetaSchemas.Draft7.Evaluate(JsonNode.Parse(StudyKeys.Schema())).IsValid);

    [Theory]
    [MemberData(nameof(Examples))]
    public void Example_FitsTheSchemaAndReadsWithoutWarnings(string name)
    {
        string path = Checkout.Path($"examples/{name}");
        (DiskFiles files, string entry) = DiskFiles.Around(path);

        Assert.True(Schema.Evaluate(AsJson(File.ReadAllText(path))).IsValid);
        Assert.Empty(StudyReader.Read(files, entry).Warnings);
    }

    [Fact]
    public void Schema_AgreesWithTheReaderOnEveryKey()
    {
        JsonNode study = AsJson(StudyText.EveryKey);
        JsonNode[] trials =
            [-1, 0, 0.5, 3, 1e13, "all", new JsonArray(), new JsonArray(1, 2), new JsonObject { ["nonsense"] = 1 }];
        foreach ((JsonObject section, string key) in Keys(study).ToArray())
        {
            JsonNode original = section[key]!;
            foreach (JsonNode trial in trials.Append(original))
            {
                section[key] = trial == original ? original : trial.DeepClone();
                Findings findings = new("s");
                StudyKeys.Root.Check(YamlReader.Read(study.ToJsonString(), findings), "", findings);

                Assert.True(
                    Schema.Evaluate(study).IsValid == (findings.Faults.Count == 0), $"{section.GetPath()}.{key}: {trial}");
            }
        }
    }

    [Fact]
    public void Manual_NamesEveryKeyAndMetric()
    {
        string keys = File.ReadAllText(Checkout.Path("docs/reference/studies.md"));
        string results = File.ReadAllText(Checkout.Path("docs/reference/results.md"));

        Assert.All(Names(StudyKeys.Root), name => Assert.Matches($"[`.]{name}`", keys));
        Assert.All(Enum.GetValues<Metric>(), metric => Assert.Contains($"`{metric.Key()}`", results));
    }

    private static IEnumerable<string> Names(Shape shape) => shape switch
    {
        SectionShape section => section.Keys.SelectMany(key => Names(key.Shape).Prepend(key.Name)),
        ListShape list => Names(list.Item),
        MapShape map => Names(map.Value),
        EitherShape either => Names(either.Second),
        _ => [],
    };

    private static IEnumerable<(JsonObject Section, string Key)> Keys(JsonNode? node) => node switch
    {
        JsonObject section => section.SelectMany(entry => Keys(entry.Value).Prepend((section, entry.Key))),
        JsonArray list => list.SelectMany(Keys),
        _ => [],
    };

    private static JsonNode AsJson(string yaml) => JsonSerializer.SerializeToNode(
        new DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build()
            .Deserialize(new MergingParser(new Parser(new StringReader(yaml)))))!;
}
