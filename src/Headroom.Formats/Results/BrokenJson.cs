using System.Text.Json;
using Headroom.Formats.Answers;
using Headroom.Planning.Capacities;

namespace Headroom.Formats.Results;

/// <summary>The limits that a network breaks before anything new is connected, as maps and queues list them.</summary>
internal static class BrokenJson
{
    public const string Name = "already_broken";

    public static void Write(Utf8JsonWriter json, Study study, IReadOnlyList<LimitUse> broken) =>
        ResultJson.WriteObjects(json, Name, broken, use =>
        {
            NamedLimit.Of(study, new BindingLimit(use.Kind, use.Place, use.Scenario)).Write(json);
            json.WriteNumber("value", use.Kind == LimitKind.NoSolution ? null : use.Value);
            json.WriteNumber("allowed", use.Kind == LimitKind.NoSolution ? null : use.Limit);
            json.WriteString("text", BrokenWords.Clause(study, use));
        });
}
