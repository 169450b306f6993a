using System.Text.Json;

namespace Headroom.Engine;

/// <summary>Closes one branch and then opens another, so that no load is cut off and the network is radial again.</summary>
public sealed class SwitchStep
{
    internal SwitchStep(JsonElement json)
    {
        Close = json.GetProperty("close").GetString()!;
        JsonElement[] parallel = json.TryGetProperty("also_open", out JsonElement also) ? [.. also.EnumerateArray()] : [];
        Open = [.. parallel.Prepend(json.GetProperty("open")).Select(branch => branch.GetString()!)];
        OpensFirst = json.TryGetProperty("opens_first", out JsonElement opensFirst) && opensFirst.GetBoolean();
        SavedKw = json.GetProperty("saved_kw").GetDouble();
        Purpose = json.GetProperty("purpose").GetString()!;
        Worth = json.GetProperty("worth").GetString()!;
    }

    /// <summary>The branch to close first.</summary>
    public string Close { get; }

    /// <summary>The branch to open then, and any lines in parallel with it.</summary>
    public IReadOnlyList<string> Open { get; }

    /// <summary>
    /// Whether the order must be reversed, since the two supplies are out of phase. Load is then cut off meanwhile.
    /// </summary>
    public bool OpensFirst { get; }

    /// <summary>By how much it lowers the mean loss, after the steps before it and with the plan's generators.</summary>
    public double SavedKw { get; }

    /// <summary>Why the plan has it: <c>losses</c>, <c>limits</c>, or <c>device</c> where one stands on what it opens.</summary>
    public string Purpose { get; }

    /// <summary>In words.</summary>
    internal string Worth { get; }
}
