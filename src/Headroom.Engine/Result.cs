using System.Text.Json;
using Headroom.Formats.Inputs;
using Headroom.Formats.Results;

namespace Headroom.Engine;

/// <summary>The plans of a <c>result.json</c>.</summary>
public sealed class Result
{
    private Result(JsonElement json)
    {
        Study = json.GetProperty("study").GetString()!;
        Scenarios = json.GetProperty("scenarios").GetInt64();
        Baseline = new Plan(json.GetProperty("baseline"));
        Plans = [.. json.GetProperty("plans").EnumerateArray().Select(plan => new Plan(plan))];
        Recommended = Plans.ElementAt(json.GetProperty("recommended").GetInt32());
        Warnings = json.TryGetProperty("warnings", out JsonElement given)
            ? [.. given.EnumerateArray().Select(each => each.GetString()!)]
            : [];
        SwitchingOrder = json.TryGetProperty("switching_order", out JsonElement order)
            ? [.. order.EnumerateArray().Select(step => new SwitchStep(step))]
            : null;
    }

    /// <summary>The study's name.</summary>
    public string Study { get; }

    /// <summary>The number of scenarios in which every plan was operated.</summary>
    public long Scenarios { get; }

    /// <summary>The network as given.</summary>
    public Plan Baseline { get; }

    /// <summary>The front; with no feasible plan, the least violating one.</summary>
    public IReadOnlyList<Plan> Plans { get; }

    /// <summary>The one of <see cref="Plans"/> that the study's decision rule chooses.</summary>
    public Plan Recommended { get; }

    /// <summary>
    /// The steps from the network as given to <see cref="Recommended"/>, the most valuable first. Null where that network is not
    /// radial, and in results of release 0.1.0.
    /// </summary>
    public IReadOnlyList<SwitchStep>? SwitchingOrder { get; }

    /// <summary>What was assumed or left out in reading the inputs. Results of release 0.1.0 have none.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads the <c>result.json</c> in a folder.</summary>
    /// <exception cref="InvalidInputException">There is none, or it is damaged or from a later release.</exception>
    public static Result Read(string folder)
    {
        string path = Path.Combine(folder, "result.json");
        try
        {
            using FileStream file = File.OpenRead(path);
            using JsonDocument document = JsonDocument.Parse(file);
            int format = document.RootElement.GetProperty("format").GetInt32();
            return format <= ResultJson.Format
                ? new Result(document.RootElement)
                : throw Refusal(
                    $"it has format {format}, and this release reads format {ResultJson.Format}", "Use a later release");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or JsonException
            or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentOutOfRangeException)
        {
            throw Refusal($"it cannot be read as a result: {exception.Message.TrimEnd('.')}", "Run the study again");
        }

        InvalidInputException Refusal(string cause, string remedy) => new(new InputException(path, "", cause, remedy));
    }
}
