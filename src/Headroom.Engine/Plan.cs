using System.Text.Json;
using Headroom.Formats.Studies.Assets;
using Headroom.Model.Assets;
using Headroom.Model.Wording;

namespace Headroom.Engine;

/// <summary>
/// What to build and switch, with its figures over all scenarios. Buses and branches go by the network's own ids.
/// </summary>
public sealed class Plan
{
    internal Plan(JsonElement json)
    {
        Open = [.. Items("open").Select(branch => branch.GetString()!)];
        Generators = [.. Items("generators")
            .Select(unit => new Generator(Text(unit, "name"), Text(unit, "bus"), Number(unit, "kw")))];
        Sops = [.. Items("sops").Select(unit => new SoftOpenPoint(Text(unit, "branch"), Number(unit, "kva")))];
        Capacitors = [.. Items("capacitors").Select(unit => new Capacitor(Text(unit, "bus"), Number(unit, "kvar")))];
        Upgrades = [.. Items("upgrades").Select(unit => new Upgrade(Text(unit, "name"), Text(unit, "branch")))];
        Storage = [.. Items("storage").Select(unit => new Battery(Text(unit, "bus"), Number(unit, "kw"), Number(unit, "kwh")))];
        MultiSops = [.. Items("multi_sops").Select(link => new MultiTerminalSop(
            [.. link.GetProperty("ends").EnumerateArray().Select(end => new SopEnd(Text(end, "bus"), Number(end, "kva")))]))];
        Works = [.. AssetSections.Listed()
            .Select(kind => (kind, Items(kind.Key).Select(item => Describe(kind, item)).ToArray()))];
        JsonElement metrics = json.GetProperty("metrics");
        Feasible = metrics.GetProperty("feasible").GetBoolean();
        Metrics = metrics.EnumerateObject().Where(metric => metric.Value.ValueKind == JsonValueKind.Number)
            .ToDictionary(metric => metric.Name, metric => metric.Value.GetDouble());

        // A result of an earlier release has no list for the kinds that came after it.
        IEnumerable<JsonElement> Items(string name) =>
            json.TryGetProperty(name, out JsonElement list) ? list.EnumerateArray() : [];
    }

    /// <summary>Every open branch, those with a soft open point too.</summary>
    public IReadOnlyList<string> Open { get; }

    /// <summary>The new generators.</summary>
    public IReadOnlyList<Generator> Generators { get; }

    /// <summary>The new soft open points.</summary>
    public IReadOnlyList<SoftOpenPoint> Sops { get; }

    /// <summary>The new capacitor banks.</summary>
    public IReadOnlyList<Capacitor> Capacitors { get; }

    /// <summary>The conductors, second circuits, transformers and new lines.</summary>
    public IReadOnlyList<Upgrade> Upgrades { get; }

    /// <summary>The new batteries.</summary>
    public IReadOnlyList<Battery> Storage { get; }

    /// <summary>The new soft open points that join buses on one DC link.</summary>
    public IReadOnlyList<MultiTerminalSop> MultiSops { get; }

    /// <summary>Whether it keeps the study's limits.</summary>
    public bool Feasible { get; }

    /// <summary>By the names that study files use, such as <c>hosting_kw</c> and <c>annual_cost</c>.</summary>
    public IReadOnlyDictionary<string, double> Metrics { get; }

    /// <summary>By kind, each device in words.</summary>
    internal IReadOnlyList<(AssetKind Kind, string[] Devices)> Works { get; }

    private static string Text(JsonElement unit, string name) => unit.GetProperty(name).GetString()!;

    private static double Number(JsonElement unit, string name) => unit.GetProperty(name).GetDouble();

    private static string Describe(AssetKind kind, JsonElement unit)
    {
        if (kind.IsJoined && unit.TryGetProperty(kind.PartsKey, out JsonElement parts))
            return string.Join(" + ", parts.EnumerateArray().Select(part => Describe(kind, part)));
        string sizes =
            string.Join(" and ", kind.SizesOf(default).Select(size => Words.Amount(Number(unit, size.Key), size.Unit)));
        string what = !kind.IsNamed ? sizes : sizes == "" ? Text(unit, "name") : $"{sizes} of {Text(unit, "name")}";
        return $"{what} {(kind.Site == SiteKind.Bus ? "at bus" : "on branch")} {Text(unit, kind.SiteKey)}";
    }
}

/// <summary>A new generator of the study's group <paramref name="Name"/>.</summary>
public sealed record Generator(string Name, string Bus, double Kw);

/// <summary>Two back-to-back converters across an open branch, each rated <paramref name="Kva"/>.</summary>
public sealed record SoftOpenPoint(string Branch, double Kva);

/// <summary>A capacitor bank, rated at 1 pu.</summary>
public sealed record Capacitor(string Bus, double Kvar);

/// <summary>The entry <paramref name="Name"/> of the study's catalogue, on a branch. A new line's branch is its name.</summary>
public sealed record Upgrade(string Name, string Branch);

/// <summary>A battery, rated in power and in energy.</summary>
public sealed record Battery(string Bus, double Kw, double Kwh);

/// <summary>Two or more converters on one DC link.</summary>
public sealed record MultiTerminalSop(IReadOnlyList<SopEnd> Ends);

/// <summary>One converter of a multi-terminal soft open point.</summary>
public sealed record SopEnd(string Bus, double Kva);
